export const BROWSER = globalThis.BROWSER ?? 'chromium';

const others = (reason) => ({ firefox: reason, webkit: reason });

/** What a test may need, and why a browser or its driver cannot give it. */
const LACKS = {
  playwright: others('it needs a part of Playwright that this driver lacks'),
  ime: others('the driver has no input method'),
  listeners: others('the driver cannot list event listeners'),
  gc: { webkit: 'the browser cannot be made to collect garbage' },
  moveBefore: { webkit: 'the browser has no moveBefore' },
  dateKeys: { webkit: 'the driver cannot type a whole date' },
  monthInputs: { firefox: 'the browser has no month or week inputs' },
  customizableSelect: others('the browser has no customizable select'),
};

function needing(define, abilities) {
  const reason = abilities.map((ability) => LACKS[ability][BROWSER]).find(Boolean);
  if (!reason) return define;
  const labelled = (skip) => (name, body) => skip(`${name} [skipped in ${BROWSER}: ${reason}]`, body);
  return Object.assign(labelled(define.skip), { each: (table) => labelled(define.skip.each(table)) });
}

/** `test`, or where one of the abilities is lacking, a `test.skip` that prints why. Both have `each`. */
export const testWith = (...abilities) => needing(test, abilities);
export const describeWith = (...abilities) => needing(describe, abilities);
