import { BindableError } from 'bindable-ts';

export function thrownBy(action) {
  try {
    action();
  } catch (error) {
    return error;
  }
  throw new Error('Expected an error, but none was thrown.');
}

export function expectCode(code, action, message = /./) {
  const error = thrownBy(action);
  expect(error).toBeInstanceOf(BindableError);
  expect(error.code).toBe(code);
  expect(error.message).toMatch(message);
}

/** The values that a binding on `path` gets from now on. */
export function valuesAt(store, path = '', options = {}) {
  const values = [];
  store.bind(path, (value) => values.push(value), { immediate: false, ...options });
  return values;
}

/** The lists that `onChange` gives from now on. */
export function changesOf(store) {
  const lists = [];
  store.onChange((changes) => lists.push(changes));
  return lists;
}

export function deepFreeze(value) {
  if (typeof value === 'object' && value !== null) Object.values(Object.freeze(value)).forEach(deepFreeze);
  return value;
}

export const raise = (error) => () => {
  throw error;
};

export const makeRows = (count) => Array.from({ length: count }, (_, id) => ({ id, label: `row ${id}` }));
