// Typing in a cell. Each key writes to the product, so the totals follow, and all the keys are one step of the history.

import { batch, Bindable, computed, scope } from 'bindable-ts';
import { bindAttribute, bindField, type Codec } from 'bindable-ts/dom';
import * as v from 'valibot';
import { codecs, numbered } from './page';
import { productSchema, type Product } from './product';
import { history, products } from './state';

/** The cell that is being typed in. */
export const typing = new Bindable<{ product: Bindable<Product>; rewrite(first: () => void): void } | null>(null);
/** Why the text of a cell is not taken. It stays until the next edit. */
export const problem = new Bindable('');

/** Runs `write` as if it had come before the first key, so that Escape comes back to what it wrote. */
export function beneathTyping(write: () => void): void {
  batch(() => (typing.value ? typing.value.rewrite(write) : write()));
}

export function bindCell(product: Bindable<Product>, input: HTMLInputElement): void {
  const column = input.name as keyof typeof codecs;
  const codec: Codec<unknown> = codecs[column];
  const typed = new Bindable<string | null>(null);
  let step: ReturnType<typeof history.group> | undefined;

  // Text that breaks a rule leaves the product as it was before the first key, and not at the last valid one.
  function rewrite(first?: () => void): void {
    step?.cancel();
    first?.();
    step = history.group();
    try {
      const value = v.parse(productSchema.entries[column], codec.parse(typed.value!));
      product.update({ ...product.value, [column]: value });
      problem.update('');
    } catch (error) {
      problem.update((error as Error).message);
    }
  }

  function end(how: 'commit' | 'cancel'): void {
    if (typed.value === null) return;
    const outcome = `“${typed.value}” was not taken as the ${input.ariaLabel}.`;
    batch(() => {
      // What the cell shows counts, even if it was sent early and someone has changed it since.
      if (how === 'commit' && products.item(product.get('id')).value) rewrite();
      step![how]();
      problem.modify((why) => (why && how === 'commit' ? `${outcome} ${why}` : ''));
      typed.update(null);
      typing.update(null);
    });
  }

  const text = computed(() => typed.value ?? codec.format(product.get(column)), {
    set: (text) => (typed.update(text), typing.update({ product, rewrite }), rewrite()),
  });
  const isInvalid = computed(() => (typed.value !== null && problem.value ? true : null));
  bindField(text, input);
  bindAttribute(isInvalid, input, 'aria-invalid');
  bindAttribute(product, 'id', input, 'aria-label', { transform: (id) => `${column} of ${numbered(id)}` });
  input.addEventListener('keydown', (event) => event.key === 'Escape' && !event.isComposing && end('cancel'));
  // A switch of tabs blurs the input too, but leaves it the active element.
  input.addEventListener('blur', () => document.activeElement === input || end('commit'));
  scope(() => () => end('commit'));
}
