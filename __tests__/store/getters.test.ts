// Getters of the objects that a store holds.

import { Bindable, batch, computed, effect } from 'bindable-ts';
import fc from 'fast-check';
import { survivors } from '../support/gc';
import { changesOf, thrownBy, valuesAt } from '../support/helpers';

class Cart {
  count = 3;
  note = '';
  constructor(rate) {
    Object.defineProperty(this, 'rate', { value: rate });
  }
  get total() {
    return this.count * this.rate.value;
  }
  get summary() {
    return { total: this.total };
  }
  set budget(amount) {
    this.count = amount / this.rate.value;
  }
}

class Todos {
  items = [{ done: false }, { done: true }];
  get open() {
    return this.items.filter((item) => !item.done);
  }
}

/** Each way to follow a path. It returns the values that it gets after the first. */
const FOLLOWERS = {
  'a callback': (store, path) => valuesAt(store, path),
  'a view': (store, path) => valuesAt(store.at(path)),
  'a target'(store, path) {
    const values = [];
    store.bind(path, Object.defineProperty(values, 'last', { set: values.push }), 'last', { immediate: false });
    return values;
  },
  'an effect'(store, path) {
    const values = [];
    effect(() => void values.push(store.get(path)));
    values.length = 0;
    return values;
  },
  'a computed': (store, path) => valuesAt(computed(() => store.get(path))),
};

/** A plain object with the getters of a cart. */
const plainCart = (rate) => ({
  get total() {
    return 3 * rate.value;
  },
  get summary() {
    return { total: this.total };
  },
});

describe.each(Object.entries(FOLLOWERS))('%s', (_, follow) => {
  test.each(['cart.total', 'cart.summary.total'])('on %s of a plain object follows another store', (path) => {
    const rate = new Bindable(2);
    const values = follow(new Bindable({ cart: plainCart(rate) }), path);
    rate.update(10);
    rate.update(1);
    expect(values).toEqual([30, 3]);
  });

  test.each([
    ['cart', 'cart.total'],
    ['cart', 'cart.summary.total'],
    ['', 'cart.total'],
    ['', 'cart.summary.total'],
  ])('follows the getter of a plain object that replaces %p and gives %s the same value', (replaced, path) => {
    const [first, second] = [new Bindable(2), new Bindable(2)];
    const app = new Bindable({ cart: { total: 6, summary: { total: 6 } } });
    const values = follow(app, path);
    const replace = (cart) => app.set(replaced, replaced ? cart : { cart });
    replace(plainCart(first));
    first.update(10);
    first.update(2);
    replace(plainCart(second));
    first.update(7);
    second.update(1);
    expect(values).toEqual([30, 6, 3]);
  });

  test.each(['cart.total', 'cart.summary.total'])('on %s follows a field and another store, and no more', (path) => {
    const rate = new Bindable(2);
    const app = new Bindable({ cart: new Cart(rate), other: 0 });
    const values = follow(app, path);
    app.set('cart.count', 4);
    rate.update(10);
    app.set('cart.note', 'gift');
    app.set('other', 1);
    batch(() => (rate.update(5), app.set('cart.count', 8)));
    batch(() => (rate.update(1), app.set('cart.count', 2)));
    expect(values).toEqual([8, 40, 2]);
  });

  test('follows a store that is held in a store, and a computed that a getter reads', () => {
    const base = new Bindable(1);
    const app = new Bindable({ base, cart: new Cart(computed(() => base.value * 2)) });
    const lists = [follow(app, 'base.value'), follow(app, 'cart.total')];
    base.update(5);
    expect(lists).toEqual([[5], [30]]);
  });

  test('follows the instance that takes the place of another, and lets go of the old one’s inputs', () => {
    const [first, second] = [new Bindable(2), new Bindable(10)];
    const app = new Bindable({ cart: new Cart(first) });
    const values = follow(app, 'cart.total');
    app.set('cart', new Cart(second));
    first.update(3);
    second.update(20);
    app.set('cart', { total: 1 });
    second.update(30);
    expect(values).toEqual([30, 60, 1]);
  });

  test('follows the branch that a getter takes', () => {
    const [useLeft, left, right] = [new Bindable(true), new Bindable('l'), new Bindable('r')];
    class Choice {
      get picked() {
        return (useLeft.value ? left : right).value;
      }
    }
    const values = follow(new Bindable(new Choice()), 'picked');
    right.update('r2');
    useLeft.update(false);
    left.update('l2');
    right.update('r3');
    expect(values).toEqual(['r2', 'r3']);
  });

  test('of a getter that makes a new array runs once for a change, and never for a read or a write elsewhere', () => {
    const app = new Bindable({ todos: new Todos(), other: 0 });
    const values = follow(app, 'todos.open');
    app.get('todos.open');
    app.set('other', 1);
    new Bindable(0).update(1);
    expect(values).toEqual([]);
    app.set('todos.items.1.done', false);
    expect(values.map((open) => open.length)).toEqual([2]);
  });

  test('of a getter that throws reports the error once, and recovers', () => {
    const rate = new Bindable(2);
    const checked = computed(() => rate.value || JSON.parse('no rate'));
    const values = follow(new Bindable(new Cart(checked)), 'total');
    expect(thrownBy(() => rate.update(0)).name).toBe('SyntaxError');
    rate.update(4);
    expect(values).toEqual([12]);
  });
});

test('all ways to follow a getter get the same values, whatever is written and read', () => {
  const step = fc.tuple(fc.constantFrom('rate', 'count', 'replace', 'read'), fc.integer({ min: 1, max: 3 }));
  const property = fc.property(fc.array(fc.array(step, { maxLength: 3 })), (batches) => {
    const rate = new Bindable(1);
    const app = new Bindable({ cart: new Cart(rate) });
    const unbound = computed(() => app.get('cart.total'));
    const lists = Object.values(FOLLOWERS).map((follow) => follow(app, 'cart.total'));
    const actions = {
      rate: (n) => rate.update(n),
      count: (n) => app.set('cart.count', n),
      replace: () => app.set('cart', new Cart(rate)),
      read: () => unbound.value,
    };
    const totals = [3];
    for (const steps of batches) {
      batch(() => steps.forEach(([name, n]) => actions[name](n)));
      const { total } = app.value.cart;
      if (total !== totals.at(-1)) totals.push(total);
      expect(unbound.value).toBe(total);
    }
    for (const values of lists) expect([...values]).toEqual(totals.slice(1));
  });
  fc.assert(property, { seed: 10, numRuns: 200 });
});

test('onChange lists what another store changes in a getter', () => {
  const rate = new Bindable(2);
  const lists = changesOf(new Bindable(new Cart(rate)).at('total'));
  rate.update(10);
  expect(lists).toEqual([[{ kind: 'set', path: [], value: 30, previous: 6 }]]);
});

describe('what a getter or setter reads is no input of an effect that', () => {
  test.each([
    ['sets a field', (app) => app.set('cart.count', 1)],
    ['calls a setter', (app) => app.set('cart.budget', 2)],
    ['modifies a field', (app) => app.modify('cart.count', () => 1)],
    ['modifies below a getter', (app) => app.modify('cart.summary.total', (total) => total)],
    ['deletes a field', (app) => app.delete('cart.note')],
    ['notifies', (app) => app.notify('cart')],
    ['replaces the instance', (app, rate) => app.set('cart', new Cart(rate))],
    ['replaces the whole value', (app, rate) => app.update({ cart: new Cart(rate) })],
    ['writes in a batch', (app) => batch(() => app.set('cart.count', 1))],
    ['writes to what the getter reads', (_, rate) => rate.update(7)],
    ['binds the getter', (app) => app.bind('cart.total', () => {})],
  ])('%s', (_, write) => {
    const rate = new Bindable(2);
    const app = new Bindable({ cart: new Cart(rate) });
    const totals = valuesAt(app, 'cart.total');
    const run = jest.fn(() => void write(app, rate));
    effect(run);
    app.set('cart.count', 5);
    rate.update(3);
    expect([run.mock.calls.length, totals.at(-1)]).toEqual([1, 15]);
  });
});

describe('a getter that makes a new array', () => {
  test.each([
    ['an effect', (todos, view) => effect(() => view.set('shown', todos.get('open')))],
    ['an effect with an owner', (todos, view) => effect(() => view.set('shown', todos.get('open')), { owner: view })],
    ['a binding', (todos, view) => todos.bind('open', view, 'shown')],
    ['a computed', (todos, view) => computed(() => todos.get('open')).bind('', view, 'shown')],
    [
      'a computed with an owner',
      (todos, view) => computed(() => todos.get('open'), { owner: view }).bind('', view, 'shown'),
    ],
  ])('is no loop for %s that writes it to a store', (_, connect) => {
    const [todos, view] = [new Bindable(new Todos()), new Bindable({ shown: [] })];
    const shown = valuesAt(view, 'shown');
    connect(todos, view);
    todos.set('items.1.done', false);
    expect(shown.map((open) => open.length)).toEqual([1, 2]);
  });

  test('is no loop when it is copied to another part of its own store', () => {
    const app = new Bindable({ todos: new Todos(), shown: [] });
    const shown = valuesAt(app, 'shown');
    effect(() => app.set('shown', app.get('todos.open')));
    app.set('todos.items.1.done', false);
    expect(shown.map((open) => open.length)).toEqual([1, 2]);
  });

  test.each([
    ['an effect', (todos) => effect(() => todos.set('shown', todos.get('open')))],
    ['a binding', (todos) => todos.bind('open', todos, 'shown')],
  ])('is no loop when %s copies it to a field of its own instance', (_, connect) => {
    const todos = new Bindable(Object.assign(new Todos(), { shown: [] }));
    connect(todos);
    todos.set('items.1.done', false);
    expect(todos.get('shown')).toHaveLength(2);
  });

  test('leaves an unbound computed as it is until the instance changes', () => {
    const todos = new Bindable(new Todos());
    const open = computed(() => todos.get('open'));
    const first = open.value;
    new Bindable(0).update(1);
    expect(open.value).toBe(first);
    todos.set('items.1.done', false);
    expect(open.value).toHaveLength(2);
  });
});

test('the store that a getter reads does not keep the getter’s store once that is unbound', async () => {
  const rate = new Bindable(2);
  const alive = await survivors(() => {
    const cart = new Cart(rate);
    const store = new Bindable(cart);
    store.bind('total', () => {}).unsubscribe();
    effect(() => void store.get('summary.total')).unsubscribe();
    store.get('total');
    return cart;
  });
  expect([alive, rate.value]).toEqual([0, 2]);
});

test('an observer that sets itself off can still replace an empty object with an empty array', () => {
  const store = new Bindable(Object.assign(new (class Model {})(), { v: 0 }));
  store.bind('v', (v) => {
    if (v && !Array.isArray(v)) store.set('v', typeof v !== 'number' ? [] : v < 4 ? v + 1 : {});
  });
  store.set('v', 1);
  expect(store.get('v')).toEqual([]);
});
