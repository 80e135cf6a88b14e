// Pressing a button takes the focus out of a field, whose message may then push that button from under the pointer. The
// click would be lost. So a form shows nothing new until the press is over.

const ENDS = [
  'mouseup',
  'pointercancel',
  'dragstart',
  'contextmenu',
  'keydown',
  'input',
  'mousemove',
  'visibilitychange',
];

const waiting = new Set<() => void>();
let pressed: Document | undefined;

/** All forms of a document share one listener, which holds none of them. A tap sends `mousedown` too. */
export function watchPresses(document: Document): void {
  document.addEventListener('mousedown', onPress, true);
}

/** Says whether a button is down. If so, it calls `then` when that is over. */
export function waitForRelease(then: () => void): boolean {
  if (pressed) waiting.add(then);
  return !!pressed;
}

function onPress(event: MouseEvent): void {
  // No `mouseup` need follow an event that a script has sent.
  if (!event.isTrusted || event.button) return;
  release();
  pressed = event.currentTarget as Document;
  for (const type of ENDS) pressed.addEventListener(type, onEnd, true);
}

/** The list of a `select` swallows the `mouseup`, so other signs count too. */
function onEnd(event: Event): void {
  if (event.type !== 'mousemove' || !(event as MouseEvent).buttons) release();
}

export function release(): void {
  for (const type of ENDS) pressed?.removeEventListener(type, onEnd, true);
  pressed = undefined;
  for (const then of waiting) if (waiting.delete(then)) then();
}
