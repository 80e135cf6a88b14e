import { collection, observe, undoable } from 'bindable-ts';

const make = () => ({
  a: [1, 2, 3],
  d: { x: 1, y: 2, inner: { list: [1, 2] } },
  rows: [{ id: 1 }, { id: 2 }, { id: 3 }],
});

const edits = {
  'a length, then a new array': (m) => ((m.a.length = 0), (m.a = [9])),
  'an index past the end, then a copy': (m) => ((m.a[3] = 4), (m.a = [...m.a])),
  'a deleted key, then a copy': (m) => (delete m.d.x, (m.d = { ...m.d, z: 3 })),
  'a deep length, then null': (m) => ((m.d.inner.list.length = 1), (m.d = null)),
  'a new key in a row, then a filter': (m) => ((m.rows[0].gone = true), (m.rows = m.rows.filter((r) => !r.gone))),
  'a new key in a row, then shift': (m) => ((m.rows[0].gone = true), m.rows.shift()),
  'a new key in a row, then pop': (m) => ((m.rows[2].gone = true), m.rows.pop()),
  'a new key in a row, then splice': (m) => ((m.rows[1].gone = true), m.rows.splice(1, 1)),
  'a new key in a row, then its index': (m) => ((m.rows[1].gone = true), (m.rows[1] = { id: 9 })),
  'a new key in a row, then a length': (m) => ((m.rows[2].gone = true), (m.rows.length = 1)),
  'a new key, then delete': (m) => ((m.d.inner.z = 1), delete m.d.inner),
  'a length, then set': (m, store) => ((m.a.length = 0), store.set('a', [9])),
  'a new key, then the delete method': (m, store) => ((m.d.inner.z = 1), store.delete('d.inner')),
  'a new key in a row, then remove': (m, store) => ((m.rows[0].gone = true), collection(store, 'rows').remove(1)),
  'a length, through get, then a new holder': (m, store) => ((store.get('d.inner.list').length = 0), (m.d = {})),
};

describe('a change that only a check finds', () => {
  test.each(Object.keys(edits))('is undone and redone although its container leaves: %s', async (name) => {
    const model = make();
    const history = undoable(observe(model));
    edits[name](model, observe(model));
    await Promise.resolve();
    const edited = structuredClone(model);
    while (history.canUndo.value) history.undo();
    expect(model).toEqual(make());
    while (history.canRedo.value) history.redo();
    expect(model).toEqual(edited);
  });

  test('is listed before the write that takes its container away', () => {
    const model = make();
    const listed: string[] = [];
    observe(model).onChange((changes) => listed.push(...changes.map(({ kind, path }) => `${kind} ${path.join('.')}`)));
    delete model.d.x;
    model.d = {};
    expect(listed).toEqual(['delete d.x', 'set d']);
  });

  test('is listed once where two objects drop each other', async () => {
    const model = { a: { b: {} } };
    const { b } = model.a;
    b.a = model.a;
    const listed: string[] = [];
    observe(model).onChange((changes) => listed.push(...changes.map(({ path }) => path.join('.'))));
    delete model.a.b.a;
    delete model.a.b;
    await Promise.resolve();
    expect(listed).toEqual(['a.b.a', 'a.b']);
  });

  test('is what an undo in the same job takes back', async () => {
    const model = make();
    const history = undoable(observe(model));
    model.d.x = 5;
    model.a.length = 0;
    history.undo();
    expect([model.a, model.d.x]).toEqual([[1, 2, 3], 5]);
    await Promise.resolve();
    history.redo();
    expect(model.a).toEqual([]);
  });

  test('belongs to the group in which it was made', () => {
    const model = make();
    const group = undoable(observe(model)).group();
    model.d.z = 1;
    group.cancel();
    expect(model).toEqual(make());
  });
});
