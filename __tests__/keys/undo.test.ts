import {
  batch,
  Bindable,
  collection,
  computed,
  draft,
  effect,
  link,
  observe,
  push,
  splice,
  undoable,
} from 'bindable-ts';
import { persist } from 'bindable-ts/persist';
import { expectCode } from '../support/helpers';
import { memoryStorage } from '../support/storage';
import { flags, load, loading, rows, STORES, textOf } from './support';

const writable = (value) => {
  const source = new Bindable(value);
  return computed(() => source.value, { set: (next) => source.update(next) });
};

describe.each([...STORES, ['a writable computed', writable]])('in %s', (_, make) => {
  function setUp(text = 'a b c', options = undefined) {
    const app = make({ rows: rows(text), title: '' });
    const poll = (next) => load(app, 'rows', rows(next));
    return {
      app,
      list: collection(app, 'rows'),
      history: undoable(app, options),
      poll,
      text: () => textOf(app.get('rows')),
    };
  }

  test.each([
    ['an edit follows its row', 'a bx c', 'd cy bx', 'd cy b'],
    ['a removed row comes back beside its neighbour', 'a c', 'd e a cy', 'd e a b cy'],
    ['a removed first row comes back before the next', 'b c', 'd b c', 'd a b c'],
    ['an added row goes, whatever the load wrote in it', 'a b c d', 'e a b c dy', 'e a b c'],
    ['a moved row goes back with what the load wrote in it', 'c a b', 'cy a b d', 'a b cy d'],
    ['the rest of a step stays when a load overwrites one leaf', 'ax bx c', 'ay bx c', 'ay b c'],
    ['the rest of a step stays when a load removes one row', 'ax bx c', 'bx c', 'b c'],
  ])('%s', (_, edited, polled, undone) => {
    const { app, history, poll, text } = setUp();
    app.set('rows', rows(edited));
    poll(polled);
    history.undo();
    expect([text(), flags(history)]).toEqual([undone, [false, true]]);
    history.redo();
    expect(text()).toBe(polled);
  });

  test.each([
    ['gives its leaf another value', 'a bx c', 'a by c'],
    ['removes its row', 'a bx c', 'a c'],
    ['removes the row that it added', 'a b c d', 'a b c'],
    ['brings back the row that it removed', 'a c', 'a b c'],
  ])('a step goes when a load %s, and the others stay', (_, edited, polled) => {
    const { app, history, poll, text } = setUp();
    app.set('title', 'one');
    app.set('rows', rows(edited));
    poll(polled);
    history.undo();
    expect([text(), app.get('title'), flags(history)]).toEqual([polled, '', [false, true]]);
  });

  test('steps that can be redone outlive a load too', () => {
    const { list, history, poll, text } = setUp();
    list.item('a').set('t', 'x');
    list.item('b').set('t', 'x');
    history.undo();
    history.undo();
    poll('c b ay');
    history.redo();
    expect([text(), flags(history)]).toEqual(['c bx ay', [true, false]]);
  });

  test('a cancelled group leaves what was loaded meanwhile', () => {
    const { list, history, poll, text } = setUp();
    list.item('c').set('t', 'x');
    const group = history.group();
    list.item('a').set('t', 'x');
    list.item('b').set('t', 'x');
    poll('bx ay d');
    group.cancel();
    expect([text(), flags(history)]).toEqual(['b ay d', [false, false]]);
  });

  test('many rows come back in their places after a load has turned the table round', () => {
    const all = Array.from({ length: 3000 }, (_, id) => ({ id }));
    const app = make({ rows: [...all] });
    const history = undoable(app);
    collection(app, 'rows').remove(...all.map(({ id }) => id).filter((id) => id % 3 === 1));
    load(app, 'rows', app.get('rows').toReversed());
    history.undo();
    const ids = app.get('rows').map(({ id }) => id);
    expect([ids.length, ids.every((id, i) => id % 3 !== 1 || ids[i - 1] === id - 1)]).toEqual([3000, true]);
  });

  test('no edit lands on another record that a load put in its place', () => {
    const app = make({ invoice: { id: 1, paid: false } });
    const history = undoable(app);
    app.set('invoice.paid', true);
    load(app, 'invoice', { id: 2, paid: true });
    expect(flags(history)).toEqual([false, false]);
  });

  test('a load of the record that an edit put in leaves the steps of the one before', () => {
    const app = make({ invoice: { id: 1, paid: false } });
    const history = undoable(app);
    app.set('invoice.paid', true);
    app.set('invoice', { id: 2, paid: false });
    load(app, 'invoice.paid', true);
    history.undo();
    history.undo();
    expect({ ...app.get('invoice') }).toEqual({ id: 1, paid: false });
  });

  test('a load that takes a parent away leaves no step that cannot be replayed', () => {
    const app = make({ user: { nick: 'x' } });
    const history = undoable(app);
    app.delete('user.nick');
    load(app, 'user', null);
    expect(flags(history)).toEqual([false, false]);
  });

  test('a load that changes rows with no key, on which a step relies, clears the history', () => {
    const app = make({ title: '', rows: [{ t: 'a' }, { t: 'b' }] });
    const history = undoable(app);
    app.set('title', 'one');
    app.set('rows.0.t', 'x');
    load(app, 'rows', [{ t: 'b' }, { t: 'x' }]);
    expect(flags(history)).toEqual([false, false]);
  });

  test('an edit of a value that has no parts to tell apart goes when a load writes into it', () => {
    const app = make({ slots: [undefined, 1] });
    const history = undoable(app);
    app.set('slots', [undefined, 2]);
    load(app, 'slots', [3, 2]);
    expect(flags(history)).toEqual([false, false]);
  });

  test('omitted paths make no step, cost no redo, and stay as they are through undo', () => {
    const { app, history, text } = setUp('a b', { omit: ['title', 'rows.*.open'] });
    app.set('rows', [{ id: 'b', t: 'x', open: 1 }, ...rows('a')]);
    app.set('rows.0.open', 2);
    history.undo();
    app.set('title', 'kept');
    app.set('rows.1.open', 3);
    expect([text(), app.get('rows.1.open'), flags(history)]).toEqual(['a b', 3, [false, true]]);
    history.redo();
    expect([text(), app.get('rows.0.open'), app.get('title')]).toEqual(['bx a', 3, 'kept']);
  });
});

describe.each(STORES)('in %s', (_, make) => {
  test('an edit of a key leaves the same record', () => {
    const app = make({ rows: rows('a b'), lone: { id: 1, t: '' } });
    const history = undoable(app);
    for (const path of ['rows.0', 'lone']) {
      app.set(`${path}.t`, 'x');
      app.set(`${path}.id`, 'z');
    }
    load(app, 'rows', rows('c b zx'));
    load(app, 'lone', { id: 'z', t: 'x', more: 1 });
    for (let i = 0; i < 4; i++) history.undo();
    expect([textOf(app.get('rows')), { ...app.get('lone') }]).toEqual(['c b a', { id: 1, t: '', more: 1 }]);
  });

  test('a card that moved to another column goes back as a load left it', () => {
    const app = make({ todo: rows('a b'), done: [] });
    const history = undoable(app);
    app.set('todo.0.t', 'x');
    batch(() => push(app, 'done', ...splice(app, 'todo', 0, 1)));
    load(app, 'done', rows('ay'));
    history.undo();
    expect([textOf(app.get('todo')), app.get('done.length'), flags(history)]).toEqual(['ay b', 0, [false, true]]);
  });

  test('no edit lands on another row after an effect sorts the rows in reply to an undo', () => {
    const app = make({ rows: rows('a b') });
    const direction = new Bindable(1);
    effect(() => {
      const sorted = app.get('rows').toSorted((a, b) => direction.value * a.id.localeCompare(b.id));
      if (sorted.some((row, i) => row !== app.get('rows')[i])) app.set('rows', sorted);
    });
    const history = undoable(app);
    app.set('rows.0.t', 'x');
    direction.update(-1);
    history.undo();
    history.undo();
    expect(textOf(app.get('rows'))).toBe('b a');
  });

  test('a log that an observer keeps, also of undos, costs no step', () => {
    const app = make({ n: 0, log: [] });
    const history = undoable(app);
    app.bind('n', (n) => app.modify('log', (log) => [...log.slice(-1), `${n}`]), { immediate: false });
    for (const n of [1, 2, 3]) app.set('n', n);
    const seen = ['undo', 'undo', 'undo', 'redo'].map((action) => (history[action](), app.get('n')));
    expect(seen).toEqual([2, 1, 0, 1]);
  });

  test('the history of a position is cleared when another row comes to be there', () => {
    const app = make({ rows: rows('a b') });
    const history = undoable(app.at('rows.0'));
    app.set('rows.0.t', 'x');
    collection(app, 'rows').move('a', 1);
    history.undo();
    expect(textOf(app.get('rows'))).toBe('b ax');
  });

  test('rows that were reordered or removed in place are found by key, or their steps go', () => {
    const app = make({ rows: rows('a b c') });
    const history = undoable(app, { limit: 2 });
    app.set('rows.0.t', 'x');
    app.set('rows.2.t', 'x');
    loading(() => {
      app.get('rows').reverse().shift();
      app.notify('rows');
    });
    history.undo();
    expect([textOf(app.get('rows')), flags(history)]).toEqual(['b a', [false, true]]);
  });

  test('undoing all steps restores the rows, also after a write of an equal copy', () => {
    const app = make({ rows: rows('a b') });
    const [history, list] = [undoable(app), collection(app, 'rows')];
    list.move('b', 0);
    list.item('b').set('t', 'x');
    list.item('b').update(rows('bx')[0]);
    while (history.canUndo.value) history.undo();
    expect(textOf(app.get('rows'))).toBe('a b');
  });

  test.each([
    ['a leaf', (edited) => edited.set('rows.0.t', 'x'), 'ay b', 'ay b'],
    ['a leaf, written as a whole', (edited) => edited.update({ rows: rows('ax b') }), 'b ay', 'b ay'],
    ['a removed row', (edited) => edited.delete('rows.0'), 'ay b', 'ay b'],
  ])('undoing a draft’s first edit of %s shows what the source holds now', (_, edit, polled, expected) => {
    const app = make({ rows: rows('a b') });
    const edited = draft(app);
    const history = undoable(edited);
    edit(edited);
    load(app, 'rows', rows(polled));
    history.undo();
    expect([textOf(edited.get('rows')), edited.dirty.value]).toEqual([expected, false]);
  });

  test('a draft’s later edits, and those that were committed, are undone to what they overwrote', () => {
    const app = make({ n: 1 });
    const edited = draft(app);
    const history = undoable(edited);
    const undo = () => (history.undo(), edited.get('n'));
    [2, 3].forEach((n) => edited.set('n', n));
    load(app, 'n', 9);
    expect([undo(), undo()]).toEqual([2, 9]);
    [4, 5].forEach((n) => edited.set('n', n));
    edited.commit();
    expect([undo(), undo()]).toEqual([4, 9]);
  });

  test('a draft has no step that would bring back a row which its source has removed too', () => {
    const app = make({ rows: rows('a b') });
    const edited = draft(app);
    const history = undoable(edited);
    edited.set('rows.0.t', 'x');
    edited.delete('rows.0');
    load(app, 'rows', rows('b'));
    expect(flags(history)).toEqual([false, false]);
  });
});

test('an observed object that a load fills with another record has no steps left', () => {
  const app = observe({ id: 1, paid: false });
  const history = undoable(app);
  app.set('paid', true);
  load(app, '', { id: 2, paid: true });
  expect(flags(history)).toEqual([false, false]);
});

test('a writable computed that picks another record by itself starts a new history', () => {
  const app = new Bindable({ rows: rows('a b'), at: 0 });
  const picked = computed(() => app.get(['rows', app.get('at')]), {
    set: (row) => app.set(['rows', app.get('at')], row),
  });
  const history = undoable(picked);
  picked.set('t', 'x');
  app.set('at', 1);
  history.undo();
  expect(textOf(app.get('rows'))).toBe('ax b');
});

test('the history of an item in a draft finds the rows of edits that a later splice in their batch moved', () => {
  const edited = draft(new Bindable([{ id: 1, lines: rows('a b') }]));
  const history = undoable(collection(edited, '').item(1));
  batch(() => (edited.set('0.lines.0.t', 'x'), edited.delete('0.lines.0')));
  history.undo();
  expect(textOf(edited.get('0.lines'))).toBe('a b');
});

describe('a load', () => {
  const pairs = [
    ['a link', (source) => ((other) => (link(source, other), other))(new Bindable({}))],
    ['a link that leads to it', (source) => ((other) => (link(other, source), other))(new Bindable(source.value))],
    ['two links', (source) => [0, 1].reduce((from) => ((to) => (link(from, to), to))(new Bindable({})), source)],
    ['a writable computed', (source) => computed(() => source.value, { set: (next) => source.update(next) })],
  ];

  test.each(pairs)('stays a load through %s, also beside edits in one batch', (_, follow) => {
    const source = new Bindable({ a: 0, b: 0, c: 0, twice: 0 });
    source.bind('b', (b) => source.set('twice', 2 * b));
    const other = follow(source);
    const history = undoable(other);
    loading(() => source.set('b', 1));
    expect([other.get('twice'), history.canUndo.value]).toEqual([2, false]);
    batch(() => {
      source.set('a', 1);
      loading(() => source.set('b', 2));
      source.set('c', 1);
    });
    history.undo();
    expect([source.value, history.canUndo.value]).toEqual([{ a: 0, b: 2, c: 0, twice: 4 }, false]);
  });

  test('from another tab is no step of a linked store', async () => {
    const storage = memoryStorage();
    const [a, b, view] = [0, 1, 2].map(() => new Bindable({ rows: [] }));
    const saved = [a, b].map((store) => persist(store, { key: 'k', storage: { ...storage } }));
    link(b, view);
    const history = undoable(view);
    push(a, 'rows', { id: 1 });
    for (const one of saved) await one.flush();
    expect([view.get('rows'), history.canUndo.value]).toEqual([[{ id: 1 }], false]);
    for (const one of saved) one.unsubscribe();
  });

  test('covers each store that its batch writes, but not another that a binding writes in reply', () => {
    const stores = [0, 1, 2].map(() => new Bindable(0));
    stores[0].bind('', stores[2], '');
    const histories = stores.map((store) => undoable(store));
    expect(loading(() => (stores[0].update(1), stores[1].update(1), 'result'))).toBe('result');
    expect(histories.map(({ canUndo }) => canUndo.value)).toEqual([false, false, true]);
  });

  test('is no load to the draft of another store that a binding writes in reply', () => {
    const [source, edited] = [new Bindable(0), draft(new Bindable(0))];
    source.bind('', edited, '');
    const history = undoable(edited);
    loading(() => source.update(1));
    expect(history.canUndo.value).toBe(true);
  });

  test('ends when its function throws', () => {
    const store = new Bindable(0);
    const history = undoable(store);
    expectCode('INVALID_PATH', () => loading(() => store.delete('')));
    store.update(1);
    expect(history.canUndo.value).toBe(true);
  });
});

test('wrong options are refused', () => {
  for (const options of [null, { omit: 'title' }, { omit: [''] }]) {
    expectCode('INVALID_ARGUMENT', () => undoable(new Bindable({}), options));
  }
});
