// A poll can bring a new row, under the server's key, before the reply to its addition does. Only its fields give it away.

import { keyOf, type Collection } from '../index';
import { patched, type Fields } from './fields';

/** The names of a row's fields, but for those of its key and its version, which the server may choose. */
export type ContentNames = (item: Fields) => string[];

export function contentNames(list: Collection<Fields>, version: string | undefined): ContentNames {
  return (item) => {
    const isInKey = (name: string): boolean => keyOf(list, patched(item, { [name]: undefined })) !== keyOf(list, item);
    return Object.keys(item).filter((name) => name !== version && item[name] !== undefined && !isInKey(name));
  };
}

/** Returns a function that lists the additions whose texts, numbers and booleans a given row has too. */
export function lookAlikes<Add extends { item: Fields | undefined }>(
  adds: Add[],
  namesOf: ContentNames,
): (item: Fields) => Add[] {
  const textOf = (item: Fields, names: string[]): string =>
    names.map((name) => (typeof item[name] === 'object' ? '' : `${name}=${String(item[name])}`)).join();
  // There may be many additions, but they have few different sets of fields.
  const shapes = new Map<string, string[]>();
  const byText = new Map<string, Add[]>();
  for (const add of adds) {
    const names = namesOf(add.item!).filter((name) => typeof add.item![name] !== 'object');
    const text = textOf(add.item!, names);
    if (names.length) shapes.set(names.join(), names);
    if (!byText.get(text)?.push(add)) byText.set(text, [add]);
  }
  return (item) => [...shapes.values()].flatMap((names) => byText.get(textOf(item, names)) ?? []);
}
