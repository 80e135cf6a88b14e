// The data of the Solid and plain-DOM pages.

const SIZES = ['tiny', 'small', 'narrow', 'wide', 'large', 'heavy', 'light'];
const MATERIALS = ['oak', 'brass', 'linen', 'glass', 'steel', 'paper', 'clay', 'wool', 'slate'];
const THINGS = ['lamp', 'shelf', 'kettle', 'basket', 'stool', 'mirror', 'clock', 'tray', 'vase', 'bench', 'box'];

const pick = (words) => words[Math.floor(Math.random() * words.length)];
let lastId = 0;

/** `count` new rows, each made by `make(id, label)`. */
export const makeRows = (count, make) =>
  Array.from({ length: count }, () => make(++lastId, `${pick(SIZES)} ${pick(MATERIALS)} ${pick(THINGS)}`));
