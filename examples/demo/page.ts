import type { ReadonlyBindable } from 'bindable-ts';
import { bindAttribute, numberCodec, type Codec } from 'bindable-ts/dom';
import type { Id } from './product';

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

export const numbered = (id: Id): string => (typeof id === 'number' ? `no. ${id}` : 'the new product');

const formatWith = (minimumFractionDigits: number): Codec<number> => ({
  ...numberCodec(),
  format: new Intl.NumberFormat(undefined, { minimumFractionDigits, useGrouping: false }).format,
});
export const codecs = { name: { parse: String, format: String }, price: formatWith(2), units: formatWith(0) };

/** Makes a button run `action` while `isPossible` is truthy. */
export function bindButton(button: Element, action: () => void, isPossible: ReadonlyBindable<unknown>): void {
  button.addEventListener('click', () => isPossible.value && action());
  // Not `disabled`, which would drop the keyboard's focus at the last step.
  bindAttribute(isPossible, button, 'aria-disabled', { transform: (can) => !can });
}
