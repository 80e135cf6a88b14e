import {
  batch,
  Bindable,
  clone,
  collection,
  computed,
  draft,
  effect,
  link,
  observe,
  push,
  scope,
  undoable,
} from 'bindable-ts';
import { persist } from 'bindable-ts/persist';
import { nextTask, survivors } from '../support/gc';
import { changesOf, deepFreeze, expectCode, valuesAt } from '../support/helpers';
import { interceptedIn } from '../support/intercepted';
import { run } from '../support/shell';
import { memoryStorage } from '../support/storage';

class Line {
  extras = [];
  constructor(
    public id,
    public price,
  ) {}
}

class Model {
  nums = [3, 1, 2];
  rows = [{ id: 1, done: false, tags: ['a'], deep: { a: { b: { c: { d: 0 } } } } }];
  lines = [new Line(1, 5)];
  tags = new Set(['a']);
  byId = new Map([[1, { n: 1 }]]);
  dict = { old: 1 };
  get total() {
    return this.lines.reduce((sum, line) => sum + line.price + line.extras.length, 0);
  }
  get text() {
    return show([this.nums, this.rows, this.tags, this.byId, this.dict]);
  }
}

const show = (value) =>
  JSON.stringify(value, (_, part) => (part instanceof Map || part instanceof Set ? [...part] : part));
const listed = (lists) => lists.flat().map(({ kind, path }) => `${kind} ${path.join('.')}`);

/** Each gives the list of the texts that it shows after the first. */
const FOLLOWERS = [
  ['a binding', (store, path, seen) => store.bind(path, (value) => seen.push(show(value)))],
  ['an effect', (store, path, seen) => effect(() => void seen.push(show(store.get(path))))],
  ['a computed', (store, path, seen) => computed(() => show(store.get(path))).subscribe((text) => seen.push(text))],
].map(([name, start]) => [
  name,
  (store, path) => {
    const seen = [];
    start(store, path, seen);
    seen.length = 0;
    return seen;
  },
]);

const AT_ONCE = [
  ['push', 'nums', (model) => model.nums.push(4, 5)],
  ['pop', 'nums', (model) => model.nums.pop()],
  ['shift', 'nums', (model) => model.nums.shift()],
  ['unshift', 'nums', (model) => model.nums.unshift(0)],
  ['splice', 'nums', (model) => model.nums.splice(-2, 1, 7, 8)],
  ['sort', 'nums', (model) => model.nums.sort()],
  ['reverse', 'nums', (model) => model.nums.reverse()],
  ['fill', 'nums', (model) => model.nums.fill(0, 1)],
  ['copyWithin', 'nums', (model) => model.nums.copyWithin(0, 1)],
  ['an index', 'nums', (model) => (model.nums[1] = 9)],
  ['a field of a row', 'rows', (model) => (model.rows[0].done = true)],
  ['an array in a row', 'rows', (model) => model.rows[0].tags.push('b')],
  ['a field far inside a row', 'rows', (model) => model.rows[0].deep.a.b.c.d++],
  ['Set.add', 'tags', (model) => model.tags.add('b')],
  ['Set.delete', 'tags', (model) => model.tags.delete('a')],
  ['Set.clear', 'tags', (model) => model.tags.clear()],
  ['Map.set', 'byId', (model) => model.byId.set(1, { n: 2 })],
  ['Map.delete', 'byId', (model) => model.byId.delete(1)],
  ['Map.clear', 'byId', (model) => model.byId.clear()],
  ['a field of a Map’s value', 'byId', (model) => model.byId.get(1).n++],
];
const LATER = [
  ['a new key', 'dict', (model) => (model.dict.fresh = 1)],
  ['a deleted key', 'dict', (model) => delete model.dict.old],
  ['a key that is deleted and set again', 'dict', (model) => (delete model.dict.old, (model.dict.old = 2))],
  ['a new key of a row', 'rows', (model) => (model.rows[0].note = 'x')],
  ['a new key of a Map’s value', 'byId', (model) => (model.byId.get(1).note = 'x')],
  ['length', 'nums', (model) => (model.nums.length = 1)],
  ['an index past the end', 'nums', (model) => (model.nums[3] = 4)],
  ['a deleted index', 'nums', (model) => delete model.nums[1]],
  ['a borrowed push', 'nums', (model) => Array.prototype.push.apply(model.nums, [4, 5])],
  [
    'an array that is emptied and refilled',
    'nums',
    (model) => Object.assign(((model.nums.length = 0), model.nums), [7, 8, 9]),
  ],
];

describe.each(FOLLOWERS)('%s', (_, follow) => {
  /** Follows a path, a getter and the whole, each in a model of its own, and changes them all and a twin. */
  async function changeUnder(path, change) {
    const paths = [path, 'text', ''];
    const models = paths.map(() => new Model());
    const seen = paths.map((one, index) => follow(observe(models[index]), one));
    await nextTask();
    const twin = new Model();
    const result = show(change(twin));
    expect(models.map((model) => show(change(model)))).toEqual([result, result, result]);
    return [seen, [[show(twin[path])], [show(twin.text)], [show(twin)]]];
  }

  test.each(AT_ONCE)('hears %s at once, and once', async (_, path, change) => {
    const [seen, expected] = await changeUnder(path, (model) => change(model));
    expect(seen).toEqual(expected);
    await nextTask();
    expect(seen).toEqual(expected);
  });

  test.each(LATER)('hears %s by the next microtask', async (_, path, change) => {
    const [seen, expected] = await changeUnder(path, change);
    expect(seen).toEqual(expected);
  });

  test('hears a method before it returns, and a new key only after the code that added it', async () => {
    const model = new Model();
    const seen = follow(observe(model), '');
    await nextTask();
    const counts = [(model.nums.push(1), seen.length), ((model.dict.fresh = 1), seen.length)];
    await null;
    expect([...counts, seen.length]).toEqual([1, 1, 2]);
  });

  test('follows a length, an index and a key below the container', async () => {
    const model = new Model();
    const seen = ['nums.length', 'nums.0', 'nums.3', 'dict.old'].map((path) => follow(observe(model), path));
    model.nums.unshift(0);
    model.nums.length = 1;
    delete model.dict.old;
    await null;
    model.dict.old = 5;
    expect(seen).toEqual([['4', '1'], ['0'], ['2', undefined], [undefined, '5']]);
  });

  test('follows what has come into a container, and not what has left it', async () => {
    const model = new Model();
    const [old] = model.rows;
    const seen = follow(observe(model), 'rows');
    const row = { n: 0 };
    model.rows.splice(0, 1, row);
    old.done = true;
    row.n++;
    model.rows[0].part = { n: 0 };
    await null;
    row.part.n++;
    expect(seen).toEqual(['[{"n":0}]', '[{"n":1}]', '[{"n":1,"part":{"n":0}}]', '[{"n":1,"part":{"n":1}}]']);
    expect(interceptedIn(old)).toEqual([]);
  });

  test('hears no method that changes nothing', async () => {
    const model = Object.assign(new Model(), { nums: [1, 2], rows: [], dict: new Set() });
    const seen = ['', 'text'].map((path) => follow(observe(model), path));
    const { nums, rows, tags, byId, dict } = model;
    for (const call of [
      () => [nums.push(), nums.unshift(), nums.sort(), nums.splice(1, 0), nums.splice(0, 1, 1), nums.fill(2, 1)],
      () => [(nums[0] = 1), rows.pop(), rows.shift(), rows.reverse(), dict.clear()],
      () => [tags.add('a'), tags.delete('z'), byId.set(1, byId.get(1)), byId.delete(9)],
    ])
      call();
    await nextTask();
    expect(seen).toEqual([[], []]);
  });

  test('enters another class instance only as far as a path or a getter does, whatever else is bound', () => {
    const model = new Model();
    const seen = ['', 'lines', 'lines.0', 'lines.0.price', 'total'].map((path) => follow(observe(model), path));
    const changes = changesOf(observe(model));
    model.lines[0].price = 6;
    model.lines[0].extras.push('x');
    expect([seen.map((texts) => texts.length), changes]).toEqual([[0, 0, 2, 1, 2], []]);
  });

  test('skips frozen and sealed data, and goes on hearing the rest', () => {
    const model = { part: { frozen: deepFreeze({ list: [{}] }), sealed: Object.seal({ n: 1 }), n: 1 } };
    const seen = follow(observe(model), 'part');
    model.part.sealed.n++;
    model.part.n++;
    expect(seen).toEqual([show(model.part)]);
    expect(() => model.part.frozen.list.push(1)).toThrow(TypeError);
  });

  test('does not hear what its getter changes in place', async () => {
    const model = {
      nums: [1, 2],
      cache: {},
      get flipped() {
        this.cache[Object.keys(this.cache).length] = true;
        return this.nums.reverse();
      },
    };
    const seen = follow(observe(model), 'flipped');
    model.nums.push(3);
    await nextTask();
    expect(seen).toHaveLength(1);
  });
});

describe('a change of one’s own', () => {
  const OWN = [
    ['nums', (nums) => nums.reverse()],
    ['nums', (nums) => nums[0]++],
    ['tags', (tags) => tags.add(tags.size)],
    ['dict', (dict) => dict.old++],
    ['dict', (dict) => (dict[Object.keys(dict).length] = 1)],
  ];

  test.each(OWN)('to %s is not heard by the callback that made it, but by the others (%#)', async (path, change) => {
    const model = new Model();
    const other = valuesAt(observe(model), path);
    const callback = jest.fn(change);
    observe(model).bind(path, callback);
    await nextTask();
    observe(model).notify(path);
    await nextTask();
    expect([callback.mock.calls.length, other.length]).toEqual([2, 3]);
  });

  test.each(OWN)('to %s is not heard by the effect that made it (%#)', async (path, change) => {
    const model = new Model();
    const run = jest.fn(() => void change(observe(model).get(path)));
    effect(run);
    await nextTask();
    observe(model).notify(path);
    await nextTask();
    expect(run).toHaveBeenCalledTimes(2);
  });

  test('is not heard by a target’s setter, by a length or by onChange', () => {
    const [a, b, c] = [new Model(), new Model(), new Model()];
    observe(a).bind('nums', Object.defineProperty({}, 'list', { set: (nums) => nums.push(0) }), 'list');
    observe(b).bind('nums.length', () => b.nums.push(0));
    observe(c).onChange(() => c.nums.push(0));
    for (const model of [a, b, c]) model.nums.push(9);
    expect([a.nums.join(''), b.nums.join(''), c.nums.join('')]).toEqual(['312090', '312090', '31290']);
  });

  test.each([
    ['an item', (store) => collection(store, 'rows').item(1).at('tags')],
    ['a computed', (store) => computed(() => store.get('rows.0.tags'))],
  ])('is not heard by a callback on %s, but by the others there', (_, viewOf) => {
    const model = new Model();
    const view = viewOf(observe(model));
    const shown = [];
    const showAt = (index) => view.subscribe((tags) => (shown[index] = tags.join('')));
    const reverse = jest.fn((tags) => tags.reverse());
    showAt(0);
    view.subscribe(reverse);
    showAt(1);
    model.rows[0].tags.push('b');
    expect([reverse.mock.calls.length, shown]).toEqual([2, ['ba', 'ba']]);
  });

  test('that gives the bound path another value is heard, as in any store', () => {
    const model = { n: 1, log: [] };
    const seen = [];
    observe(model).bind('n', (n) => (seen.push(n), model.log.push(n), (model.n = Math.min(n, 10))));
    model.n = 50;
    expect(seen).toEqual([1, 50, 10]);
  });

  test('to an array that a getter made is no change of the model', () => {
    const model = {
      nums: [1, 2],
      get copy() {
        return [...this.nums];
      },
    };
    const runs = [jest.fn(), jest.fn()];
    for (const run of runs) effect(() => run(observe(model).get('copy').reverse()));
    model.nums.push(3);
    expect(runs.map((run) => run.mock.calls.length)).toEqual([2, 2]);
  });
});

describe('onChange', () => {
  test.each([
    [(model) => model.nums.push(4), (store) => push(store, 'nums', 4)],
    [(model) => model.nums.shift(), (store) => store.delete('nums.0')],
    [(model) => (model.nums[1] = 9), (store) => store.set('nums.1', 9)],
    [(model) => (model.nums[3] = 9), (store) => store.set('nums.3', 9)],
    [(model) => (model.nums.length = 2), (store) => store.delete('nums.2')],
    [(model) => (model.rows[0].tags[0] = 'z'), (store) => store.set('rows.0.tags.0', 'z')],
    [(model) => (model.dict.fresh = 1), (store) => store.set('dict.fresh', 1)],
    [(model) => delete model.dict.old, (store) => store.delete('dict.old')],
    [(model) => model.tags.add('b'), (store) => (store.get('tags').add('b'), store.notify('tags'))],
  ])('lists %s as that write to a plain store, and the write itself too', async (change, write) => {
    const [model, plain] = [new Model(), new Bindable({ ...new Model() })];
    const [lists, expected] = [changesOf(observe(model)), changesOf(plain)];
    change(model);
    write(plain);
    const written = observe(new Model());
    const once = changesOf(written);
    write(written);
    await null;
    expect([lists, once[0]]).toEqual([expected, expected[0]]);
  });

  test('names a row by where it is now, and an object that is in two places once', () => {
    const [a, b] = [{ n: 0 }, { n: 0 }];
    const model = { rows: [a, b], selected: null };
    const lists = changesOf(observe(model));
    model.rows.shift();
    b.n++;
    model.selected = b;
    b.n++;
    model.selected = null;
    b.n++;
    expect(listed(lists)).toEqual([
      'delete rows.0',
      'set rows.0.n',
      'set selected',
      'set selected.n',
      'set selected',
      'set rows.0.n',
    ]);
  });

  test('lists a new key although its callback read the object before that was found', async () => {
    const [model, lists] = [new Model(), []];
    observe(model).onChange((changes) => lists.push(changes, show(model) && []));
    model.dict.fresh = 1;
    model.nums.pop();
    await null;
    expect(listed(lists)).toEqual(['delete nums.2', 'add dict.fresh']);
  });

  test('does not list a key that was added before it began', async () => {
    const model = new Model();
    observe(model).bind('dict', () => {});
    model.dict.early = 1;
    const lists = changesOf(observe(model));
    await nextTask();
    expect(lists).toEqual([]);
  });
});

describe('the features that follow the changes', () => {
  const undoableChanges = [...AT_ONCE, ...LATER].filter(([name]) => !/Map|Set|deleted index/.test(name));

  test.each(undoableChanges)('%s is one undo step', async (_, path, change) => {
    const model = new Model();
    const history = undoable(observe(model));
    const before = show(model);
    change(model);
    await null;
    const after = show(model);
    const states = [history.undo, history.redo].map((step) => (step(), [show(model), history.canUndo.value]));
    expect(states).toEqual([
      [before, false],
      [after, true],
    ]);
  });

  test('undo finds the row of a plain assignment by its key, after a load has moved it', () => {
    const model = { rows: ['a', 'b'].map((sku) => ({ sku, tags: [] })) };
    const history = undoable(observe(model, { keys: { rows: 'sku' } }));
    model.rows[0].tags.push('new');
    model.rows[1].tags = ['set'];
    batch(() => (model.rows.reverse(), model.rows.unshift({ sku: 'c', tags: ['loaded'] })), { load: true });
    history.undo();
    history.undo();
    expect(model.rows.map(({ sku, tags }) => sku + tags)).toEqual(['cloaded', 'b', 'a']);
  });

  test('a load covers a new key and a length, although they are found later', async () => {
    const model = new Model();
    const history = undoable(observe(model));
    batch(() => ((model.dict.fresh = 1), (model.nums.length = 1)), { load: true });
    await null;
    expect(history.canUndo.value).toBe(false);
  });

  test.each([...AT_ONCE, ...LATER])('%s reaches a draft that has another edit', async (_, path, change) => {
    const model = Object.assign(new Model(), { name: 'a' });
    const edited = draft(observe(model));
    edited.set('name', 'b');
    let shown;
    edited.bind(path, (value) => (shown = show(value)));
    change(model);
    await null;
    expect([shown, edited.get('name')]).toEqual([show(model[path]), 'b']);
  });

  test.each([...AT_ONCE, ...LATER])('%s starts a save', async (_, path, change) => {
    const storage = memoryStorage();
    const [model, loaded] = [0, 1].map(() => ({ ...new Model(), lines: [] }));
    const saved = persist(observe(model), { key: 'k', storage, debounce: 0 });
    change(model);
    for (let waits = 0; !storage.writes && waits < 50; waits++) await nextTask();
    persist(observe(loaded), { key: 'k', storage }).unsubscribe();
    expect(show(loaded)).toBe(show(model));
    saved.unsubscribe();
  });
});

describe('a list', () => {
  test('hears length, an index past the end, and any plain data in a row', async () => {
    const model = new Model();
    const rows = collection(observe(model), 'rows');
    const sums = valuesAt(rows.sum((row) => 100 + row.tags.length + (row.deep?.a.b.c.d ?? 0) + (row.bonus ?? 0)));
    const changes = changesOf(rows.item(1));
    model.rows[0].tags.push('b');
    model.rows[0].deep.a.b.c.d = 10;
    for (const change of [() => (model.rows[0].bonus = 1), () => (model.rows[1] = { id: 2, tags: [] })]) await change();
    expect(listed(changes)).toEqual(['add tags.1', 'set deep.a.b.c.d', 'add bonus']);
    model.rows.length = 0;
    await null;
    expect(sums).toEqual([102, 112, 113, 213, 0]);
  });

  test('lets rows be swapped or shifted by index, and reports a row that stays doubled', async () => {
    const [rows, onError] = [[1, 2, 3].map((id) => ({ id })), jest.fn()];
    const model = { rows };
    const seen = valuesAt(collection(observe(model, { onError }), 'rows').keys);
    [rows[0], rows[2]] = [rows[2], rows[0]];
    expect(seen).toEqual([[3, 2, 1]]);
    Array.prototype.shift.call(rows);
    await null;
    expect([seen.at(-1), onError.mock.calls]).toEqual([[2, 1], []]);
    rows[0] = rows[1];
    await null;
    expect(onError.mock.calls.map(([{ code }]) => code)).toEqual(['DUPLICATE_KEY']);
  });

  test('hears rows that are class instances, and the arrays in them', () => {
    const model = new Model();
    const sums = valuesAt(collection(observe(model), 'lines').sum((line) => line.price + line.extras.length));
    model.lines.push(new Line(2, 10));
    model.lines[1].price = 20;
    model.lines[0].extras.push('x');
    expect(sums).toEqual([15, 25, 26]);
  });

  test('hears a part that rows share in each of them, by an assignment or through one row', () => {
    const rate = { n: 1 };
    const rows = collection(observe({ rows: [1, 2, 3].map((id) => ({ id, rate })) }), 'rows');
    const sums = valuesAt(rows.sum((row) => row.rate.n));
    rate.n = 2;
    rows.item(2).set('rate.n', 3);
    expect(sums).toEqual([6, 9]);
  });
});

describe('a computed that nothing binds', () => {
  test.each([...AT_ONCE, ...LATER])('sees %s, intercepts nothing, and otherwise does not run', (_, path, change) => {
    const model = new Model();
    const run = jest.fn(() => show(observe(model).get(path)));
    const text = computed(run);
    void [text.value, text.value];
    change(model);
    expect([text.value, text.value, run.mock.calls.length]).toEqual([show(model[path]), show(model[path]), 2]);
    expect(interceptedIn(model)).toEqual([]);
  });

  test('has a large value watched for the rest of a job in which many ask for it', async () => {
    const model = { nums: Array.from({ length: 20_000 }, () => 0) };
    const firsts = Array.from({ length: 100 }, () => computed(() => observe(model).get('nums')[0]));
    const read = () => [...new Set(firsts.map(({ value }) => value))];
    const seen = [read(), (model.nums[0]++, read()), Object.hasOwn(model.nums, 'push')];
    await nextTask();
    model.nums[0]++;
    expect([...seen, interceptedIn(model), firsts[0].value]).toEqual([[0], [1], true, [], 2]);
  });

  test('sees what changed before it was bound, and after', () => {
    const model = new Model();
    const count = computed(() => observe(model).get('nums').length);
    const seen = [count.value];
    model.nums.push(0);
    count.subscribe((n) => seen.push(n)).unsubscribe();
    model.nums.push(0);
    count.subscribe((n) => seen.push(n)).unsubscribe();
    model.nums.push(0);
    expect([...seen, count.value]).toEqual([3, 4, 5, 6]);
  });
});

describe('the model itself', () => {
  function bindAll(model) {
    const store = observe(model);
    return scope(() => {
      for (const path of ['', 'text', 'total', 'nums.length', 'rows.0.tags', 'dict.absent']) store.bind(path, () => {});
      collection(store, 'lines').keys.subscribe(() => {});
      undoable(store);
    });
  }

  test('keeps its identity, its structured clone, its JSON and the order of its keys', () => {
    const [model, twin] = [new Model(), new Model()];
    const { nums, tags } = model;
    bindAll(model);
    for (const [, , change] of AT_ONCE.slice(0, -2)) [model, twin].forEach(change);
    const keysIn = (object) => [object, object.nums, object.tags, object.dict].map(Object.keys);
    expect([structuredClone(model), JSON.stringify(model), keysIn(model)]).toEqual([
      structuredClone(twin),
      JSON.stringify(twin),
      keysIn(twin),
    ]);
    expect([model.nums === nums, model.tags === tags, nums.sort() === nums, tags.add(1) === tags]).not.toContain(false);
    expect(Object.getOwnPropertyDescriptors(clone(nums))).toEqual(Object.getOwnPropertyDescriptors([...nums]));
  });

  test('is restored when the last binding ends', () => {
    const model = new Model();
    const binding = bindAll(model);
    for (const [, , change] of AT_ONCE.slice(0, -2)) change(model);
    binding.unsubscribe();
    expect(interceptedIn(model)).toEqual([]);
  });

  test('is let go of where parts that hold each other have left it', async () => {
    const model = { trees: [] };
    observe(model).bind('', () => {});
    const left = await survivors(() => {
      const tree = { children: [] };
      tree.children.push({ parent: tree });
      model.trees.push(tree);
      model.trees.pop();
      expect(interceptedIn(tree)).toEqual([]);
      return tree;
    });
    expect([left, model.trees]).toEqual([0, []]);
  });

  test('may be a chain that is longer than the stack is deep', () => {
    const last = { n: 0 };
    const model = { head: last };
    for (let i = 0; i < 20_000; i++) model.head = { next: model.head };
    const lists = changesOf(observe(model));
    last.n++;
    model.head = null;
    expect([lists.flat().map(({ kind }) => kind), interceptedIn(last)]).toEqual([['notify', 'set'], []]);
  });

  test('keeps holes, and an item that was deleted stays gone when the others shift', () => {
    const [model, twin] = [{ nums: [1, 2, 3, 4] }, [1, 2, 3, 4]];
    observe(model).bind('nums', () => {});
    for (const nums of [model.nums, twin]) {
      delete nums[2];
      nums.shift();
      nums.unshift(8, 9);
      nums.reverse();
    }
    expect(Object.entries(model.nums)).toEqual(Object.entries(twin));
  });

  test('keeps the methods of a subclass of Array or Map', async () => {
    class Doubles extends Array {
      push(n) {
        return super.push(n * 2);
      }
    }
    class Lower extends Map {
      set(key, value) {
        return super.set(key.toLowerCase(), value);
      }
    }
    const model = { list: new Doubles(), map: new Lower() };
    const seen = ['list', 'map'].map((path) => valuesAt(observe(model), path));
    model.list.push(1);
    model.map.set('A', 1);
    await null;
    expect([show(model), seen.map((values) => values.length)]).toEqual(['{"list":[2],"map":[["a",1]]}', [1, 1]]);
  });

  test('is unchanged by a comparator that throws, and changed in full when a binding throws', () => {
    const model = new Model();
    observe(model).bind('nums', () => expect.fail(), { immediate: false });
    expect(() => model.nums.sort((a) => a.no.such)).toThrow(TypeError);
    expect(model.nums).toEqual([3, 1, 2]);
    expect(() => model.nums.reverse()).toThrow();
    expect(model.nums).toEqual([2, 1, 3]);
  });
});

test('a key may be added in each of many microtasks in a row', async () => {
  const model = new Model();
  let count;
  effect(() => void (count = Object.keys(observe(model).get('dict')).length));
  for (let i = 0; i < 300; i++) await (model.dict[i] = i);
  expect(count).toBe(301);
});

test('effects that add keys in reply to each other are stopped as a cycle', () => {
  // The error has no caller to go to, so it is an unhandled rejection, which needs a process of its own.
  const program = `
    import { effect, observe } from './src/index.ts';
    process.on('unhandledRejection', ({ code }) => console.log(code));
    const store = observe({ dict: {} });
    let count = 0;
    for (let i = 0; i < 2; i++) effect(() => void (store.get('dict')[count++] = true));`;
  expect(run('node', ['--import', 'tsx', '--input-type=module', '-e', program])).toBe('CYCLE');
});

test('a linked store gets each change in place once', () => {
  const [model, other] = [new Model(), new Bindable([])];
  link(observe(model).at('nums'), other, { to: (nums) => [...nums], from: (nums) => [...nums] });
  const seen = valuesAt(other);
  model.nums.push(4);
  push(other, '', 5);
  expect([seen.map(show), model.nums]).toEqual([
    ['[3,1,2,4]', '[3,1,2,4,5]'],
    [3, 1, 2, 4, 5],
  ]);
});

test('an array may be the observed object itself', () => {
  const list = [{ n: 0 }];
  const [lengths, lists] = [valuesAt(observe(list), 'length'), changesOf(observe(list))];
  list.unshift({});
  list[1].n++;
  expect([lengths, listed(lists)]).toEqual([[2], ['add 0', 'set 1.n']]);
});

test('an object that is assigned over itself counts as changed in place, under a name or an index', () => {
  const model = { at: new Date(0), list: [new Date(0)] };
  const seen = ['at', 'list.0', ''].map((path) => valuesAt(observe(model), path));
  const [at, [first]] = [model.at, model.list];
  model.at = at;
  model.list[0] = first;
  expect(seen.map(({ length }) => length)).toEqual([1, 1, 2]);
});

test('a batch delivers its changes together', () => {
  const model = new Model();
  const seen = valuesAt(observe(model), 'text');
  batch(() => (model.nums.push(1), model.tags.add(1), (model.rows[0].done = true)));
  expect(seen).toEqual([model.text]);
});

test('onError takes the error of a binding that the end of the job sets off', async () => {
  const [model, onError] = [new Model(), jest.fn()];
  observe(model, { onError }).bind('dict', (dict) => dict.fresh?.no.such);
  model.dict.fresh = {};
  await null;
  expect(onError.mock.calls).toEqual([[expect.any(TypeError)]]);
});

test('wrong options are refused', () => {
  expectCode('INVALID_ARGUMENT', () => observe({}, { onError: 1 }), 'onError');
  expectCode('INVALID_ARGUMENT', () => observe({}, 'rows'), 'options');
});
