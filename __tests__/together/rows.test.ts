// The property test that crosses features. One table is edited, loaded, drafted, undone, shown in a form and saved beside
// other stores, with each form of key, on plain and on observed data. No edit may change its row, none may be lost, and
// the form of the key may change no result.

import {
  batch,
  Bindable,
  collection,
  compareBy,
  draft,
  groupBy,
  link,
  observe,
  onRows,
  reconcile,
  rekey,
  scope,
  splice,
  undoable,
  upsert,
} from 'bindable-ts';
import { bindForm } from 'bindable-ts/dom';
import { formModel } from 'bindable-ts/form';
import { persist } from 'bindable-ts/persist';
import fc from 'fast-check';
import assert from 'node:assert/strict';
import { isDeepStrictEqual } from 'node:util';
import { elementFrom } from '../support/jsdom';
import { memoryStorage } from '../support/storage';
import { Content, copy, isLone, Model } from './model';

const FORMS = {
  id: { fields: (id) => ({ id }), of: (n) => n },
  name: { key: 'sku', fields: (sku) => ({ sku }), of: (n) => n },
  names: { key: ['org', 'n'], fields: (n) => ({ org: 'x', n }), of: (n) => ['x', n] },
  function: { key: (row) => row.code.n, fields: (n) => ({ code: { n } }), of: (n) => n },
};
const KINDS = { plain: (value, options) => new Bindable(value, options), observed: observe };

const groupOf = (row) => +row.b.at(-1) % 2;

class World {
  count = 0;
  /** The number in each record's key, by its name. */
  numbers = new Map();
  removed = [];

  constructor(
    readonly form,
    makeStore,
    size,
  ) {
    const start = { rows: Array.from({ length: size }, () => this.make('row')), lone: this.make('lone'), sorts: 0 };
    const options = { keys: form.key && { rows: form.key, lone: form.key } };
    this.model = new Model(Content.of(start));
    this.app = makeStore(copy(start), options);
    this.list = collection(this.app, 'rows');
    this.history = undoable(this.app, { limit: Infinity });
    this.draft = draft(this.app);
    this.bound = bindForm(this.app, elementFrom('<form></form>'));
    this.checkRows();
    this.tabs = [0, 1].map(() => new Bindable(copy(start), options));
    // What the first of these loads must reach `app` as a load.
    this.linked = new Bindable(copy(start), options);
    if (makeStore === KINDS.plain) link(this.app, this.linked);
    else this.linked = this.app;
    const storage = memoryStorage();
    const onError = assert.ifError;
    this.saved = [this.linked, ...this.tabs].map((store) =>
      persist(store, { key: 'k', storage: { ...storage }, debounce: 1e6, onError }),
    );
    this.followRows();
    this.groups = groupBy(this.list.query({ sort: compareBy('a') }), groupOf);
    for (const group of [0, 1]) this.groups.rowsOf(group).items.subscribe(() => {});
  }

  /** A form with no DOM, in which each row's check names the value that it saw, and a row is touched when it is typed in. */
  checkRows() {
    this.checked = formModel(this.app, { checks: { 'rows.*.a': { run: (a) => a } }, showErrors: 'touched' });
    this.touched = new Set();
    void this.checked.validate({ only: ['rows.*.a'] });
  }

  /** Keeps a copy of the rows from nothing but what `onRows` says. */
  followRows() {
    this.mirror = new Map(this.list.keys.value.map((key, i) => [key, copy(this.list.items.value[i])]));
    this.origins = new Set();
    onRows(this.list, (changes) => {
      for (const { key, previousKey, index, item, previous, isLoad } of changes) {
        assert.deepEqual(previous && copy(previous), this.mirror.get(previousKey ?? key));
        this.mirror.delete(previousKey ?? key);
        if (item) this.mirror.set(key, copy(item));
        if (item) assert.equal(this.list.keys.value[index], key);
        this.origins.add(isLoad);
      }
    });
  }

  make(prefix) {
    const name = `${prefix}${this.count++}`;
    this.numbers.set(name, this.count);
    return this.keyed({ name, a: this.valueFor(name), b: this.valueFor(name), c: this.valueFor(name) });
  }

  keyed = (record) => ({ ...this.form.fields(this.numbers.get(record.name)), ...record });
  keyOf = (name) => this.form.of(this.numbers.get(name));
  valueFor = (name) => `${name}/${this.count++}`;

  leaf(store, at, field, mayBeLone = true) {
    const { rows, lone } = store.value;
    const index = at % (rows.length + +mayBeLone);
    const record = mayBeLone ? (rows[index] ?? lone) : rows[index];
    if (!record) return [];
    const { name } = record;
    return [{ kind: 'leaf', name, field, value: this.valueFor(name) }, record === lone ? ['lone'] : ['rows', index]];
  }

  /** Writes one change by one of several routes, and returns it as the model knows it. */
  write({ kind, at, to, route, field }, isLoad) {
    const { app, list } = this;
    const { rows } = app.value;
    const index = at % rows.length;
    const name = rows[index]?.name;
    const whole = (change) =>
      route % 2 ? reconcile(app, 'rows', change(copy(rows))) : app.set('rows', change([...rows]));
    if (kind === 'leaf') {
      const [change, path] = this.leaf(app, at, field);
      const record = { ...app.get(path), [field]: change.value };
      if (route === 0) app.set([...path, field], change.value);
      else if (route === 1) app.set(path, record);
      else if (isLone(change.name)) reconcile(app, 'lone', copy(record));
      else if (route === 2) list.item(this.keyOf(change.name)).set(field, change.value);
      else if (route === 3) upsert(list, [copy(record)]);
      else if (route === 4) splice(app, 'rows', path[1], 1, record);
      else whole((all) => all.with(path[1], record));
      return [change];
    }
    if (kind === 'lone') {
      const record = this.make('lone');
      app.set('lone', record);
      return [{ kind, name: record.name, record: Content.of({ rows: [], lone: record }).records[record.name] }];
    }
    if (kind === 'add') {
      // A poll may bring back a row that is gone here.
      const back = isLoad && !this.save && to % 2 && this.removed.find((one) => !this.model.content.records[one.name]);
      const record = back && !rows.some((row) => row.name === back.name) ? this.keyed(back) : this.make('row');
      if (route < 2) list.add(record);
      else if (route < 4) splice(app, 'rows', at % (rows.length + 1), 0, record);
      else whole((all) => all.toSpliced(at % (rows.length + 1), 0, record));
      return [{ kind, name: record.name, record: Content.of({ rows: [], lone: record }).records[record.name] }];
    }
    if (!name) return [];
    if (kind === 'remove') {
      const record = Content.of(app.value).records[name];
      if (route < 2) list.remove(this.keyOf(name));
      else if (route < 4) app.delete(['rows', index]);
      else whole((all) => all.toSpliced(index, 1));
      this.leaving.push(record);
      return [{ kind, name }];
    }
    const other = to % rows.length;
    const [first, second] = [rows[index], rows[other]];
    if (route < 3) list.move(this.keyOf(name), other);
    else if (route === 3) [app.set(['rows', index], second), app.set(['rows', other], first)].pop();
    else whole((all) => all.reverse());
    // No load touches this, so the step stays whichever of its rows a load removes.
    if (!isLoad) app.set('sorts', this.count++);
    return [{ kind: 'order' }];
  }

  writeAll(writes, isLoad) {
    this.leaving = [];
    const changes = batch(() => writes.flatMap((one) => this.write(one, isLoad)), { load: isLoad });
    this.removed.push(...this.leaving.filter(({ name }) => this.model.content.records[name]));
    // A row that came and went within the batch leaves no trace.
    const has = (name, kind) => changes.some((change) => change.name === name && change.kind === kind);
    return changes.filter(({ name }) => !(has(name, 'add') && has(name, 'remove')));
  }

  async flush(...indexes) {
    for (const index of indexes) await this.saved[index].flush();
  }

  async perform([action, argument]) {
    const { model, history } = this;
    this.origins.clear();
    if (action === 'edit') model.edit(this.writeAll(argument, false));
    if (action === 'load') model.load(this.writeAll(argument, true));
    if (action === 'undo' || action === 'redo') {
      history[action]();
      model.travel(action === 'undo');
    }
    if (action === 'type') {
      const [change, path] = this.leaf(this.draft, argument.at, argument.field);
      this.draft.set([...path, change.field], change.value);
      model.type(change);
      const index = this.app.get('rows').findIndex(({ name }) => name === change.name);
      if (index >= 0) this.checked.touch(['rows', index, 'b']);
      this.touched.add(change.name);
    }
    if (action === 'save') await this.stepSave(argument.to % 3 > 0);
    if (action === 'rekey') this.rekey(argument.at);
    if (action === 'tab') await this.editElsewhere(argument);
    const isLoad = ['load', 'rekey', 'tab'].includes(action);
    assert.ok(!this.origins.has(!isLoad), `onRows took a ${action} for the other kind of change`);
  }

  async stepSave(isSaved) {
    const { save } = this;
    if (!save) {
      const begun = (this.save = {});
      begun.done = this.draft.commit(() => new Promise((resolve) => (begun.resolve = resolve)));
      return this.model.beginSave();
    }
    this.save = undefined;
    save.resolve(isSaved ? undefined : { errors: { a: 'No' } });
    await save.done;
    this.model.endSave(isSaved);
  }

  /** A key that a function makes cannot be changed, and leaving it must change no result either. */
  rekey(at) {
    const { rows } = this.app.value;
    const name = rows[at % rows.length]?.name;
    const number = ++this.count;
    if (!name || this.form === FORMS.function) return;
    const item = this.list.item(this.keyOf(name));
    rekey(this.list, this.keyOf(name), this.form.of(number));
    this.numbers.set(name, number);
    assert.equal(item.get('name'), name);
  }

  /** Another tab edits a record as it last saw it, which may be long ago. Only other tabs write `c`. */
  async editElsewhere({ at, to }) {
    const tab = 1 + (to % 2);
    await this.flush(tab);
    const [change, path] = this.leaf(this.tabs[tab - 1], at, 'c');
    this.tabs[tab - 1].set([...path, 'c'], change.value);
    await this.flush(tab, 0);
    if (this.model.content.records[change.name]) this.model.load([change]);
  }

  check() {
    const { app, model, history } = this;
    for (const [store, expected] of [
      [app, model.content],
      [this.draft, model.draft],
    ]) {
      const { rows, lone } = store.value;
      assert.deepEqual(Content.of(store.value), expected);
      assert.equal(rows.length + 1, Object.keys(expected.records).length);
      for (const record of [...rows, lone]) assert.deepEqual(copy(record), this.keyed(expected.records[record.name]));
    }
    assert.deepEqual([history.canUndo.value, history.canRedo.value], [model.done.length > 0, model.undone.length > 0]);
    assert.deepEqual(
      this.list.keys.value.map((key) => this.mirror.get(key)),
      copy(app.get('rows')),
    );
    for (const group of [0, 1]) {
      const members = app.get('rows').filter((row) => groupOf(row) === group);
      assert.deepEqual(copy(this.groups.rowsOf(group).items.value), copy(members.sort(compareBy('a'))));
    }
    assert.equal(this.mirror.size, app.get('rows.length'));
    assert.equal(this.draft.dirty.value, !isDeepStrictEqual(model.draft, model.content));
    const rows = app.get('rows');
    for (const name of this.touched) if (!rows.some((row) => row.name === name)) this.touched.delete(name);
    const touched = rows.flatMap(({ name }, index) => (this.touched.has(name) ? [[`rows.${index}.b`, true]] : []));
    assert.deepEqual(this.checked.touched.value, Object.fromEntries(touched));
    assert.deepEqual(this.checked.errors.value, Object.fromEntries(rows.map(({ a }, index) => [`rows.${index}.a`, a])));
    assert.equal(this.checked.dirty.value, this.bound.dirty.value);
    if (!isDeepStrictEqual(model.clean, model.content)) assert.ok(this.bound.dirty.value, 'The form has lost an edit');
    return [app.get('rows').map(({ name }) => name), this.bound.dirty.value];
  }

  async finish() {
    await this.flush(0, 1, 2);
    for (const tab of this.tabs) assert.deepEqual(Content.of(tab.value), this.model.content);
    this.bound.reset();
    assert.deepEqual(Content.of(this.app.value), this.model.clean);
    assert.equal(this.bound.dirty.value, false);
  }
}

const anyWrite = fc.record({
  kind: fc.constantFrom('leaf', 'leaf', 'leaf', 'add', 'remove', 'move', 'lone'),
  at: fc.nat(6),
  to: fc.nat(6),
  route: fc.nat(5),
  field: fc.constantFrom('a', 'b'),
});
const anyAction = fc.oneof(
  {
    weight: 5,
    arbitrary: fc.tuple(fc.constantFrom('edit', 'edit', 'load'), fc.array(anyWrite, { minLength: 1, maxLength: 3 })),
  },
  { weight: 3, arbitrary: fc.tuple(fc.constantFrom('undo', 'undo', 'redo')) },
  { weight: 3, arbitrary: fc.tuple(fc.constantFrom('type', 'type', 'save', 'rekey', 'tab'), anyWrite) },
);

test.each(Object.keys(KINDS))('on %s data no edit is lost or changes its row, whatever the key is', async (kind) => {
  const scenario = [fc.constantFrom(3, 3, 3, 3, 3, 3, 3, 34), fc.array(anyAction, { maxLength: 16, size: 'max' })];
  const property = fc.asyncProperty(...scenario, async (size, actions) => {
    const unwinding = actions.filter(([action]) => action === 'edit').map(() => ['undo']);
    const traces = [];
    for (const form of Object.values(FORMS)) {
      let world;
      const all = scope(() => void (world = new World(form, KINDS[kind], size)));
      const trace = [];
      try {
        for (const action of [...actions, ...unwinding]) {
          await world.perform(action);
          trace.push(world.check());
        }
        await world.finish();
      } finally {
        all.unsubscribe();
      }
      traces.push(trace);
    }
    for (const trace of traces) assert.deepEqual(trace, traces[0]);
  });
  await fc.assert(property, { seed: 18, numRuns: Number(process.env.PROPERTY_RUNS ?? 60) });
});
