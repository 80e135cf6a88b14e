// Two tabs edit one table, over a network that delays, loses and repeats. Each life of a tab writes a field of its own, so
// what the server must end with is known exactly, and all write `shared`, where the last edit must win.
// A failure prints its seed, and SEED runs that one alone.

import { Bindable, collection, effect, onRows, undoable } from 'bindable-ts';
import { setting } from 'bindable-ts/persist';
import { outbox } from 'bindable-ts/sync';
import { memoryStorage } from '../support/storage';
import { inTab, pass, setLocks, spread, webLocks } from './support';

const RUNS = Number(process.env.PROPERTY_RUNS ?? 25);
const isBad = (value) => value === 'bad';

function randomOf(seed) {
  let state = Math.imul(seed + 1, 0x9e3779b1);
  return () => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return (state >>> 0) / 2 ** 32;
  };
}

class Server {
  rows = new Map([1, 2, 3].map((id) => [id, { id, name: `row ${id}`, version: id }]));
  clock = 10;
  keyByEdit = new Map();
  /** Each `name field value` that an edit wrote, and each `name` that one added. */
  applied = [];
  refused = new Set();
  /** Rows that were edited under a temporary key which another tab had already traded in. */
  strays = new Set();

  write(row) {
    this.rows.set(row.id, { ...row, version: ++this.clock });
    return this.rows.get(row.id);
  }

  apply({ id, kind, key, item, patch, base }) {
    if (this.keyByEdit.has(id)) return this.rows.get(this.keyByEdit.get(id));
    if (Object.values(patch).some(isBad)) return (this.refused.add(item.name), { errors: { '': 'Bad' } });
    if (kind !== 'add' && key < 0) this.strays.add((item ?? base).name);
    if (kind === 'update' && !this.rows.has(key)) return { errors: { '': 'Gone' } };
    if (kind === 'add') key = ++this.clock;
    this.keyByEdit.set(id, key);
    if (kind === 'remove') return void this.rows.delete(key);
    if (kind === 'add') this.applied.push(item.name);
    else this.applied.push(...Object.entries(patch).map(([field, value]) => `${item.name} ${field} ${value}`));
    return this.write({ ...this.rows.get(key), ...patch, id: key });
  }

  named(name) {
    return [...this.rows.values()].filter((row) => row.name === name);
  }
}

async function simulate(seed, hasLocks) {
  const random = randomOf(seed);
  const pick = (items) => items[Math.floor(random() * items.length)];
  jest.spyOn(Math, 'random').mockImplementation(random);
  setLocks(hasLocks ? webLocks() : undefined);
  const server = new Server();
  const storage = memoryStorage();
  const hasVersion = random() < 0.5;
  /** What the users last wanted of each row, by its name: some fields, or `null` for no row. */
  const wishes = new Map();
  const timesWished = new Map();
  /** Rows of which two parties wanted different things, so that no one outcome is right. */
  const contested = new Set();
  const faults = [];
  /** The last value that anyone typed into `shared`, by the row's name. It is NaN once undo has had its say. */
  const lastShared = new Map();
  let [isCalm, lives, values, downUntil] = [false, 0, 0, 0];

  const delay = () => (isCalm ? 5 : pick([0, 5, 50, 400, 400, 3000]));
  const happens = (chance) => !isCalm && random() < chance;
  const overNetwork = (work) =>
    new Promise((resolve, reject) => {
      if (happens(Date.now() < downUntil ? 1 : 0.1))
        return setTimeout(reject, delay(), new Error('The request was lost.'));
      if (happens(0.1)) setTimeout(work, 2 * delay());
      setTimeout(() => {
        const answer = structuredClone(work());
        if (!happens(0.15)) setTimeout(resolve, delay(), answer);
      }, delay());
    });
  const count = (what) => timesWished.set(what, (timesWished.get(what) ?? 0) + 1);

  const openTab = () =>
    inTab(() => {
      const field = `f${lives++}`;
      const app = new Bindable({ rows: [] });
      const list = collection(app, 'rows');
      const keep = setting('unsent', [], { storage: { ...storage }, onError: (error) => faults.push(error) });
      // Without locks a tab cannot tell that another is open, and could take over an edit that was just withdrawn there.
      if (!hasLocks) keep.subscribe(() => void Promise.resolve().then(() => keep.flush()));
      /** The keys of the rows that were edited here. A new row's copy that a poll brought is not one of them. */
      const edited = new Set();
      const box = outbox(list, {
        save: (edits) =>
          random() < 0.5
            ? overNetwork(() => edits.map((edit) => server.apply(edit)))
            : edits.map((edit) => overNetwork(() => server.apply(edit))),
        load: () => overNetwork(() => [...server.rows.values()]),
        version: hasVersion ? 'version' : undefined,
        timeout: 2000,
        keep,
      });
      onRows(list, (changes) => {
        for (const { kind, item, previous, isLoad } of changes) {
          if (kind === 'rekey' && edited.has(previous.id)) edited.add(item.id);
          if (isLoad || kind === 'move') continue;
          const { name } = item ?? previous;
          const isShared = [...(wishes.get(name)?.tabs ?? [])].some((other) => other !== field);
          const wish = wishes.get(name) ?? { fields: {}, tabs: new Set() };
          wish.tabs.add(field);
          wish.wasRemoved ||= !item;
          if (isShared && wish.wasRemoved) contested.add(name);
          // Until its reply comes, a new row may also be there as a poll brought it. This user has edited both.
          const twins = list.items.value.filter((row) => row.name === name).length + +!item > 1;
          if (twins && (item ?? previous).id === server.named(name)[0]?.id) contested.add(name);
          // Or has removed one of the two, which keeps the other.
          if (twins && !item) contested.add(name);
          wishes.set(name, Object.assign(wish, { isThere: !!item }));
          if (item?.shared !== previous?.shared) lastShared.set(name, NaN);
          if (item) wish.fields[field] = item[field];
          if (item) count(`${name} ${field} ${item[field]}`);
          if (kind === 'add') count(name);
          edited.add((item ?? previous).id);
        }
      });
      effect(() => {
        for (const row of list.items.value) {
          if (box.stateOf(row.id).value.status !== 'saved' || !edited.has(row.id) || contested.has(row.name)) continue;
          if (list.items.value.some((twin) => twin !== row && twin.name === row.name)) continue;
          const saved = server.rows.get(row.id);
          if (wishes.get(row.name).wasRemoved && !saved) continue;
          if (saved?.[field] !== row[field] || !saved) faults.push(['saved too soon', field, row, saved]);
        }
      });
      return { field, list, keep, box, history: undoable(app) };
    });
  const tabs = [openTab(), openTab()];

  function typeShared({ list }, id) {
    const row = list.item(id).value;
    if (!row) return;
    list.item(id).set('shared', ++values);
    lastShared.set(row.name, values);
    // The browser stores an edit, and tells the other tab, sooner than a user can get there.
    return spread(...tabs.map(({ keep }) => keep));
  }

  async function reopen(tab) {
    const unsaved = tab.list.items.value.filter(({ id }) => tab.box.stateOf(id).value.status !== 'saved');
    tab.close();
    tabs[tabs.indexOf(tab)] = openTab();
    await pass();
    // Whichever tab has taken over a row's edits shows that row.
    for (const { id, name } of unsaved) {
      if (contested.has(name) || wishes.get(name)?.isThere === false) continue;
      const isHidden = ({ list, box }) => box.stateOf(id).value.status !== 'saved' && !list.item(id).value;
      if (tabs.some(isHidden)) faults.push(['hidden after a reload', name]);
    }
  }

  const steps = [
    (tab, row) => row && typeShared(tab, row.id),
    () => happens(0.5) && (downUntil = Date.now() + 3000),
    // The user goes from one tab to the other, and types in the same place.
    async (tab, row) => {
      for (const each of row ? [tab, tabs.find((other) => other !== tab)] : []) {
        await typeShared(each, row.id);
        await pass(pick([1, 400]));
      }
    },
    async (tab, row) => {
      if (!row || !happens(0.3)) return;
      tab.list.remove(row.id);
      await pass(400);
      tab.history.undo();
      if (happens(0.5)) await reopen(tab);
    },
    ...Array(4).fill(({ list, field }, row) => row && list.item(row.id).set(field, happens(0.1) ? 'bad' : ++values)),
    ({ list, field }) => list.add({ id: -++values, name: `new ${values}`, [field]: values }),
    ({ list }, row) => row && happens(0.5) && list.remove(row.id),
    ({ history }) => history.undo(),
    ({ history }) => history.redo(),
    ({ box }) => void box.reload(),
    ({ box }) => void box.flush(),
    () => spread(...tabs.map(({ keep }) => keep)),
    (tab) => happens(0.5) && reopen(tab),
    ({ box }) => {
      const row = pick([...server.rows.values()]);
      if (!row) return;
      if (happens(0.2)) return void (contested.add(row.name), server.rows.delete(row.id));
      const written = server.write({ ...row, theirs: ++values });
      // Only a version can tell that a pushed row is late.
      if (hasVersion) setTimeout(() => box.receive([written]), delay());
    },
  ];
  for (let step = 0; step < 60; step++) {
    const tab = pick(tabs);
    await pick(steps)(tab, pick(tab.list.items.value));
    await pass(pick([1, 1, 20, 200, 1000]));
  }

  isCalm = true;
  for (let round = 0; round < 3; round++) {
    for (const wait of [1000, 1000, 1000, 1000, 40_000]) {
      await spread(...tabs.map(({ keep }) => keep));
      await pass(wait);
    }
    // The users give up what was refused.
    for (const { list, box, keep } of tabs) {
      for (const { key, item, base } of [...keep.value, ...list.items.value.map((item) => ({ key: item.id, item }))]) {
        if (box.stateOf(key).value.status !== 'refused') continue;
        wishes.delete((item ?? base).name);
        contested.add((item ?? base).name);
        box.discard(key);
      }
      void box.reload();
    }
  }
  await pass(1000);

  expect(faults).toEqual([]);
  for (const { list, box, keep } of tabs) {
    expect(list.items.value).toEqual([...server.rows.values()]);
    expect([box.unsent.value, box.error.value, keep.value]).toEqual([0, undefined, []]);
  }
  const judged = [...wishes].filter(([name]) => !contested.has(name) && (hasLocks || !server.strays.has(name)));
  for (const [name, { isThere, fields }] of judged) {
    const found = server.named(name).map((row) => Object.fromEntries(Object.keys(fields).map((f) => [f, row[f]])));
    expect({ name, found }).toEqual({ name, found: isThere ? [fields] : [] });
    // A refused edit that is mended is a new edit, with all of its fields.
    // Without locks, two tabs may hold one new row's edits under different keys.
    if (isThere && lastShared.get(name) && !server.refused.has(name) && (hasLocks || name.startsWith('row')))
      expect([name, server.named(name)[0].shared]).toEqual([name, lastShared.get(name)]);
    // Without locks, two tabs may each join a refused edit with the next, and that one is then sent under two IDs.
    if (!hasLocks && server.refused.has(name)) continue;
    for (const what of server.applied.filter((what) => what === name || what.startsWith(`${name} f`))) {
      const times = server.applied.filter((other) => other === what).length;
      expect([what, times <= timesWished.get(what)]).toEqual([what, true]);
    }
  }
  for (const tab of tabs) tab.close();
  jest.clearAllTimers();
  return judged.length;
}

afterEach(() => jest.restoreAllMocks());

test.each([
  ['with', true],
  ['without', false],
])(
  '%s Web Locks, pages and server end equal, and no edit is lost, repeated or called saved too soon',
  async (_, hasLocks) => {
    const seeds = process.env.SEED ? [Number(process.env.SEED)] : Array.from({ length: RUNS }, (_, seed) => seed);
    let judged = 0;
    for (const seed of seeds) {
      judged += await simulate(seed, hasLocks).catch((error) => {
        error.message = `SEED=${seed}\n${error.message}`;
        error.stack = `SEED=${seed}\n${error.stack}`;
        throw error;
      });
    }
    expect(judged).toBeGreaterThan(seeds.length);
  },
);
