import { Bindable, batch, computed, effect, observe, undoable } from 'bindable-ts';
import { nextTask, survivors } from '../support/gc';
import { changesOf, valuesAt } from '../support/helpers';

class Person {
  #age = 36;
  #office = { floor: 1 };
  first = 'Ada';
  last = 'Lovelace';
  isFormal = false;
  unread = 0;
  address = { city: 'London', geo: { lat: 51 } };
  todos = [{ done: false }, { done: true }];
  shown = [];
  get age() {
    return this.#age;
  }
  set age(years) {
    this.#age = years;
  }
  get office() {
    return this.#office;
  }
  get name() {
    return this.isFormal ? this.last : this.first;
  }
  get title() {
    return `${this.name}, ${this.#age}`;
  }
  get lat() {
    return this.address.geo.lat;
  }
  get floor() {
    return this.office.floor;
  }
  get open() {
    return this.todos.filter((todo) => !todo.done);
  }
  birthday() {
    this.#age++;
  }
}

const trapped = (object) => Object.getOwnPropertyNames(object).filter((key) => object.__lookupGetter__(key));

/** The three ways to follow a path. Each gives the list of the values that it gets after the first. */
const FOLLOWERS = [
  ['a binding', valuesAt],
  [
    'an effect',
    (store, path) => {
      const seen = [];
      effect(() => void seen.push(store.get(path)));
      seen.length = 0;
      return seen;
    },
  ],
  ['a bound computed', (store, path) => valuesAt(computed(() => store.get(path)))],
];

describe.each(FOLLOWERS)('%s on a getter', (_, follow) => {
  let person, model;
  beforeEach(() => (model = observe((person = new Person()))));

  test('follows the properties that it reads, on whichever branch it takes', () => {
    const seen = follow(model, 'name');
    person.last = 'King';
    person.first = 'Augusta';
    person.isFormal = true;
    person.last = 'Byron';
    batch(() => ((person.isFormal = false), (person.first = 'A')));
    expect(seen).toEqual(['Augusta', 'King', 'Byron', 'A']);
  });

  test('follows other getters, and setters of #private fields', () => {
    const [titles, floors] = [follow(model, 'title'), follow(model, 'floor')];
    person.first = 'Grace';
    person.age = 40;
    person.office.floor = 2;
    person.birthday();
    model.notify();
    expect([titles, floors]).toEqual([['Grace, 36', 'Grace, 40', 'Grace, 41'], [2]]);
  });

  test('follows nested objects, and lets go of replaced ones', () => {
    const seen = follow(model, 'lat');
    const old = person.address.geo;
    old.lat = 48;
    person.address = { geo: { lat: 41 } };
    old.lat = 0;
    person.address.geo.lat = 59;
    expect([seen, trapped(old)]).toEqual([[48, 41, 59], []]);
  });

  test('follows a getter below the root, and a path below a getter', () => {
    const team = observe({ lead: person });
    const [names, counts] = [follow(team, 'lead.name'), follow(team, 'lead.open.length')];
    person.first = 'Grace';
    person.todos[1].done = false;
    const next = (team.value.lead = new Person());
    person.first = 'gone';
    next.first = 'Mary';
    expect([names, counts]).toEqual([
      ['Grace', 'Ada', 'Mary'],
      [2, 1],
    ]);
  });

  test('that makes a new array runs once for each change, and for nothing else', () => {
    const seen = follow(model, 'open');
    const counts = [
      () => (person.todos[1].done = false),
      () => (person.unread = 1),
      () => (model.set('unread', 2), (person.age = 1)),
      () => (person.todos = [...person.todos, { done: false }]),
      () => (person.todos[2].done = true),
      () => model.set('todos.0.text', 'an edit inside the result'),
      () => batch(() => (person.todos.pop(), person.todos.pop(), model.notify('todos'))),
    ].map((action) => (action(), seen.splice(0).map((open) => open.length)));
    expect(counts).toEqual([[2], [], [], [3], [2], [2], [1]]);
  });

  test('follows other stores, and an array that belongs to its parent', () => {
    const rate = new Bindable(2);
    const shop = { prices: [1], rate };
    shop.cart = {
      shop,
      get total() {
        return this.shop.prices.length * this.shop.rate.value;
      },
    };
    const seen = follow(observe(shop), 'cart.total');
    rate.update(3);
    observe(shop).set('prices.1', 5);
    expect([seen, trapped(rate)]).toEqual([[3, 6], []]);
  });

  test('of a sealed instance follows writes through the store, and assignments to its parts', () => {
    Object.seal(person);
    const [names, lats] = [follow(model, 'name'), follow(model, 'lat')];
    model.set('first', 'Grace');
    person.address.geo.lat = 48;
    expect([names, lats]).toEqual([['Grace'], [48]]);
  });

  test('follows assignments through a proxy', () => {
    const box = {
      n: 1,
      get double() {
        return this.n * 2;
      },
    };
    const seen = [follow(observe(box), 'n'), follow(observe(box), 'double')];
    new Proxy(box, {}).n = 2;
    expect([seen, box.n]).toEqual([[[2], [4]], 2]);
  });

  test('that makes an instance follows a setter, though only a #private field of the instance differs', () => {
    class Badge {
      #text;
      kind = 'badge';
      constructor(text) {
        this.#text = text;
      }
      get text() {
        return this.#text;
      }
    }
    const user = new (class {
      #name = 'Ada';
      set name(name) {
        this.#name = name;
      }
      get badges() {
        return [new Badge(this.#name)];
      }
    })();
    const seen = follow(observe(user), 'badges');
    user.name = 'Grace';
    expect(seen.map(([badge]) => badge.text)).toEqual(['Grace']);
  });

  test('that fills a cache comes to rest', () => {
    const box = {
      n: 1,
      reads: 0,
      get list() {
        return (this.reads++, [this.n]);
      },
      get text() {
        return (this.reads++, `${this.n}`);
      },
    };
    const seen = [follow(observe(box), 'list'), follow(observe(box), 'text')];
    expect(box.list).toEqual([1]);
    box.n = 2;
    expect(seen).toEqual([[[2]], ['2']]);
  });
});

test('a new array that is written back into the same object loops nowhere', () => {
  const person = new Person();
  const model = observe(person);
  effect(() => model.set('shown', model.get('open')));
  model.bind('open', (open) => (person.address.open = open));
  const lengths = valuesAt(model, 'address.open.length');
  person.todos[1].done = false;
  expect([person.shown.length, lengths]).toEqual([2, [2]]);
});

test('what a getter reads is no input of an effect that assigns', () => {
  const rate = new Bindable(2);
  const cart = new (class {
    #count = 1;
    get total() {
      return this.#count * rate.value;
    }
    set total(count) {
      this.#count = count;
    }
  })();
  const seen = valuesAt(observe(cart), 'total');
  const run = jest.fn(() => void (cart.total = 5));
  effect(run);
  rate.update(3);
  expect([seen, run.mock.calls.length]).toEqual([[10, 15], 1]);
});

test('a getter that throws is reported, and recovers when what it read is assigned', () => {
  const person = new Person();
  const seen = valuesAt(observe(person), 'lat');
  expect(() => (person.address.geo = null)).toThrow(TypeError);
  person.address.geo = { lat: 1 };
  expect(seen).toEqual([1]);
});

test('onChange on a getter lists its change, and a history of the object gains no step from it', () => {
  const person = new Person();
  const history = undoable(observe(person));
  const lists = changesOf(observe(person).at('name'));
  person.first = 'Grace';
  history.undo();
  expect(lists.map((list) => list.map(({ previous, value }) => [previous, value]))).toEqual([
    [['Ada', 'Grace']],
    [['Grace', 'Ada']],
  ]);
  expect(history.canUndo.value).toBe(false);
});

test('the last binding restores every object that the getter reached, which then keeps nothing alive', async () => {
  const [person, twin] = [new Person(), new Person()];
  const bindings = ['lat', 'open', 'title'].map((path) => observe(person).bind(path, () => {}));
  expect(JSON.stringify(person)).toBe(JSON.stringify(twin));
  bindings.forEach((binding) => binding.unsubscribe());
  expect([person, person.address, person.address.geo, ...person.todos].flatMap(trapped)).toEqual([]);
  const sharing = () => Object.assign(new Person(), { address: person.address });
  const bound = (other) => (observe(other).bind('lat', () => other), other);
  expect(await survivors(() => bound(sharing()))).toBe(0);
});

test('a getter that only hands out an array traps none of its items for a path below it', () => {
  const table = {
    stored: [{ id: 1 }],
    get rows() {
      return this.stored;
    },
  };
  const seen = valuesAt(observe(table), 'rows.length');
  expect(trapped(table.stored[0])).toEqual([]);
  table.stored = [];
  expect(seen).toEqual([0]);
});

describe('an unbound computed', () => {
  class Money {
    constructor(cents) {
      this.cents = cents;
    }
  }

  test.each([
    ['array', (n) => [n]],
    ['nested object', (n) => ({ list: [{ n }], at: new Date(n), set: new Set([n]) })],
    ['instance', (n) => new Money(n)],
    ['URL', (n) => new URL(`https://example.com/${n}`)],
  ])('over a getter that makes a new %s is stable, and sees a plain assignment', (_, make) => {
    const box = {
      n: 1,
      get made() {
        return make(this.n);
      },
    };
    const made = computed(() => [observe(box).get('made')]);
    const first = made.value;
    new Bindable(0).update(1);
    expect(made.value).toBe(first);
    box.n = 2;
    const second = made.value;
    expect([second, made.value === second, trapped(box)]).toEqual([[make(2)], true, ['made']]);
  });

  test('never gets an item that was replaced by an equal one, or an iterator that is used up', () => {
    const box = {
      items: [{}],
      get copy() {
        return [...this.items];
      },
      get walk() {
        return this.items.values();
      },
    };
    const model = observe(box);
    const copy = computed(() => model.get('copy'));
    const before = copy.value;
    box.items = [{}];
    expect([copy.value[0] === box.items[0], before[0] === box.items[0]]).toEqual([true, false]);
    expect([...model.get('walk'), ...model.get('walk')]).toHaveLength(2);
  });
});

describe('the fields of a subclass', () => {
  function build(setup) {
    class Widget {
      title = 'base';
      size = { width: 1 };
      constructor() {
        this.result = setup(observe(this));
      }
      get label() {
        return `${this.title}${this.suffix ?? ''}`;
      }
    }
    return new (class extends Widget {
      title = 'dialog';
      size = { width: 2 };
      kind = 'modal';
      suffix = '!';
    })();
  }

  test.each(FOLLOWERS)('end %s that the base class made neither on a field nor on a getter', async (_, follow) => {
    const dialog = build((model) => ['title', 'size.width', 'kind', 'label'].map((path) => follow(model, path)));
    await nextTask();
    Object.assign(dialog, { title: 'changed', kind: 'sheet', suffix: '?' }).size.width = 3;
    expect(dialog.result).toEqual([
      ['dialog', 'changed'],
      [2, 3],
      ['modal', 'sheet'],
      ['dialog!', 'changed!', 'changed?'],
    ]);
  });

  test('lose no assignment that comes in the same job, and are taken back at once by a write or a binding', async () => {
    const [assigned, written, bound] = [1, 2, 3].map(() => build((model) => valuesAt(model, 'title')));
    assigned.title = 'early';
    observe(written).set('title', 'written');
    observe(bound).bind('title', () => {});
    written.title = bound.title = 'now';
    expect([written.result, bound.result]).toEqual([
      ['written', 'now'],
      ['dialog', 'now'],
    ]);
    await nextTask();
    expect([assigned.result, written.result.length]).toEqual([['early'], 2]);
  });

  test('are covered by a history that the base class made', async () => {
    const dialog = build(undoable);
    await nextTask();
    dialog.kind = 'sheet';
    dialog.result.undo();
    expect([dialog.kind, dialog.title]).toEqual(['modal', 'dialog']);
  });

  test('are plain again after the last binding', async () => {
    const dialog = build((model) => model.bind('title', () => {}));
    await nextTask();
    dialog.result.unsubscribe();
    expect([trapped(dialog), dialog.title]).toEqual([[], 'dialog']);
  });
});
