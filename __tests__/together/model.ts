// What the library should do with a table and a lone record, said as simply as can be: by name, with no positions.
// A record is `{ name, a, b, c }`. Its name never changes, whatever its key is, and each value begins with that name.

export const copy = (value) => JSON.parse(JSON.stringify(value));

/** The records by name, and the name of the lone one. */
export class Content {
  constructor(
    public records,
    public lone,
  ) {}

  static of({ rows, lone }) {
    const entries = [...rows, lone].map(({ name, a, b, c }) => [name, { name, a, b, c }]);
    return new Content(Object.fromEntries(entries), lone.name);
  }

  clone() {
    return new Content(copy(this.records), this.lone);
  }

  /** Makes a change, and returns the one that takes it back. */
  apply(change) {
    const { kind, name, field, value, record } = change;
    const present = this.records[kind === 'lone' ? this.lone : name];
    if (kind === 'leaf') {
      const back = { ...change, value: present?.[field] };
      if (present) present[field] = value;
      return back;
    }
    if (kind === 'order') return change;
    if (kind !== 'add') delete this.records[present?.name];
    if (kind !== 'remove') this.records[name] = { ...record };
    if (kind === 'lone') this.lone = name;
    return { kind: { add: 'remove', remove: 'add', lone: 'lone' }[kind], name: present?.name ?? name, record: present };
  }
}

export const isLone = (name) => name.startsWith('lone');

/** Whether `later` overwrites what `change` did, or takes away its record. */
export function overwrites(later, change) {
  if (later.kind === 'order' || !change.name) return false;
  if (later.kind === 'lone') return isLone(change.name);
  return later.name === change.name && (later.kind !== 'leaf' || later.field === change.field);
}

export class Model {
  done = [];
  undone = [];
  /** The draft's edits, and those that it is saving. */
  typed = [];
  saving = undefined;
  clean;

  constructor(public content) {
    this.clean = content.clone();
  }

  edit(changes) {
    if (!changes.length) return;
    this.done.push(this.write(changes));
    this.undone = [];
  }

  travel(isBackwards) {
    const [from, to] = isBackwards ? [this.done, this.undone] : [this.undone, this.done];
    if (from.length) to.push(this.write(from.pop()));
  }

  write(changes) {
    const back = changes.map((change) => this.content.apply(change)).reverse();
    this.saving &&= this.saving.filter((edit) => !changes.some((change) => overwrites(change, edit)));
    this.settleDraft();
    return back;
  }

  load(changes) {
    for (const change of changes) {
      this.content.apply(change);
      this.clean.apply(change);
    }
    const sift = (steps) =>
      steps
        .map((step) => step.filter((one) => !changes.some((load) => overwrites(load, one))))
        .filter((step) => step.length);
    [this.done, this.undone] = [sift(this.done), sift(this.undone)];
    this.settleDraft();
  }

  /** An edit of a draft is over once its record has gone, or holds the same. */
  settleDraft() {
    const below = this.laidOver(this.saving ?? []).records;
    this.typed = this.typed.filter(({ name, field, value }) => below[name] && below[name][field] !== value);
  }

  laidOver(edits) {
    const content = this.content.clone();
    for (const edit of edits) content.apply(edit);
    return content;
  }

  get draft() {
    return this.laidOver([...(this.saving ?? []), ...this.typed]);
  }

  type(edit) {
    this.typed = [...this.typed.filter((earlier) => !overwrites(edit, earlier)), edit];
  }

  beginSave() {
    [this.saving, this.typed] = [this.typed, []];
  }

  endSave(isSaved) {
    const edits = this.saving.filter(
      ({ name, field, value }) => (this.content.records[name]?.[field] ?? value) !== value,
    );
    this.saving = undefined;
    if (isSaved) this.edit(edits);
    else this.typed = [...edits.filter((edit) => !this.typed.some((later) => overwrites(later, edit))), ...this.typed];
    this.settleDraft();
  }
}
