export function find<E extends Element = HTMLElement>(selector: string, root: ParentNode = document): NoInfer<E> {
  const element = root.querySelector<E>(selector);
  if (!element) throw new Error(`The page has no ${selector}.`);
  return element;
}

export function stamp(template: HTMLTemplateElement): DocumentFragment {
  return document.importNode(template.content, true);
}

export const euros = new Intl.NumberFormat(undefined, { style: 'currency', currency: 'EUR' });
