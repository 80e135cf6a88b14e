import { collection, observe } from 'bindable-ts';

class Shop {
  rows = [
    { id: 1, stock: 5 },
    { id: 2, stock: 0 },
    { id: 3, stock: 1 },
  ];
  owner = { name: 'Ada' };
  get inStock() {
    return this.rows.filter((row) => row.stock > 0);
  }
  get all() {
    return this.rows;
  }
  get info() {
    return { first: this.owner.name, owner: this.owner, tags: ['a'] };
  }
  get wrapper() {
    const { owner } = this;
    return {
      get name() {
        return owner.name;
      },
      set name(name) {
        owner.name = name;
      },
    };
  }
}

const refused = {
  remove: (store) => collection(store, 'inStock').remove(1),
  add: (store) => collection(store, 'inStock').add({ id: 4, stock: 1 }),
  move: (store) => collection(store, 'inStock').move(1, 1),
  'a whole item': (store) => collection(store, 'inStock').item(1).update({ id: 1, stock: 7 }),
  set: (store) => store.set('info.first', 'Bo'),
  'a new key': (store) => store.set('info.last', 'Bo'),
  delete: (store) => store.delete('info.first'),
  'a deep index': (store) => store.set('info.tags.0', 'b'),
};

describe.each([false, true])('a write into the result of a getter (bound: %s)', (isBound) => {
  const open = () => {
    const shop = new Shop();
    const store = observe(shop);
    if (isBound) for (const path of ['inStock', 'info', 'all', 'wrapper']) store.bind(path, () => {});
    return { shop, store };
  };

  test.each(Object.keys(refused))('is refused if the getter made the object: %s', (name) => {
    const { shop, store } = open();
    const fresh = new Shop();
    expect(() => refused[name](store)).toThrow(expect.objectContaining({ code: 'READ_ONLY' }));
    expect([shop.rows, store.get('inStock'), store.get('info')]).toEqual([fresh.rows, fresh.inStock, fresh.info]);
  });

  test('reaches a stored object', () => {
    const { shop, store } = open();
    store.set('inStock.0.stock', 6);
    store.set('info.owner.name', 'Bo');
    collection(store, 'all').remove(2, 3);
    expect([shop.rows, shop.owner]).toEqual([[{ id: 1, stock: 6 }], { name: 'Bo' }]);
  });

  test('reaches a setter of an object that the getter made', () => {
    const { shop, store } = open();
    store.set('wrapper.name', 'Bo');
    expect(shop.owner.name).toBe('Bo');
  });
});
