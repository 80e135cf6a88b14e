// Some widgets show their own interface in place of a native control. They report an edit on that control, but do not
// watch it, so they would go on showing their old value and build the next edit on that.

/** What flatpickr and Tom Select put on the control that they take over. */
interface TakenOver extends Element {
  value: string;
  _flatpickr?: { setDate(text: string, isReported: boolean): void };
  tomselect?: { sync(): void };
}

/** Has the widget that stands in for `element`, if there is one, show what the element holds. */
export function refreshStandIn(element: Element): void {
  const { _flatpickr: picker, tomselect: select, value } = element as TakenOver;
  picker?.setDate(value, false);
  select?.sync();
}
