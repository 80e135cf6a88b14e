import { numberCodec, type Codec } from 'bindable-ts/dom';

export function find<E extends Element = HTMLElement>(selector: string, root: ParentNode = document): NoInfer<E> {
  const element = root.querySelector<E>(selector);
  if (!element) throw new Error(`The page has no ${selector}.`);
  return element;
}

/** A copy of the element in a template. */
export function stamp<E extends Element = HTMLElement>(selector: string): NoInfer<E> {
  return document.importNode(find<HTMLTemplateElement>(selector).content.firstElementChild as E, true);
}

export const euros = new Intl.NumberFormat(undefined, { style: 'currency', currency: 'EUR' }).format;
export const counted = (count: number, noun: string): string =>
  `${count.toLocaleString()} ${noun}${count === 1 ? '' : 's'}`;

const cents = new Intl.NumberFormat(undefined, { minimumFractionDigits: 2 }).format;
export const codecs: Record<'price' | 'units', Codec<number>> = {
  price: { ...numberCodec(), format: cents },
  units: numberCodec(),
};
