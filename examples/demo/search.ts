import type { Product } from './product';

type Test = (product: Product) => boolean;

function testFor(word: string): Test {
  if (/^t-\d*$/i.test(word)) return ({ code }) => code.startsWith(word.toUpperCase());
  const [pattern, number] = [new RegExp(word.replace(/\W/g, '\\$&'), 'i'), Number(word)];
  return ({ id, name }) => id === number || pattern.test(name);
}

/** Finds the products for which each word is a part of the name, the whole number, or the start of the code. */
export function searchFor(text: string): Test {
  const tests = (text.match(/\S+/g) ?? []).map(testFor);
  return (product) => tests.every((test) => test(product));
}
