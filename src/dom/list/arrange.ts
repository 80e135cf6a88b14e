// Puts elements in order with the fewest moves.

type Container = Element | ShadowRoot;

/**
 * Places `elements` in that order before `end`. `oldPositions` gives the earlier rank of each, or -1 for a new one.
 * The longest run that is already in order stays where it is.
 */
export function arrange(container: Container, elements: Element[], oldPositions: number[], end: Node | null): void {
  const stays = longestRisingRun(oldPositions);
  let anchor = end;
  // Each element goes before the next one that stays. Working forwards connects new elements in document order.
  const anchors = elements.map(() => end);
  for (let i = elements.length - 1; i >= 0; i--) {
    anchors[i] = anchor;
    if (stays[i]) anchor = elements[i];
  }
  elements.forEach((element, i) => {
    if (oldPositions[i] < 0) container.insertBefore(element, anchors[i]);
    else if (!stays[i]) move(container, element, anchors[i]);
  });
}

/** Marks a longest rising subsequence of the values that are not negative, in O(n log n). */
function longestRisingRun(values: number[]): Uint8Array {
  // ends[k] is where the run of length k + 1 with the lowest last value ends.
  const ends: number[] = [];
  const previous = new Int32Array(values.length);
  values.forEach((value, i) => {
    if (value < 0) return;
    let [low, high] = [0, ends.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (values[ends[middle]] < value) low = middle + 1;
      else high = middle;
    }
    previous[i] = low ? ends[low - 1] : -1;
    ends[low] = i;
  });
  const marks = new Uint8Array(values.length);
  for (let i = ends.at(-1) ?? -1; i >= 0; i = previous[i]) marks[i] = 1;
  return marks;
}

function move(container: Container, element: Element, anchor: Node | null): void {
  let focused = (element.getRootNode() as Partial<DocumentOrShadowRoot>).activeElement;
  if (!focused || !element.contains(focused)) return void container.insertBefore(element, anchor);
  // moveBefore keeps the focus, with no blur that would commit a half-typed field.
  const { moveBefore } = container as { moveBefore?: (node: Node, anchor: Node | null) => void };
  if (moveBefore) return moveBefore.call(container, element, anchor);
  while (focused.shadowRoot?.activeElement) focused = focused.shadowRoot.activeElement;
  container.insertBefore(element, anchor);
  (focused as HTMLElement).focus({ preventScroll: true });
}
