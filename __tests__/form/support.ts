import { Bindable, collection, draft, observe } from 'bindable-ts';

/** Each kind of store that a form can be over. */
export const KINDS = [
  ['a store', (value, options) => new Bindable(value, options)],
  ['an observed object', (value, options) => observe(value, options)],
  ['a draft', (value, options) => draft(new Bindable(value, options))],
  [
    'an item',
    (value, { keys = {} } = {}) => {
      const below = Object.fromEntries(Object.entries(keys).map(([path, key]) => [`*.${path}`, key]));
      return collection(new Bindable([value], { keys: below }), '', { key: () => 1 }).item(1);
    },
  ],
];

/** A function that notes its calls, each with the means to end it. */
export function pending() {
  const calls = [];
  const fn = (value, { signal }) =>
    new Promise((resolve, reject) => {
      const after = (settle) => (result) => (settle(result), settled());
      calls.push({ value: structuredClone(value), signal, answer: after(resolve), fail: after(reject) });
    });
  return Object.assign(fn, { calls, values: () => calls.map(({ value }) => JSON.parse(JSON.stringify(value))) });
}

/** Waits until all promises that can settle have. */
export async function settled() {
  for (let hop = 0; hop < 20; hop++) await undefined;
}

export const state = (form, ...names) => Object.fromEntries(names.map((name) => [name, form[name].value]));
