// How long a chain of computeds can be before the stack overflows.

import { measure, OURS } from '../compare.js';
import { formatCount, formatTable } from '../report.js';

const [PRECISION, LONGEST] = [50, 51_200];

/** Bisects, with a new process for each try: code that has been optimised needs less of the stack. */
function longestChain(isReadAsMade, settings) {
  const fits = (length) => measure(OURS, 'chainFits', { length, isReadAsMade }, settings) === 1;
  if (fits(LONGEST)) return `Over ${formatCount(LONGEST)}`;
  let [low, high] = [0, LONGEST];
  while (high - low > PRECISION) {
    const middle = (low + high) / 2;
    if (fits(middle)) low = middle;
    else high = middle;
  }
  return `About ${formatCount(low)}`;
}

export function run(_chosen, settings) {
  const limits = formatTable([
    ['Longest chain of computeds', 'Links'],
    ['That can be first read from its end', longestChain(false, settings)],
    ['That can be bound, if each link was read as it was made', longestChain(true, settings)],
  ]);
  return { blocks: { limits } };
}
