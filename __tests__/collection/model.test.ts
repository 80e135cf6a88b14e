import fc from 'fast-check';
import {
  batch,
  Bindable,
  collection,
  compareBy,
  computed,
  draft,
  effect,
  groupBy,
  indexOf,
  observe,
  push,
  reconcile,
  splice,
  undoable,
} from 'bindable-ts';

// Random writes by every route, checked against filter, toSorted and slice on the plain array.

class Person {
  constructor(fields) {
    Object.assign(this, fields);
  }
}

const plain = (fields) => fields;
const sources = {
  'a store': (rows) => [new Bindable({ rows }), plain],
  'class instances': (rows) => [new Bindable({ rows: rows.map((row) => new Person(row)) }), (row) => new Person(row)],
  'an observed object': (rows) => [observe({ rows }), plain],
  'a writable computed': (rows) => {
    const store = new Bindable({ rows });
    return [computed(() => store.value, { set: (value) => store.update(value) }), plain];
  },
  'a draft': (rows) => [draft(new Bindable({ rows })), plain],
  'an item of another collection': (rows) => [
    collection(new Bindable([{ id: 0 }, { id: 1, rows }]), '').item(1),
    plain,
  ],
};

const small = fc.nat(40);
const step = fc.tuple(
  fc.constantFrom(
    ...'set set item item replace rekey push splice delete add remove move'.split(' '),
    ...'reverse swap reconcile notify floor sign offset limit select read'.split(' '),
    ...'undo redo assign method hold hold'.split(' '),
  ),
  small,
  small,
);

function play(makeSource, size, batches, isLive) {
  let ids = 0;
  const fields = (n) => ({ id: ids++, n: n % 7 });
  const [store, wrap] = makeSource(Array.from({ length: size }, (_, i) => fields(i * 5)));
  const make = (n) => wrap(fields(n));
  const ui = new Bindable({ floor: 2, sign: 1, offset: 1, limit: 4, selected: 0, held: null });
  const all = collection(store, 'rows');
  const isObserved = makeSource === sources['an observed object'];
  const history = size % 2 && !isObserved ? undoable(store) : undefined;
  const filter = (row) => row.n >= ui.get('floor');
  const sort = (a, b) => (a.n - b.n) * ui.get('sign');
  const isEven = (row) => row.id % 2 === 0;
  const page = all.query({ filter, sort, offset: ui.at('offset'), limit: ui.at('limit') });
  const cut = (rows) => rows.slice(ui.get('offset'), ui.get('offset') + ui.get('limit'));
  const byGroup = (row) => row.n % (2 + (ui.get('floor') % 2));
  const groups = groupBy(all.query({ filter, sort }), byGroup);
  const groupOf = (rows, key) => rows.filter((row) => filter(row) && byGroup(row) === key).toSorted(sort);
  const byValue = groupBy(all, (row) => row.n);
  const lists = [
    [all, (rows) => rows],
    [all.query({ filter }), (rows) => rows.filter(filter)],
    [all.query({ sort }).query({ filter: isEven }), (rows) => rows.toSorted(sort).filter(isEven)],
    [page, (rows) => cut(rows.filter(filter).toSorted(sort)), (rows) => rows.filter(filter).length],
    [all.query({ offset: ui.at('offset') }), (rows) => rows.slice(ui.get('offset')), (rows) => rows.length],
    [page.query({ filter: isEven }), (rows) => cut(rows.filter(filter).toSorted(sort)).filter(isEven)],
    [
      all.query({ sort: [compareBy(isEven), sort] }),
      (rows) => rows.toSorted((a, b) => isEven(a) - isEven(b) || sort(a, b)),
    ],
    ...[0, 1, 2].map((key) => [groups.rowsOf(key), (rows) => groupOf(rows, key)]),
    [byValue.rowsOf(3), (rows) => rows.filter(({ n }) => n === 3)],
    [groupBy(groups.rowsOf(0), isEven).rowsOf(true), (rows) => groupOf(rows, 0).filter(isEven)],
  ];
  const show = (rows) => rows.map(({ id, n }) => `${id}:${n}`).join();
  const probes = lists.flatMap(([list, model, count = (rows) => model(rows).length]) => [
    [computed(() => show(list.items.value)), (rows) => show(model(rows))],
    [computed(() => list.keys.value.join()), (rows) => String(model(rows).map(({ id }) => id))],
    [list.count, count],
    [
      list.sum((row) => row.n * ui.get('floor')),
      (rows) => model(rows).reduce((sum, { n }) => sum + n * ui.get('floor'), 0),
    ],
  ]);
  const nOf = (rows, key) => rows.find(({ id }) => id === key)?.n;
  for (const key of [0, 3, size + 1]) {
    const item = page.item(key);
    probes.push([item.at('n'), (rows) => nOf(rows, key)], [computed(() => item.value?.n), (rows) => nOf(rows, key)]);
  }
  probes.push([all.item(ui.at('selected')).at('n'), (rows) => nOf(rows, ui.get('selected'))]);
  const placeOf = (rows, key) =>
    rows
      .filter(filter)
      .toSorted(sort)
      .findIndex(({ id }) => id === key);
  const sizes = (rows) => [0, 1, 2, 3, 4, 5, 6].map((key) => [key, rows.filter(({ n }) => n === key).length]);
  probes.push(
    [indexOf(all.query({ filter, sort }), ui.at('selected')), (rows) => placeOf(rows, ui.get('selected'))],
    [
      computed(() => String(byValue.items.value.map(({ key, rows }) => [key, rows.count.value]))),
      (rows) => String(sizes(rows).filter(([, size]) => size)),
    ],
  );
  // Where the held row is depends on the past, and has a test of its own below. The others must be as if it were not there.
  const holding = all.query({ filter }).query({ sort, hold: ui.at('held') });
  const others = (rows) => rows.filter(({ id }) => id !== ui.get('held'));
  probes.push([
    computed(() => show(others(holding.items.value))),
    (rows) => show(others(rows).filter(filter).toSorted(sort)),
  ]);

  // Read item by item, so that the array is not handed out and writes go into it in place.
  const current = () =>
    Array.from({ length: store.get('rows.length') }, (_, i) => ({
      id: store.get(['rows', i, 'id']),
      n: store.get(['rows', i, 'n']),
    }));
  const expected = (rows = current()) => probes.map(([, model]) => model(rows));
  const check = () => expect(probes.map(([probe]) => probe.value)).toEqual(expected());
  const delivered = [];
  if (isLive)
    probes.forEach(([probe], i) =>
      i % 2 ? probe.subscribe((value) => (delivered[i] = value)) : effect(() => void (delivered[i] = probe.value)),
    );

  function apply([kind, a, b]) {
    const length = store.get('rows.length');
    const [at, to] = [a % length, b % length];
    const key = length && store.get(['rows', at, 'id']);
    const always = {
      push: () => push(store, 'rows', make(a), make(b)),
      splice: () => splice(store, 'rows', a - 10, b % 3, ...[make(a), make(b)].slice(a % 3)),
      add: () => all.add(make(a)),
      reverse: () => store.modify('rows', (rows) => rows.toReversed()),
      reconcile: () =>
        reconcile(store, 'rows', [
          make(a),
          ...current()
            .slice(b % 3)
            .map((row) => wrap({ ...row, n: row.id % 5 ? row.n : b % 7 })),
        ]),
      floor: () => ui.set('floor', a % 6),
      sign: () => ui.modify('sign', (sign) => -sign),
      offset: () => ui.set('offset', a % 5),
      limit: () => ui.set('limit', a % 8),
      select: () => ui.set('selected', a % 12 || null),
      hold: () => ui.set('held', a % 4 ? b % 12 : null),
      read: check,
      undo: () => history?.undo(),
      redo: () => history?.redo(),
      method() {
        const calls = [['push', make(a)], ['shift'], ['splice', a - 10, b % 3, make(b)], ['sort', sort]];
        if (isObserved) store.get('rows')[calls[a % 4][0]](...calls[a % 4].slice(1));
      },
    };
    const withRows = {
      set: () => store.set(['rows', at, 'n'], b % 7),
      item: () => all.item(key).set('n', b % 7),
      replace: () => store.set(['rows', at], wrap({ id: key, n: b % 7 })),
      rekey: () => store.set(['rows', at, 'id'], ids++),
      delete: () => store.delete(['rows', at]),
      remove: () => all.remove(key, store.get(['rows', to, 'id']), 'absent'),
      move: () => all.move(key, to),
      swap: () =>
        batch(() => {
          const [first, second] = [store.get(['rows', at]), store.get(['rows', to])];
          store.set(['rows', at], second);
          store.set(['rows', to], first);
        }),
      assign: () => isObserved && (store.get(['rows', at]).n = b % 7),
      notify() {
        if (history) return;
        store.get(['rows', at]).n = b % 7;
        store.notify(b % 2 ? '' : ['rows', at]);
      },
    };
    (always[kind] ?? (length ? withRows[kind] : check))();
  }

  // An observed array has its own methods only once a list has read it.
  if (isObserved) check();
  for (const steps of batches) {
    if (steps.length === 1) apply(steps[0]);
    else batch(() => steps.forEach(apply));
    if (isLive) expect(delivered).toEqual(expected());
  }
  check();
}

describe.each(Object.keys(sources))('over %s', (name) => {
  test.each([true, false])('lists, sums and items agree with the plain array (observed: %p)', (isLive) => {
    const batches = fc.array(fc.array(step, { minLength: 1, maxLength: 3 }), { maxLength: 25, size: 'max' });
    fc.assert(
      fc.property(fc.nat(12), batches, (size, steps) => play(sources[name], size, steps, isLive)),
      { seed: 11, numRuns: Number(process.env.PROPERTY_RUNS ?? 15) },
    );
  });
});

test('a list of many chunks stays in order through thousands of edits, pushes and removals', () => {
  const store = new Bindable(Array.from({ length: 1500 }, (_, id) => ({ id, n: id % 10 })));
  const all = collection(store, '');
  const [filter, sort] = [(row) => row.n > 0, (a, b) => a.n - b.n];
  const sorted = all.query({ filter, sort });
  const middle = sorted.query({ offset: 100, limit: 900 });
  middle.sum((row) => row.n).subscribe(() => {});
  fc.sample(fc.tuple(fc.nat(3), fc.nat(1_000_000)), { seed: 3, numRuns: 6000, unbiased: true }).forEach(
    ([kind, n], i) => {
      const at = n % store.get('length');
      if (kind === 0) store.set([at, 'n'], n % 3);
      else if (kind === 1) splice(store, '', 300, 0, { id: `new ${i}`, n: 5 });
      else if (kind === 2) splice(store, '', 0, 1);
      else all.move(store.get([at, 'id']), i % 700);
      if (i % 500 < 499) return;
      const ids = store.value
        .filter(filter)
        .toSorted(sort)
        .map(({ id }) => id);
      expect([sorted.keys.value, middle.keys.value]).toEqual([ids, ids.slice(100, 1000)]);
    },
  );
});

describe.each(Object.keys(sources))('a held row of %s', (name) => {
  test('stays in the result, and passes no row that was left alone, until it is let go', () => {
    const edit = fc.tuple(fc.nat(11), fc.nat(6));
    const steps = fc.array(fc.tuple(fc.option(fc.nat(11), { freq: 2 }), fc.array(edit, { maxLength: 3 })), {
      size: 'medium',
    });
    const property = fc.property(steps, (steps) => {
      const [store] = sources[name](Array.from({ length: 12 }, (_, id) => ({ id, n: id % 7 })));
      const all = collection(store, 'rows');
      const hold = new Bindable(null);
      const [filter, sort] = [(row) => row.n > 1, (a, b) => a.n - b.n];
      let keys;
      all.query({ filter, sort, hold }).keys.subscribe((next) => (keys = next));
      const plainKeys = () =>
        store
          .get('rows')
          .filter(filter)
          .toSorted(sort)
          .map(({ id }) => id);
      for (const [next, edits] of steps) {
        const [before, released] = [keys, hold.value];
        batch(() => {
          if (next !== null) hold.update(next);
          // Through a writable computed, writing a value back counts as a change in place of every row.
          for (const [id, n] of edits) if (all.item(id).get('n') !== n) all.item(id).set('n', n);
        });
        const held = hold.value;
        const isOther = (id) => id !== held;
        expect(keys.filter(isOther)).toEqual(plainKeys().filter(isOther));
        if (!before.includes(held)) continue;
        const isStill = (id) => id === held || (id !== released && !edits.some(([edited]) => edited === id));
        expect(keys.filter(isStill)).toEqual(before.filter(isStill));
      }
      hold.update(null);
      expect(keys).toEqual(plainKeys());
    });
    fc.assert(property, { seed: 5, numRuns: Number(process.env.PROPERTY_RUNS ?? 40) });
  });
});

test('windows onto a list that is too long to sort at once agree with the plain array', () => {
  const step = fc.tuple(
    fc.constantFrom(...'edit edit top drop bulk jump jump other floor sign find'.split(' ')),
    fc.nat(1_000_000),
  );
  const property = fc.property(fc.array(step, { minLength: 15, maxLength: 15 }), (steps) => {
    const store = new Bindable(Array.from({ length: 12_000 }, (_, id) => ({ id, n: (id * 7919) % 3001 })));
    const ui = new Bindable({ floor: 0, sign: 1, offset: 0, other: 0 });
    const all = collection(store, '');
    const [filter, sort] = [(row) => row.n >= ui.get('floor'), (a, b) => (a.n - b.n) * ui.get('sign')];
    const sorted = all.query({ filter, sort });
    const [page, otherPage] = ['offset', 'other'].map((name) => sorted.query({ offset: ui.at(name), limit: 30 }));
    let keys;
    page.keys.subscribe((next) => (keys = next));
    const plainKeys = () =>
      store.value
        .filter(filter)
        .toSorted(sort)
        .map(({ id }) => id);
    const someKey = (n) => store.get([n % store.get('length'), 'id']);
    const actions = {
      edit: (n) => all.item(someKey(n)).set('n', n % 3001),
      top: (n) => keys.length && all.item(someKey(n)).set('n', all.item(keys[n % keys.length]).get('n')),
      drop: () => all.remove(...keys),
      bulk: (n) => batch(() => Array.from({ length: n % 1500 }, (_, i) => actions.edit(n + i * 13))),
      jump: (n) => ui.set('offset', n % 13_000),
      floor: (n) => ui.set('floor', n % 1000),
      sign: () => ui.modify('sign', (sign) => -sign),
      find: (n) => expect(indexOf(sorted, someKey(n)).value).toBe(plainKeys().indexOf(someKey(n))),
      other(n) {
        ui.set('other', n % 12_000);
        expect(otherPage.keys.value).toEqual(plainKeys().splice(n % 12_000, 30));
      },
    };
    for (const [kind, n] of steps) {
      actions[kind](n);
      const expected = plainKeys();
      expect([page.count.value, keys]).toEqual([expected.length, expected.splice(ui.get('offset'), 30)]);
    }
  });
  fc.assert(property, { seed: 7, numRuns: Number(process.env.PROPERTY_RUNS ?? 8), endOnFailure: true });
});
