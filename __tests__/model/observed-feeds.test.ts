import { batch, Bindable, bindable, collection, computed, effect, observe, undoable } from 'bindable-ts';
import { formModel } from 'bindable-ts/form';
import { persist } from 'bindable-ts/persist';
import * as z from 'zod';

class Visit {
  hours = 1;
  constructor(readonly id) {}
}

class Stop {
  nights = 1;
  tags = ['old'];
  visits = [new Visit(1)];
  constructor(public id) {}
  extend() {
    this.nights++;
  }
}

class Guide {
  name = 'Ada';
  languages = ['en'];
}

class Trip {
  name = 'a';
  guide = new Guide();
  stops = [new Stop(1), new Stop(2), new Stop(3)];
  get first() {
    return this.stops[0];
  }
}

const isTrapped = (object) => Object.values(Object.getOwnPropertyDescriptors(object)).some(({ get }) => get);
const idsOf = ({ stops }) => stops.map(({ id }) => id).join();

/** Undoes all steps, and returns what `look` gives after each. */
function undoAll(history, look) {
  const seen = [];
  while (history.canUndo.value) seen.push((history.undo(), look()));
  return seen;
}

describe.each([
  ['nothing else', () => {}],
  ['the row', (store) => store.bind('stops.0', () => {})],
  ['paths in the row', (store) => ['stops.0.nights', 'first.nights'].forEach((path) => store.bind(path, () => {}))],
  ['a list', (store) => collection(store, 'stops').item(1).bind('nights', Boolean)],
])('a row that is a class instance, with %s bound', (_, bindMore) => {
  function setUp() {
    const trip = new Trip();
    bindMore(observe(trip));
    return { trip, store: observe(trip), stop: trip.stops[0] };
  }

  test.each([
    ['its own method', ({ stop }) => stop.extend()],
    ['a method of its array', ({ stop }) => stop.tags.push('new')],
    ['an assignment to a row of its own', ({ stop }) => stop.visits[0].hours++],
    ['a write through the store', ({ store }) => store.set('stops.0.nights', 5)],
    ['a write through its item', ({ store }) => collection(store, 'stops').item(1).set('tags.1', 'new')],
    ['a write through its own store', ({ stop }) => observe(stop).set('tags.1', 'new')],
    ['a batch', ({ trip, stop }) => batch(() => (trip.stops.reverse(), stop.extend()))],
  ])('makes one step of %s', (_, change) => {
    const parts = setUp();
    const look = () => JSON.stringify(parts.trip);
    const history = undoable(parts.store);
    const before = look();
    change(parts);
    const after = look();
    expect(after).not.toBe(before);
    expect(undoAll(history, look)).toEqual([before]);
    history.redo();
    expect(look()).toBe(after);
  });

  test('makes a form dirty and has it checked once', () => {
    const { store, stop } = setUp();
    const seen = [];
    const form = formModel(store, {
      schema: z.object({ stops: z.array(z.object({ nights: z.number().max(2, 'too long') })) }),
      checks: { 'stops.*.nights': { run: (nights) => void seen.push(nights) } },
    });
    stop.extend();
    stop.extend();
    expect([form.dirty.value, form.valid.value, seen]).toEqual([true, false, [2]]);
    form.reset();
    expect([stop.nights, form.dirty.value]).toEqual([1, false]);
  });

  test('starts a save', async () => {
    const { store, stop } = setUp();
    let saving;
    const text = await new Promise<string>((resolve) => {
      const storage = { getItem: () => null, setItem: (_, text) => resolve(text), removeItem() {} };
      saving = persist(store, { key: 'trip', serializer: JSON, storage, debounce: 0 });
      stop.extend();
    });
    saving.unsubscribe();
    expect(JSON.parse(JSON.parse(text).data).stops[0].nights).toBe(2);
  });
});

describe('the item of a row that has instances as rows of its own', () => {
  test.each([
    ['an assignment to one of them', ({ stop }) => stop.visits[0].hours++],
    ['a method of the row', ({ stop }) => stop.extend()],
    ['a write through the item', ({ item }) => item.set('visits.0.hours', 5)],
    ['a write through the store', ({ trip }) => observe(trip).set('stops.0.visits.0.hours', 5)],
    [
      'a new array that the same batch reorders',
      ({ stop }) => batch(() => ((stop.visits = [...stop.visits, new Visit(2)]), stop.visits.unshift(new Visit(3)))),
    ],
    ['a batch', ({ stop }) => batch(() => (stop.visits.unshift(new Visit(2)), stop.visits[1].hours++))],
  ])('makes one step of %s, and a dirty form', (_, change) => {
    const trip = new Trip();
    const [stop, item] = [trip.first, collection(observe(trip), 'stops').item(1)];
    const look = () => JSON.stringify(trip);
    const [before, history, form] = [look(), undoable(item), formModel(item)];
    change({ trip, stop, item });
    expect(form.dirty.value).toBe(true);
    expect(undoAll(history, look)).toEqual([before]);
    expect(form.dirty.value).toBe(false);
  });

  test('follows the selection, and restores all when its history ends', () => {
    const trip = new Trip();
    const selected = new Bindable(1);
    const history = undoable(collection(observe(trip), 'stops').item(selected));
    const [first, second] = trip.stops.map(({ visits }) => visits[0]);
    selected.update(2);
    first.hours++;
    expect([history.canUndo.value, isTrapped(first)]).toEqual([false, false]);
    second.hours++;
    expect(undoAll(history, () => second.hours)).toEqual([1]);
    history.unsubscribe();
    expect(isTrapped(second)).toBe(false);
  });

  test('shows the instance that has taken the place of another', () => {
    const trip = new Trip();
    const seen = [];
    collection(observe(trip), 'stops')
      .item(1)
      .bind('visits.0', ({ id }) => seen.push(id));
    trip.first.visits.unshift(new Visit(2));
    trip.first.visits[0] = new Visit(3);
    expect(seen).toEqual([1, 2, 3]);
  });

  test('has an item for each of those, whose history hears its row', () => {
    const trip = new Trip();
    const history = undoable(collection(collection(observe(trip), 'stops').item(1), 'visits').item(1));
    trip.first.visits[0].hours++;
    expect(undoAll(history, () => trip.first.visits[0].hours)).toEqual([1]);
  });
});

describe('a row that is a class instance, saved as JSON', () => {
  function errorsAfter(change, serializer = JSON) {
    const [trip, errors] = [new Trip(), []];
    const storage = { getItem: () => null, setItem() {}, removeItem() {} };
    const saving = persist(observe(trip), { key: 'trip', serializer, storage, onError: (error) => errors.push(error) });
    change(trip);
    saving.unsubscribe();
    return errors.map(({ message }) => message);
  }

  test.each([
    ['push', (trip) => (trip.stops.push(new Stop(4)), trip.stops.push(new Stop(5)))],
    ['a new array', (trip) => (trip.stops = [...trip.stops, new Stop(4)])],
  ])('is reported once if it is added by %s, as it would not come back as one', (_, change) => {
    expect(errorsAfter(change)).toEqual([expect.stringMatching(/stops.*parse/)]);
    expect(errorsAfter(change, { stringify: JSON.stringify, parse: JSON.parse } as JSON)).toEqual([]);
  });

  test('is not reported if it is only edited, moved or removed', () => {
    const change = (trip) => (trip.first.extend(), trip.stops.reverse(), (trip.stops = trip.stops.slice(1)));
    expect(errorsAfter(change)).toEqual([]);
  });
});

describe('a history of an observed object', () => {
  test('changes nothing about what bindings, effects and computeds hear', () => {
    const trip = new Trip();
    const store = observe(trip);
    const heard = jest.fn();
    for (const view of [store, store.at('stops')]) {
      undoable(view);
      view.subscribe(heard);
      view.onChange(heard);
      effect(() => void heard(view.value));
      computed(() => heard(view.value)).subscribe(() => {});
    }
    store.bind('guide.name', () => {});
    heard.mockClear();
    trip.stops[0].extend();
    trip.guide.name = 'Bo';
    expect(heard).not.toHaveBeenCalled();
  });

  test('follows rows that come and go, and restores all when it ends', () => {
    const trip = new Trip();
    observe(trip).subscribe(() => {});
    const history = undoable(observe(trip));
    const [gone, added] = [trip.stops[0], new Stop(4)];
    trip.stops = [added];
    history.clear();
    gone.extend();
    expect([history.canUndo.value, isTrapped(gone)]).toEqual([false, false]);
    added.extend();
    expect(history.canUndo.value).toBe(true);
    history.unsubscribe();
    expect([added, added.tags, added.visits[0]].filter(isTrapped)).toEqual([]);
  });

  test('takes a row’s change in a load as no step', () => {
    const trip = new Trip();
    const history = undoable(observe(trip));
    batch(() => trip.stops[0].extend(), { load: true });
    expect(history.canUndo.value).toBe(false);
  });

  test('hears a @bindable accessor of a row', () => {
    class Task {
      @bindable accessor isDone = false;
    }
    const model = { tasks: [new Task()] };
    const history = undoable(observe(model));
    model.tasks[0].isDone = true;
    expect(undoAll(history, () => model.tasks[0].isDone)).toEqual([false]);
  });

  test('does not follow a row back to its parent', () => {
    const trip = new Trip();
    for (const stop of trip.stops) Object.assign(stop, { trip });
    const [whole, ofStops, ofStop] = [observe(trip), observe(trip).at('stops'), observe(trip.first)].map((view) =>
      undoable(view),
    );
    trip.name = 'b';
    expect([ofStops.canUndo.value, ofStop.canUndo.value]).toEqual([false, false]);
    trip.first.extend();
    expect(undoAll(whole, () => trip.name + trip.first.nights)).toEqual(['b1', 'a1']);
  });

  test.each([
    ['an instance', () => new Stop(1)],
    ['a plain object', () => ({ id: 1, nights: 1, tags: [] })],
  ])('hears %s that also lies at an omitted path', (_, makeRow) => {
    const row = makeRow();
    const model = { picked: [row], markers: [new Guide()], plan: { stops: [row] } };
    const history = undoable(observe(model), { omit: ['picked', 'markers', 'plan.stops.*.tags'] });
    row.tags.push('new');
    expect([history.canUndo.value, isTrapped(model.markers[0])]).toEqual([false, false]);
    model.picked = [];
    model.picked.push(row);
    row.nights++;
    expect(undoAll(history, () => row.nights)).toEqual([1]);
  });

  test('leaves an instance in a field as it is, since that may be a service', () => {
    const trip = new Trip();
    undoable(observe(trip));
    expect(isTrapped(trip.guide)).toBe(false);
  });

  test('hears what bindings show of an instance in a field, once', () => {
    const trip = new Trip();
    const history = undoable(observe(trip));
    for (const path of ['guide', 'guide.name', 'guide.languages', 'guide.languages.length'] as const)
      observe(trip).bind(path, () => {});
    trip.guide.name = 'Bo';
    trip.guide.languages.push('fr');
    observe(trip).set('guide.name', 'Cy');
    const look = () => `${trip.guide.name} ${trip.guide.languages}`;
    expect(undoAll(history, look)).toEqual(['Bo en,fr', 'Bo en', 'Ada en']);
  });
});

describe.each([
  ['a list', (store) => collection(store, 'stops').keys.subscribe(() => {})],
  ['no list', () => {}],
])('a step that leaves two rows with one key, with %s', (_, bindMore) => {
  test.each([
    ['a swap', (rows) => ([rows[0], rows[1]] = [rows[1], rows[0]]), '2,1,3'],
    ['a rotation', (rows) => ([rows[0], rows[1], rows[2]] = [rows[1], rows[2], rows[0]]), '2,3,1'],
  ])('joins the next in %s', (_, move, moved) => {
    const trip = new Trip();
    const history = undoable(observe(trip));
    bindMore(observe(trip));
    trip.name = 'b';
    move(trip.stops);
    trip.name = 'c';
    const look = () => `${trip.name} ${idsOf(trip)}`;
    expect(undoAll(history, look)).toEqual([`b ${moved}`, 'b 1,2,3', 'a 1,2,3']);
    history.redo();
    history.redo();
    expect(look()).toBe(`b ${moved}`);
  });
});

describe('the steps of an observed array', () => {
  test.each([
    ['a row is added before it is removed', (rows) => (rows.push(rows[0]), rows.shift()), ['1,2,3']],
    ['two rows trade keys', ([a, b]) => ([a.id, b.id] = [b.id, a.id]), ['1,2,3']],
    ['no key is doubled', (rows) => ((rows[0] = new Stop(4)), (rows[1] = new Stop(1))), ['4,2,3', '1,2,3']],
  ])('never stop at a doubled key when %s', (_, change, states) => {
    const trip = new Trip();
    const history = undoable(observe(trip));
    change(trip.stops);
    expect(undoAll(history, () => idsOf(trip))).toEqual(states);
  });

  test('keep a swap that is made in a group', () => {
    const trip = new Trip();
    const history = undoable(observe(trip));
    const group = history.group();
    [trip.stops[0], trip.stops[1]] = [trip.stops[1], trip.stops[0]];
    group.commit();
    expect(undoAll(history, () => idsOf(trip))).toEqual(['1,2,3']);
  });

  test('stay apart if two rows keep one key beyond the job', async () => {
    const trip = new Trip();
    const history = undoable(observe(trip));
    trip.stops.push(new Stop(1));
    await Promise.resolve();
    trip.name = 'b';
    expect(undoAll(history, () => idsOf(trip))).toEqual(['1,2,3,1', '1,2,3']);
  });
});
