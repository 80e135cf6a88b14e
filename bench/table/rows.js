// The data of the Solid and plain-DOM pages. The words are those of main.js, since their length counts in the heap.

const SIZES = ['tiny', 'small', 'modest', 'large', 'enormous', 'narrow', 'wide'];
const COLOURS = ['amber', 'crimson', 'green', 'indigo', 'ochre', 'silver', 'teal', 'white'];
const THINGS = ['anchor', 'basket', 'candle', 'drum', 'kettle', 'ladder', 'mirror', 'saddle', 'window'];

const pick = (words) => words[Math.floor(Math.random() * words.length)];
let lastId = 0;

/** `count` new rows, each made by `make(id, label)`. */
export const makeRows = (count, make) =>
  Array.from({ length: count }, () => make(++lastId, `${pick(SIZES)} ${pick(COLOURS)} ${pick(THINGS)}`));
