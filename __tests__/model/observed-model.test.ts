// A model is changed in ordinary ways while bindings of every kind come and go. A twin that nothing observes gets the same
// changes, and says what each binding should show.

import { batch, collection, computed, effect, observe, push, scope } from 'bindable-ts';
import fc from 'fast-check';
import { interceptedIn } from '../support/intercepted';

class Line {
  notes = [];
  constructor(
    public id,
    public price,
  ) {}
}

class Shop {
  name = 0;
  nums = [3, 1, 2];
  rows = [1, 2, 3].map((id) => ({ id, n: id, tags: [], box: { n: 0 } }));
  lines = [new Line(4, 1)];
  selected = null;
  tags = new Set([1]);
  byId = new Map([[0, { n: 0 }]]);
  dict = { k0: 0 };
  get total() {
    return this.lines.reduce((sum, line) => sum + line.price + line.notes.length, this.name);
  }
  get odd() {
    return this.rows.filter((row) => row.n % 2);
  }
  get summary() {
    return this.name % 2 ? `${Object.keys(this.dict)} ${this.nums}` : `${this.tags.size} ${this.byId.get(0)?.n}`;
  }
}

/** What a binding on `top` is to hear of: no other class instance's fields. */
const show = (top) =>
  JSON.stringify(top, (_, part) =>
    part instanceof Map || part instanceof Set ? [...part] : part instanceof Line && part !== top ? part.id : part,
  );
const read = (object, path) => (path ? path.split('.') : []).reduce((at, key) => at?.[key], object);
const pick = (list, n) => list[n % list.length];

/** A new or deleted key is heard only by way of an observed property, which for a row may be either of these. */
const reach = ({ rows, selected }, n) => (pick(rows, n) === selected ? selected : pick(rows, n));

const PATHS =
  `name nums nums.length nums.0 nums.3 rows rows.length rows.0 rows.1.n rows.0.tags rows.2.box.n lines lines.0
  lines.1.price lines.0.notes.length selected selected.box tags byId dict dict.k0 dict.k1 total odd odd.length odd.0.box summary`
    .split(/\s+/)
    .concat('');

/** Each takes the model, a number and a new ID. */
const CHANGES = [
  (shop, n) => (shop.name = n),
  (shop, n) => shop.nums.push(n, n),
  (shop) => shop.nums.pop(),
  (shop) => shop.nums.shift(),
  (shop, n) => shop.nums.splice(n - 3, n % 3, n),
  (shop) => shop.nums.sort(),
  (shop, n) => (shop.nums[n % (shop.nums.length + 1)] = n),
  (shop, n) => (shop.nums.length = n % 4),
  (shop, n) => (shop.nums = [n]),
  (shop, n, id) => shop.rows[n % 2 ? 'push' : 'unshift']({ id, n, tags: [], box: shop.selected?.box ?? { n } }),
  (shop, n) => shop.rows.splice(n % 3, 1),
  (shop) => shop.rows.reverse(),
  ({ rows }) => rows.length > 1 && ([rows[0], rows[1]] = [rows[1], rows[0]]),
  (shop) => Array.prototype.shift.call(shop.rows),
  (shop) => shop.rows.sort((a, b) => a.n - b.n),
  (shop, n) => (shop.rows = shop.rows.filter((row) => row.n !== n)),
  (shop, n) => shop.rows.length > 2 && (shop.rows.length = n % 3),
  (shop, n, id) => shop.rows.length && (shop.rows[n % shop.rows.length] = { id, n, tags: [n], box: { n } }),
  (shop, n) => shop.rows.length && pick(shop.rows, n).n++,
  (shop, n) => pick(shop.rows, n)?.tags.push(n),
  (shop, n) => shop.rows.length && pick(shop.rows, n).box.n++,
  (shop, n) => shop.rows.length && (pick(shop.rows, n).box = { n }),
  (shop, n) => shop.rows.length && (reach(shop, n)[`k${n % 2}`] = { n }),
  (shop, n) => delete reach(shop, n)?.k0,
  (shop, n) => (shop.selected = pick(shop.rows, n) ?? null),
  (shop) => shop.selected && shop.selected.box.n++,
  (shop, n, id) => shop.lines.unshift(new Line(id, n)),
  (shop) => shop.lines.pop(),
  (shop, n) => shop.lines.length && pick(shop.lines, n).price++,
  (shop, n) => pick(shop.lines, n)?.notes.push(n),
  (shop, n) => shop.tags.delete(n % 3) || shop.tags.add(n % 3),
  (shop, n) => (n % 4 ? shop.byId.set(n % 2, { n }) : shop.byId.clear()),
  (shop, n) => shop.byId.forEach((value) => (n % 2 ? value.n++ : (value[`k${n}`] = n))),
  (shop, n) => (shop.dict[`k${n % 3}`] = n),
  (shop, n) => delete shop.dict[`k${n % 3}`],
  (shop, n) => (shop.dict = { k1: n }),
].map((change) => [change]);

/** A change, and the write through the store that the observed model gets in its place. */
const WRITES = [
  [(shop, n) => shop.nums.push(n), (store, n) => push(store, 'nums', n)],
  [(shop) => shop.rows.shift(), (store) => store.delete('rows.0')],
  [(shop, n) => (shop.dict[`k${n % 3}`] = n), (store, n) => store.set(['dict', `k${n % 3}`], n)],
  [(shop, n) => delete shop.dict[`k${n % 3}`], (store, n) => store.delete(['dict', `k${n % 3}`])],
  [
    (shop, n) => shop.rows[0] && (shop.rows[0].box.n = n),
    (store, n) => store.get('rows.0') && store.set('rows.0.box.n', n),
  ],
  [
    (shop, n) => shop.selected && (shop.selected.n = n),
    (store, n) => store.get('selected') && store.set('selected.n', n),
  ],
];

/** Applies a listed change to plain data. */
function apply(top, { kind, path, value }) {
  const [holder, key] = [read(top, path.slice(0, -1).join('.')), path.at(-1)];
  const copy = JSON.parse(show([value]))[0];
  if (Array.isArray(holder) && kind !== 'set')
    holder.splice(key, +(kind === 'delete'), ...(kind === 'add' ? [copy] : []));
  else if (kind === 'delete') delete holder[key];
  else holder[key] = copy;
}

const weigh = (row) => (row.price ?? row.n + row.box.n + Object.keys(row).length) + (row.notes ?? row.tags).length;

/** Each starts to follow the store, and returns a function of the twin that gives what it shows and what it should. */
const FOLLOWERS = [
  function binding(store, path) {
    let shown;
    store.bind(path, (value) => (shown = show(value)));
    return (twin) => [shown, show(read(twin, path))];
  },
  function anEffect(store, path) {
    let shown;
    effect(() => void (shown = show(store.get(path))));
    return (twin) => [shown, show(read(twin, path))];
  },
  function boundComputed(store, path) {
    let shown;
    computed(() => show(store.get(path))).subscribe((text) => (shown = text));
    return (twin) => [shown, show(read(twin, path))];
  },
  function unboundComputed(store, path) {
    const text = computed(() => show(store.get(path)));
    return (twin) => [text.value, show(read(twin, path))];
  },
  function list(store, path) {
    const name = path.length % 3 ? 'rows' : 'lines';
    const [rows, shown] = [collection(store, name), []];
    rows.keys.subscribe((keys) => (shown[0] = [...keys]));
    rows.sum(weigh).subscribe((sum) => (shown[1] = sum));
    rows.item(name === 'rows' ? 2 : 4).subscribe((row) => (shown[2] = show(row)));
    return ({ [name]: all }) => [
      shown,
      [
        all.map(({ id }) => id),
        all.reduce((sum, row) => sum + weigh(row), 0),
        show(all.find(({ id }) => id === (name === 'rows' ? 2 : 4))),
      ],
    ];
  },
  function listOfChanges(store, path) {
    const name = path.length % 2 ? 'nums' : 'dict';
    const copy = { [name]: JSON.parse(show(store.get(name))) };
    let replacement;
    store.at(name).onChange((changes) => {
      for (const one of changes) {
        if (!one.path.length) replacement = one;
        else if (!replacement) apply(copy, { ...one, path: [name, ...one.path] });
      }
    });
    return (twin) => {
      // A new value is listed as the object itself, which by now has the later changes of its job too.
      if (replacement) apply(copy, { ...replacement, path: [name] });
      replacement = undefined;
      return [copy[name], JSON.parse(show(twin[name]))];
    };
  },
];

const anyFollower = fc.record({ start: fc.constantFrom(...FOLLOWERS), path: fc.constantFrom(...PATHS) });
const anyJob = fc.record({
  changes: fc.array(fc.tuple(fc.constantFrom(...CHANGES, ...WRITES), fc.nat(9)), { minLength: 1, maxLength: 3 }),
  isBatch: fc.boolean(),
  starts: fc.array(anyFollower, { maxLength: 2 }),
  ends: fc.option(fc.nat(20), { freq: 2 }),
});
const anyJobs = fc.array(anyJob, { maxLength: 25, size: 'max' });
const settings = { seed: 19, numRuns: Number(process.env.PROPERTY_RUNS ?? 150) };

function runChanges({ changes, isBatch }, shop, firstId, store?) {
  const run = () =>
    changes.forEach(([[change, write], n], nth) => (store && write ? write(store, n) : change(shop, n, firstId + nth)));
  if (isBatch) batch(run);
  else run();
}

test('each binding shows what the model holds, and the model is restored at the end', async () => {
  const property = fc.asyncProperty(anyJobs, async (jobs) => {
    const [shop, twin] = [new Shop(), new Shop()];
    const followers = [];
    for (const [index, job] of jobs.entries()) {
      for (const { start, path } of job.starts) {
        let compare;
        followers.push({ binding: scope(() => void (compare = start(observe(shop), path))), compare, path, start });
      }
      if (job.ends !== null) followers.splice(job.ends, 1)[0]?.binding.unsubscribe();
      runChanges(job, shop, 10 * (index + 1), observe(shop));
      runChanges(job, twin, 10 * (index + 1));
      await null;
      for (const { compare, path, start } of followers) {
        const [shown, expected] = compare(twin);
        expect([start.name, path, shown]).toEqual([start.name, path, expected]);
      }
    }
    for (const { binding } of followers) binding.unsubscribe();
    expect(interceptedIn(shop)).toEqual([]);
    expect([shop, show(shop)]).toStrictEqual([twin, show(twin)]);
  });
  await fc.assert(property, settings);
});

test('a binding is called in the same jobs, whatever else is bound', async () => {
  const property = fc.asyncProperty(anyJobs, fc.constantFrom(...PATHS), async (jobs, path) => {
    const calls = [];
    for (const isAlone of [true, false]) {
      const [shop, heard] = [new Shop(), new Set()];
      let current = -1;
      observe(shop).bind(path, () => heard.add(current));
      for (const [index, job] of jobs.entries()) {
        current = index;
        for (const other of isAlone ? [] : job.starts) other.start(observe(shop), other.path)(shop);
        // A new key is heard at once where a path waits for it, so a job that takes its own change back would differ.
        runChanges({ ...job, changes: job.changes.slice(0, 1) }, shop, 10 * (index + 1), observe(shop));
        await null;
      }
      calls.push([...heard]);
    }
    expect(calls[1]).toEqual(calls[0]);
  });
  await fc.assert(property, settings);
});
