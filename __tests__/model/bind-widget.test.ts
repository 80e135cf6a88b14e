import { batch, Bindable, bindWidget, collection, computed, draft, observe, scope, undoable } from 'bindable-ts';
import { Subject } from 'rxjs';
import { collect, survivors } from '../support/gc';
import { changesOf, expectCode, raise, thrownBy, valuesAt } from '../support/helpers';

/** A widget that tidies what it is shown, and reports that at once, or when `report` is called. */
function makeWidget({ tidy = (value) => value, reportsSets = true } = {}) {
  const widget = {
    value: undefined,
    sets: [],
    listeners: new Set(),
    report: () => widget.listeners.forEach((listener) => listener()),
    edit: (value) => ((widget.value = value), widget.report()),
    show(value) {
      widget.sets.push(value);
      widget.value = tidy(value);
      if (reportsSets) widget.report();
    },
  };
  return widget;
}

const ACCESS = {
  get: (widget) => widget.value,
  set: (widget, value) => widget.show(value),
  listen: (widget, changed) => (widget.listeners.add(changed), () => widget.listeners.delete(changed)),
};

function bound(value, habits = {}, options = {}) {
  const [store, widget] = [new Bindable({ value }), makeWidget(habits)];
  const writes = changesOf(store);
  return { store, widget, writes, binding: bindWidget(store, 'value', widget, { ...ACCESS, ...options }) };
}

test('the store wins at the start, and then each side follows the other', () => {
  const { store, widget } = bound(1);
  store.set('value', 2);
  widget.edit(3);
  expect([store.get('value'), widget.sets]).toEqual([3, [1, 2]]);
});

test('a property and events bind an EventTarget, to a path or to a whole store', () => {
  const [store, target] = [new Bindable('a'), Object.assign(new EventTarget(), { model: { text: '' } })];
  const binding = bindWidget(store, target, { property: 'model.text', event: ['input', 'change'] });
  const edit = (text, type) => ((target.model = { text }), target.dispatchEvent(new Event(type)), store.value);
  expect(target.model.text).toBe('a');
  expect([edit('b', 'input'), edit('c', 'change'), edit('d', 'click')]).toEqual(['b', 'c', 'c']);
  binding.unsubscribe();
  expect(edit('e', 'input')).toBe('c');
});

describe('an echo', () => {
  test.each([true, false])('is not written back, when the widget rounds and reports at once: %p', (reportsSets) => {
    const { store, widget, writes } = bound(1.4, { tidy: Math.round, reportsSets });
    widget.report();
    store.set('value', 2.6);
    widget.report();
    widget.report();
    expect([store.get('value'), widget.value, writes.length]).toEqual([2.6, 3, 1]);
  });

  test('is an edit once another value has been reported', () => {
    const { store, widget } = bound(1.4, { tidy: Math.round });
    const seen = valuesAt(store, 'value');
    [5, 1].forEach(widget.edit);
    expect(seen).toEqual([5, 1]);
  });

  class Point {
    constructor(x) {
      this.x = x;
    }
  }
  test.each([
    ['an object', (n) => ({ deep: [{ n }] })],
    ['a Date', (n) => new Date(n)],
    ['a Map', (n) => new Map([['n', n]])],
    ['a Set', (n) => new Set([n])],
    ['an instance', (n) => new Point(n)],
    ['a typed array', (n) => Uint8Array.of(n)],
  ])('is known by its content when it is %s', (_, make) => {
    const { store, widget, writes } = bound(make(0), { tidy: () => make(1) });
    widget.edit(make(1));
    expect(writes).toEqual([]);
    widget.edit(make(2));
    expect([store.get('value'), widget.sets.length]).toEqual([make(2), 1]);
  });

  test.each([
    [[], 0],
    [[], {}],
    [[[1], 2], [[1, 2]]],
    [{ a: undefined }, {}],
    [null, undefined],
    [new WeakSet(), new WeakSet()],
    [/a/, /b/],
  ])('of %p is not taken for %p', (shown, edited) => {
    const { widget, writes } = bound(shown);
    widget.edit(edited);
    expect(writes.length).toBe(1);
  });

  test('may hold itself', () => {
    const node = { name: 'a' };
    node.self = node;
    const { widget, writes } = bound(node);
    widget.report();
    expect(writes).toEqual([]);
  });

  test('is told by equals, if that is given', () => {
    const { store, widget } = bound(1, {}, { equals: (a, b) => Math.abs(a - b) < 1 });
    const seen = valuesAt(store, 'value');
    [1.6, 2.2].forEach(widget.edit);
    store.set('value', 2.3);
    expect([seen, widget.sets]).toEqual([[2.2, 2.3], [1]]);
  });
});

test('a widget that takes a value late ends with the last one, and writes nothing', () => {
  const pending = [];
  const { store, widget, writes } = bound({ n: 0 }, {}, { set: (_, value) => pending.push(value) });
  widget.edit(pending.pop());
  store.set('value', { n: 1 });
  store.set('value', { n: 0 });
  expect(pending).toEqual([{ n: 1 }, { n: 0 }]);
  store.set('value', { n: 2 });
  widget.edit({ ...pending.pop() });
  expect(writes.length).toBe(3);
});

describe('a value that the widget changes in place', () => {
  test.each([
    ['an array', () => [1], (value) => value.push(2)],
    ['a Date', () => new Date(0), (value) => value.setTime(+value + 1)],
    ['a Date in an array', () => [new Date(0)], ([date]) => date.setTime(+date + 1)],
  ])('is an edit each time, and changes no earlier value, when it is %s', (_, make, change) => {
    const { store, widget } = bound(make());
    const history = undoable(store, { mergeWithin: 0 });
    const expected = make();
    for (let i = 0; i < 2; i++) {
      [widget.value, expected].forEach((value) => change(value));
      widget.report();
      expect(store.get('value')).toEqual(expected);
    }
    while (history.canUndo.value) history.undo();
    expect([store.get('value'), widget.value]).toEqual([make(), make()]);
  });

  test.each([undefined, (a, b) => a.fill.red === b.fill.red])('is copied if it is an object (equals: %p)', (equals) => {
    const own = { fill: { red: 0 } };
    const { store, widget } = bound({ fill: { red: 0 } }, { tidy: () => own }, { equals });
    const [reds, values] = [valuesAt(store, 'value.fill.red'), valuesAt(store, 'value')];
    for (own.fill.red of [1, 2]) widget.report();
    expect([reds, values]).toEqual([
      [1, 2],
      [{ fill: { red: 1 } }, { fill: { red: 2 } }],
    ]);
  });
});

test('the options of a picker keep their identity both ways', () => {
  const options = [{ id: 1 }, { id: 2 }];
  const [one, many] = [bound(options[0]), bound([options[0]])];
  expect([one.widget.value, many.widget.value[0]].map((shown) => shown === options[0])).toEqual([true, true]);
  one.widget.edit(options[1]);
  many.widget.value.push(options[1]);
  many.widget.report();
  expect([one.store.get('value'), many.store.get('value.1')].map((got) => got === options[1])).toEqual([true, true]);
});

test('a change in place in the store is shown', () => {
  const { store, widget } = bound([1]);
  store.get('value').push(2);
  store.notify('value');
  expect(widget.value).toEqual([1, 2]);
});

describe('the widget shows', () => {
  const guarded = (source, set) => {
    const widget = makeWidget();
    bindWidget(
      computed(() => source.value, { set }),
      widget,
      ACCESS,
    );
    return widget;
  };

  test('a correction, also one that leaves the store as it was', () => {
    const source = new Bindable(5);
    const widget = guarded(source, (n) => source.update(Math.min(n, 10)));
    expect([20, 30].map((n) => (widget.edit(n), widget.value))).toEqual([10, 10]);
  });

  test('an observer’s correction', () => {
    const { store, widget } = bound(10);
    store.bind('value', (n) => n > 10 && store.set('value', 10));
    widget.edit(20);
    expect([widget.value, store.get('value')]).toEqual([10, 10]);
  });

  test('a refusal, whose error goes to the reporter', () => {
    const widget = guarded(new Bindable(5), raise('refused'));
    expect([thrownBy(() => widget.edit(6)), thrownBy(() => widget.edit(6)), widget.value]).toEqual([
      'refused',
      'refused',
      5,
    ]);
  });

  test('a refusal, whose error goes to onError', () => {
    class Model {
      get n() {
        return 5;
      }
      set n(_) {
        throw 'refused';
      }
    }
    const [onError, widget] = [jest.fn(), makeWidget()];
    bindWidget(new Bindable(new Model(), { onError }), 'n', widget, ACCESS);
    widget.edit(6);
    expect([onError.mock.calls, widget.value]).toEqual([[['refused']], 5]);
  });
});

test('two widgets that round differently come to rest', () => {
  const { store, widget, writes } = bound(0, { tidy: Math.floor });
  const other = makeWidget({ tidy: Math.ceil });
  bindWidget(store, 'value', other, ACCESS);
  widget.edit(1.5);
  expect([store.get('value'), other.value, writes.length]).toEqual([1.5, 2, 1]);
});

test('an empty store waits, and a listener that is called at once writes nothing', () => {
  const [store, widget] = [new Bindable(), makeWidget()];
  bindWidget(store, widget, { ...ACCESS, listen: (widget, changed) => (changed(), ACCESS.listen(widget, changed)) });
  expect([store.hasValue, widget.sets]).toEqual([false, []]);
  widget.edit(1);
  expect(store.value).toBe(1);
});

test('edits inside a batch are written, and the last write is shown', () => {
  const { store, widget } = bound(0);
  batch(() => (widget.edit(1), widget.edit(2)));
  expect([store.get('value'), widget.sets]).toEqual([2, [0]]);
  batch(() => (widget.edit(3), store.set('value', 2)));
  expect(widget.value).toBe(2);
});

test.each([
  ['an observed object', (value) => observe(value)],
  ['a draft', (value) => draft(new Bindable(value))],
  ['an item', (value) => collection(new Bindable([value]), '').item(1)],
])('it works on %s', (_, make) => {
  const [store, widget] = [make({ id: 1, n: 1 }), makeWidget()];
  bindWidget(store, 'n', widget, ACCESS);
  store.set('n', 2);
  widget.edit(3);
  expect([widget.sets, store.get('n')]).toEqual([[1, 2], 3]);
});

test.each([
  ['after', (turn, report) => (turn(), report())],
  ['in one batch with', (turn, report) => batch(() => (turn(), report()))],
])('an edit that is reported %s a turn to a record with the same value does not land on that', (_, order) => {
  const app = new Bindable({ rows: [1, 2].map((id) => ({ id, note: '' })), selected: 1 });
  const widget = makeWidget();
  bindWidget(collection(app, 'rows').item(app.at('selected')), 'note', widget, ACCESS);
  widget.value = 'for the first';
  order(() => app.set('selected', 2), widget.report);
  expect([app.get('rows.1.note'), widget.value]).toEqual(['', '']);
  widget.edit('for the second');
  expect(app.get('rows').map((row) => row.note)).toEqual(['', 'for the second']);
});

describe('its end', () => {
  test('comes by unsubscribe, a signal or a scope, and removes the listener', async () => {
    const controller = new AbortController();
    const all = [bound(0), bound(0, {}, { signal: controller.signal }), bound(0, {}, { signal: AbortSignal.abort() })];
    const around = scope(() => void all.push(bound(0)));
    await collect();
    all[0].binding.unsubscribe();
    controller.abort();
    around.unsubscribe();
    expect(all.map(({ binding, widget }) => [binding.closed, widget.listeners.size])).toEqual(Array(4).fill([true, 0]));
  });

  test('ends a subscription that listen returned, and silences a listener that cannot be removed', () => {
    const subject = new Subject();
    bound(0, {}, { listen: (_, changed) => subject.subscribe(changed) }).binding.unsubscribe();
    const { binding, widget, writes } = bound(0, {}, { listen: (widget, changed) => widget.listeners.add(changed) });
    binding.unsubscribe();
    widget.edit(1);
    expect([subject.observed, writes]).toEqual([false, []]);
  });

  test.each(['get', 'set', 'listen'])('comes at once if %s throws at the start', (name) => {
    const [store, widget] = [new Bindable(0), makeWidget()];
    expect(thrownBy(() => bindWidget(store, widget, { ...ACCESS, [name]: raise(name) }))).toBe(name);
    store.update(1);
    expect([widget.sets.includes(1), widget.listeners.size]).toEqual([false, 0]);
  });

  test('does not come with a later error of set', () => {
    const { store, widget } = bound(0, { tidy: (n) => (n === 1 ? raise('set')() : n) });
    expect(thrownBy(() => store.set('value', 1))).toBe('set');
    widget.edit(2);
    expect(store.get('value')).toBe(2);
  });
});

test('the widget is held weakly, though the functions refer to it', async () => {
  const app = new Bindable({ rows: [{ id: 1, n: 0 }], selected: 1 });
  const selected = collection(app, 'rows').item(app.at('selected'));
  const bind = (index) => {
    const widget = makeWidget();
    bindWidget(index % 2 ? selected : app.at('rows.0'), 'n', widget, {
      get: () => widget.value,
      set: (_, n) => widget.show(n),
      listen: (_, changed) => ACCESS.listen(widget, changed),
    });
    return widget;
  };
  const kept = bind(1);
  expect(await survivors(bind, 100)).toBe(0);
  selected.set('n', 1);
  expect(kept.value).toBe(1);
});

test.each([
  ['no options', undefined],
  ['no way to read', { event: 'input' }],
  ['no set', { get: ACCESS.get, event: 'input' }],
  ['no way to listen', { property: 'value' }],
  ['a property and get', { property: 'value', get: ACCESS.get, event: 'input' }],
  ['an event and listen', { property: 'value', event: 'input', listen: ACCESS.listen }],
  ['a property with no parent', { property: 'model.text', event: 'input' }],
  ['an empty property', { property: [], event: 'input' }],
  ['an empty list of events', { property: 'value', event: [] }],
  ['a wrong equals', { property: 'value', event: 'input', equals: true }],
])('%s is rejected, and changes nothing', (_, options) => {
  const target = Object.assign(new EventTarget(), { value: 'own' });
  expectCode('INVALID_ARGUMENT', () => bindWidget(new Bindable({ a: '' }), 'a', target, options));
  expect(target.value).toBe('own');
});

test('a wrong store, path or widget is rejected', () => {
  const store = new Bindable({ a: '' });
  expectCode('INVALID_ARGUMENT', () => bindWidget({}, makeWidget(), ACCESS), 'a Bindable');
  expectCode('INVALID_ARGUMENT', () => bindWidget(computed(Date.now), makeWidget(), ACCESS), 'written to');
  expectCode('INVALID_PATH', () => bindWidget(store, 'a..b', makeWidget(), ACCESS));
  expectCode('INVALID_PATH', () => bindWidget(store, 'a', makeWidget(), { property: '__proto__', event: 'a' }));
  expectCode('INVALID_TARGET', () => bindWidget(store, 'a', null, ACCESS), 'null');
  expectCode('INVALID_ARGUMENT', () => bindWidget(store, 'a', {}, { property: 'a', event: 'a' }), 'listen');
});
