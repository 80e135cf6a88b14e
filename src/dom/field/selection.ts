// Giving a control new text puts the caret at its end. Someone who was about to type over all of it would then add to it.

import { hasFocus } from './kinds';

type Box = HTMLElement & Partial<HTMLInputElement>;

/** How many frames a custom element may take to pass a value on to the input inside it. */
const MAX_FRAMES = 4;

/** Runs `show`. If all of the control's text is selected, or `isUnfinished`, the text that takes its place is selected. */
export function keepSelection(element: Element, isUnfinished: boolean, show: () => void): void {
  const box = focusedIn(element);
  if (!box || !(box.select || box.isContentEditable) || !(isUnfinished || isAllSelected(box))) return show();
  const before = textOf(box);
  show();
  if (textOf(box) !== before) selectAll(box);
  else if (box !== element) selectOnceRendered(box, before);
}

function selectOnceRendered(box: Box, before: string): void {
  let framesLeft = MAX_FRAMES;
  function finish(): void {
    framesLeft = 0;
    box.removeEventListener('beforeinput', finish);
    if (textOf(box) !== before && hasFocus(box)) selectAll(box);
  }
  function look(): void {
    if (!framesLeft) return;
    if (textOf(box) !== before || !--framesLeft) finish();
    else box.ownerDocument.defaultView?.requestAnimationFrame?.(look);
  }
  // After a key, the new text is the person's own.
  box.addEventListener('beforeinput', finish);
  queueMicrotask(look);
}

function focusedIn(element: Element): Box | undefined {
  if (!hasFocus(element)) return undefined;
  let focused = (element.getRootNode() as Document).activeElement!;
  while (focused.shadowRoot?.activeElement) focused = focused.shadowRoot.activeElement;
  return focused as Box;
}

const textOf = (box: Box): string => (box.select ? box.value : box.textContent) ?? '';

function isAllSelected(box: Box): boolean {
  const text = textOf(box);
  if (!text) return false;
  if (typeof box.selectionStart === 'number') return box.selectionEnd! - box.selectionStart === text.length;
  // Number and email inputs, and editable elements, have no range of their own. Spaces may be rendered in other ways.
  const selected = String(box.ownerDocument.getSelection());
  return selected.replace(/\s/g, '').toLowerCase() === text.replace(/\s/g, '').toLowerCase();
}

function selectAll(box: Box): void {
  if (box.select) box.select();
  else box.ownerDocument.getSelection()!.selectAllChildren(box);
}

/** The text of the input that has the focus, if that is in `element`. */
export function focusedText(element: Element): string | undefined {
  const box = focusedIn(element);
  return box?.select && box.value;
}
