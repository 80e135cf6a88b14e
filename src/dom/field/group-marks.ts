/**
 * Tells the group marks that a field wrote from those that a person typed or pasted.
 *
 * The field shows 1500 as `1,500`, and someone adds a 0. A codec refuses `1,5000`, as it must refuse `1,5`. But this
 * comma is the field's own and means nothing, so it is removed before parsing. Once a comma is typed or pasted, the
 * text goes to the codec as it is.
 */
export class GroupMarks {
  private marks: string[] = [];
  private text: string = '';
  /** The last text in which every mark was the field's own. */
  private ownText: string = '';
  /** What the last `beforeinput` event said would be inserted. */
  private announced: string | undefined;

  /** Finds the marks by trying which ones `parse` can do without, so that any codec for numbers will do. */
  start(text: unknown, value: unknown, parse: (text: string) => unknown): void {
    this.marks = [];
    if (typeof text !== 'string' || (typeof value !== 'number' && typeof value !== 'bigint')) return;
    this.text = this.ownText = text;
    const candidates = new Set(
      Array.from(text.matchAll(/[\p{L}\p{N}]([^\p{L}\p{N}])(?=[\p{L}\p{N}]{3})/gu), (hit) => hit[1]),
    );
    for (const mark of candidates) {
      try {
        // The decimal mark of 0.000 can be left out too, but not that of 1.000.
        const probe = text.replace(/0/g, '1');
        if (Object.is(parse(probe.replaceAll(mark, '')), parse(probe))) this.marks.push(mark);
      } catch {
        // The codec needs this mark.
      }
    }
  }

  follow(text: string, event?: Event): void {
    if (!this.marks.length) return;
    const { inputType, data, dataTransfer } = (event ?? {}) as Partial<InputEvent>;
    const said = inputType ? (data ?? dataTransfer?.getData('text/plain') ?? '') : undefined;
    if (event?.type === 'beforeinput') return void (this.announced = said);
    const { added, removed } = difference(this.text, text);
    const inserted = said || (this.announced ?? said);
    // With no event to say what happened, only a change of one character is known to be no paste.
    const isOrdinary = inserted !== undefined || added.length + removed <= 1;
    const bringsMark = this.marks.some((mark) => (added + (inserted ?? '')).includes(mark));
    if (this.text === this.ownText && isOrdinary && !bringsMark) this.ownText = text;
    // Text that replaces all can look like an edit, as `1,5` does in place of `1,500`.
    else if (bringsMark && text === this.ownText) this.ownText = '';
    this.text = text;
    this.announced = undefined;
  }

  removeFrom(text: string): string {
    if (text !== this.text) this.follow(text);
    return text === this.ownText ? this.marks.reduce((rest, mark) => rest.replaceAll(mark, ''), text) : text;
  }
}

/** What lies between the start and the end that two texts share. */
function difference(before: string, after: string): { added: string; removed: number } {
  const shorter = Math.min(before.length, after.length);
  let [start, end] = [0, 0];
  while (start < shorter && before[start] === after[start]) start++;
  while (start + end < shorter && before.at(-1 - end) === after.at(-1 - end)) end++;
  return { added: after.slice(start, after.length - end), removed: before.length - start - end };
}
