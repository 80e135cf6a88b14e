import {
  batch,
  Bindable,
  collection,
  computed,
  draft,
  link,
  matches,
  observe,
  onRows,
  rekey,
  splice,
  undoable,
  upsert,
} from 'bindable-ts';
import { bindForm, bindList, bindText } from 'bindable-ts/dom';
import { persist } from 'bindable-ts/persist';
import { survivors } from '../support/gc';
import { changesOf, expectCode, makeRows, thrownBy, valuesAt } from '../support/helpers';
import { elementFrom } from '../support/jsdom';
import { memoryStorage } from '../support/storage';
import { flags, load, loading, rows, startSave, STORES, textOf } from './support';

/** What `onRows` says from now on, a text for each call. */
function heardOf(list) {
  const calls = [];
  const describe = ({ kind, key, index, isLoad }) => `${kind} ${key} ${index}${isLoad ? ' load' : ''}`;
  onRows(list, (changes) => calls.push(changes.map(describe).join(', ')));
  return calls;
}

const render = (item) => {
  const row = elementFrom('<li></li>');
  bindText(item, 't', row);
  return row;
};

describe.each([...STORES, ['a draft', (value) => draft(new Bindable(value))]])('in %s', (_, make) => {
  function setUp(text = 'a b c') {
    const app = make({ rows: rows(text), selected: 'b' });
    return { app, list: collection(app, 'rows'), text: () => textOf(app.get('rows')) };
  }

  describe('onRows', () => {
    test.each([
      ['an edit', ({ list }) => list.item('b').set('t', 'x'), 'update b 1'],
      ['an edit by path', ({ app }) => app.set('rows.1.t', 'x'), 'update b 1'],
      ['an addition that shifts the others', ({ app }) => splice(app, 'rows', 0, 0, ...rows('d')), 'add d 0'],
      ['a removal that shifts the others', ({ list }) => list.remove('a'), 'remove a 0'],
      ['a move', ({ list }) => list.move('a', 2), 'move a 2'],
      ['a new array', ({ app }) => app.set('rows', rows('bx d c')), 'remove a 0, update b 0, add d 1'],
      ['an edit of a key', ({ list }) => list.item('b').set('id', 'z'), 'remove b 1, add z 1'],
      ['a load', ({ app }) => load(app, 'rows', rows('a b cx')), 'update c 2 load'],
      ['a rekey', ({ list }) => rekey(list, 'b', 'z'), 'rekey z 1 load'],
    ])('lists %s', (_, write, expected) => {
      const world = setUp();
      const heard = heardOf(world.list);
      write(world);
      expect(heard).toEqual([expected]);
    });

    test('gives each row as it is and as it was', () => {
      const { list } = setUp('a b');
      const calls = [];
      onRows(list, (changes) => calls.push(JSON.parse(JSON.stringify(changes))));
      batch(
        () => (list.item('b').set('t', 'x'), list.item('b').set('t', 'y'), list.remove('a'), list.add(...rows('c'))),
      );
      rekey(list, 'c', 'd');
      expect(calls).toEqual([
        [
          { kind: 'remove', key: 'a', index: 0, previous: { id: 'a', t: '' }, isLoad: false },
          {
            kind: 'update',
            key: 'b',
            index: 0,
            item: { id: 'b', t: 'y' },
            previous: { id: 'b', t: '' },
            isLoad: false,
          },
          { kind: 'add', key: 'c', index: 1, item: { id: 'c', t: '' }, isLoad: false },
        ],
        [
          {
            kind: 'rekey',
            key: 'd',
            previousKey: 'c',
            index: 1,
            item: rows('d')[0],
            previous: rows('c')[0],
            isLoad: true,
          },
        ],
      ]);
    });

    test('says nothing of a batch that comes to nothing', () => {
      const { app, list } = setUp();
      const heard = heardOf(list);
      batch(() => {
        list.add(...rows('d'));
        list.move('a', 2);
        list.item('b').set('t', 'x');
        list.item('b').set('t', '');
        list.remove('d');
        list.move('a', 0);
      });
      app.set('rows', rows('a b c'));
      expect(heard).toEqual([]);
    });

    test('lists a row that a batch both edits and loads once for each, in order', () => {
      const { app, list } = setUp();
      const calls = [];
      onRows(list, (changes) =>
        calls.push(changes.map(({ previous, item, isLoad }) => `${previous.t}>${item.t} ${isLoad}`)),
      );
      batch(() => {
        list.item('a').set('t', '1');
        list.item('b').set('t', '2');
        load(app, 'rows', rows('a3 b2 c'));
        list.item('b').set('t', '4');
      });
      expect(calls).toEqual([['>1 false', '>4 false', '1>3 true']]);
    });

    test('takes an undo for an edit, and a reply to a load for a load', () => {
      const { app, list } = setUp();
      const history = undoable(app);
      list.remove('b');
      const heard = heardOf(list);
      history.undo();
      app.bind('rows.0.t', (t) => list.item('c').set('t', t));
      loading(() => list.item('a').set('t', 'x'));
      expect([heard[0], heard.slice(1).join(', ')]).toEqual(['add b 1', 'update a 0 load, update c 2 load']);
    });

    test('waits while two rows have one key', () => {
      const { app, list } = setUp('a b');
      const heard = heardOf(list);
      expectCode('DUPLICATE_KEY', () => app.set('rows.1', rows('ax')[0]));
      app.delete('rows.0');
      expect(heard).toEqual(['remove b 1, update a 0']);
    });
  });

  describe('upsert', () => {
    test('reconciles the rows that are there and appends the others, as one write and one step', () => {
      const { app, list, text } = setUp();
      list.item('a').set('tags', ['x']);
      const { tags } = list.item('a').value;
      const [history, lists, heard] = [undoable(app), changesOf(app), heardOf(list)];
      upsert(list, [...rows('d b'), { id: 'a', t: 'x', tags: ['x'] }, ...rows('e dy')]);
      expect([text(), app.get('rows.0.tags') === tags]).toEqual(['ax b c dy e', true]);
      expect([lists.length, heard]).toEqual([1, ['update a 0, add d 3, add e 4']]);
      history.undo();
      expect([text(), history.canUndo.value]).toEqual(['a b c', false]);
    });

    test('writes nothing if nothing differs, or if an item has no key', () => {
      const { app, list } = setUp();
      const lists = changesOf(app);
      upsert(list, rows('c a'));
      expectCode('INVALID_ARGUMENT', () => upsert(list, [...rows('ax d'), { t: '' }]), /key/);
      expect(lists).toEqual([]);
    });
  });

  describe('rekey', () => {
    test('keeps the row’s element, in each list that shows it', () => {
      const { app, list } = setUp();
      const boxes = [0, 1, 2].map(() => elementFrom('<ul></ul>'));
      bindList(list, boxes[0], render);
      bindList(collection(app, 'rows').query({ filter: ({ id }) => id !== 'a' }), boxes[1], render);
      bindList(app, 'rows', boxes[2], { render });
      const before = boxes.map((box) => [...box.children]);
      rekey(list, 'b', 'z');
      list.item('z').set('t', 'x');
      expect(boxes.map((box, i) => [...box.children].every((row, at) => row === before[i][at]))).toEqual([
        true,
        true,
        true,
      ]);
      expect([boxes.map((box) => box.textContent), list.keys.value]).toEqual([
        ['x', 'x', 'x'],
        ['a', 'z', 'c'],
      ]);
    });

    test('lets items and the writers take either key, while the row is there', () => {
      const { app, list, text } = setUp();
      const [early, selected] = [list.item('b'), list.item(app.at('selected'))];
      const seen = valuesAt(selected, 'id');
      rekey(list, 'b', 'y');
      rekey(list, 'b', 'z');
      list.move('y', 0);
      early.set('t', '1');
      upsert(list, rows('b2'));
      expect([text(), list.item('b').get('t'), seen, matches(app, 'selected', 'z').value]).toEqual([
        'z2 a c',
        '2',
        ['y', 'z'],
        false,
      ]);
      list.remove('b');
      list.add(...rows('z'));
      expect(list.item('b').value).toBeUndefined();
    });

    test('gives the old key to a new row, and leaves earlier items with theirs', () => {
      const { app, list, text } = setUp();
      const [early, selected] = [list.item('b'), list.item(app.at('selected'))];
      const seen = valuesAt(selected, 'id');
      rekey(list, 'b', 'z');
      list.add(...rows('b'));
      early.set('t', '1');
      list.item('b').set('t', '2');
      expect([text(), seen]).toEqual(['a z1 c b2', ['z', 'b']]);
    });

    test('lets drafts, saves and forms go on', async () => {
      const { app, list, text } = setUp();
      const [ofItem, ofAll] = [draft(list.item(app.at('selected'))), draft(app)];
      const forms = [ofItem, ofAll].map((store) => bindForm(store, elementFrom('<form></form>')));
      ofItem.set('t', 'x');
      ofAll.set('rows.1.n', 1);
      const ends = [ofItem, ofAll].map(startSave);
      ofItem.set('more', 1);
      rekey(list, 'b', 'z');
      app.set('selected', 'z');
      expect(forms.map(({ dirty }) => dirty.value)).toEqual([true, true]);
      for (const end of ends) await end();
      expect([text(), ofItem.value]).toEqual(['a zx c', { id: 'z', t: 'x', n: 1, more: 1 }]);
    });

    test('is no undo step, and the row’s steps go on with the new key', () => {
      const { app, list, text } = setUp('a');
      const history = undoable(app);
      list.add(...rows('b'));
      const own = undoable(list.item('b'));
      list.item('b').set('t', 'x');
      list.move('b', 0);
      rekey(list, 'b', 'z');
      expect(flags(own)).toEqual([true, false]);
      const travel = (action) => [1, 2, 3].map(() => (history[action](), text()));
      expect([travel('undo'), travel('redo')]).toEqual([
        ['a zx', 'a z', 'a'],
        ['a z', 'a zx', 'zx a'],
      ]);
    });

    test('refuses a key that is taken, and a row that is not there', () => {
      const { list, text } = setUp();
      expectCode('DUPLICATE_KEY', () => rekey(list, 'a', 'b'));
      expectCode('MISSING_PARENT', () => rekey(list, 'x', 'y'));
      for (const key of [undefined, null, {}]) expectCode('INVALID_ARGUMENT', () => rekey(list, 'a', key));
      rekey(list, 'a', 'a');
      expect(text()).toBe('a b c');
    });

    test('may take the key of a row that its batch has removed', () => {
      const { list } = setUp('a1 b2');
      const box = elementFrom('<ul></ul>');
      bindList(list, box, render);
      const [first] = box.children;
      batch(() => (list.remove('b'), rekey(list, 'a', 'b')));
      expect([box.textContent, box.firstChild === first, list.keys.value]).toEqual(['1', true, ['b']]);
    });
  });
});

test('rekey changes several names at once, past the keys of other rows', () => {
  const app = new Bindable(
    [
      { org: 'a', n: 1, t: '' },
      { org: 'b', n: 1, t: '' },
    ],
    { keys: { '': ['org', 'n'] } },
  );
  const [list, history] = [collection(app, ''), undoable(app)];
  const heard = heardOf(list);
  list.item(['a', 1]).set('t', 'x');
  expectCode('INVALID_ARGUMENT', () => rekey(list, ['a', 1], ['b']), /org, n/);
  rekey(list, ['a', 1], ['b', 2]);
  history.undo();
  expect([app.get('0'), heard[1]]).toEqual([{ org: 'b', n: 2, t: '' }, 'rekey ["b",2] 0 load']);
});

test('rekey reaches a linked store, its history, and the tabs that it is saved beside', async () => {
  const [app, other, tab] = [0, 1, 2].map(() => new Bindable(rows('a b')));
  link(app, other);
  const storage = memoryStorage();
  const saved = [other, tab].map((store) => persist(store, { key: 'k', storage: { ...storage }, debounce: 1e6 }));
  const [history, heard] = [undoable(other), heardOf(collection(other, ''))];
  other.set('0.t', 'x');
  rekey(collection(app, ''), 'a', 'z');
  history.undo();
  tab.set('0.n', 1);
  for (const one of [...saved].reverse()) await one.flush();
  expect([app.get('0'), heard[1]]).toEqual([{ id: 'z', t: '', n: 1 }, 'rekey z 0 load']);
  for (const one of saved) one.unsubscribe();
});

test('onRows gives what an assignment overwrote in an observed row, and in a class instance', () => {
  class Row {
    id = 1;
    at = { n: 0 };
  }
  const model = { rows: [{ id: 1, at: { n: 0 } }] };
  Object.assign(model.rows[0], { owner: model });
  const app = new Bindable([new Row()]);
  const seen = [];
  for (const list of [collection(observe(model), 'rows'), collection(app, '')]) {
    onRows(list, ([{ item, previous }]) => seen.push([previous.at.n, item.at.n]));
  }
  model.rows[0].at.n = 1;
  app.set('0.at.n', 2);
  expect(seen).toEqual([
    [0, 1],
    [0, 2],
  ]);
});

test('onRows lists a row that was changed in place, once it is notified', () => {
  const app = new Bindable(rows('a b'));
  const heard = heardOf(collection(app, ''));
  app.get('1').t = 'x';
  app.notify('1');
  expect(heard).toEqual(['update b 1']);
});

test('the work of onRows and upsert follows the change', () => {
  const key = jest.fn((row) => row.id);
  const list = collection(new Bindable(makeRows(5000)), '', { key });
  const heard = heardOf(list);
  key.mockClear();
  list.item(7).set('label', 'x');
  loading(() => upsert(list, [{ id: 9 }, { id: -1 }]));
  list.move(3, 4000);
  expect([heard.length, key.mock.calls.length < 100]).toEqual([3, true]);
});

test('onRows ends by its signal and with its owner, which it does not keep alive', async () => {
  const list = collection(new Bindable([]), '');
  const [controller, callback] = [new AbortController(), jest.fn()];
  const binding = onRows(list, callback, { signal: controller.signal });
  controller.abort();
  const alive = await survivors(() => {
    const owner = {};
    onRows(list, () => callback(owner), { owner });
    return owner;
  });
  loading(() => list.add({ id: 1 }));
  expect([binding.closed, alive, callback.mock.calls]).toEqual([true, 0, []]);
});

test('wrong arguments are refused', () => {
  const app = new Bindable(rows('a'));
  const list = collection(app, '');
  const query = list.query({ filter: () => true });
  for (const call of [
    () => onRows(app, () => {}),
    () => onRows(query, () => {}),
    () => onRows(list, null),
    () => upsert(query, []),
    () => upsert(list, rows('a')[0]),
    () => rekey(query, 'a', 'b'),
    () => rekey(collection(app, '', { key: (row) => row.id }), 'a', 'b'),
  ]) {
    expect(thrownBy(call).code).toBe('INVALID_ARGUMENT');
  }
  const shown = collection(
    computed(() => app.value),
    '',
  );
  expectCode('READ_ONLY', () => upsert(shown, []));
  expectCode('READ_ONLY', () => rekey(shown, 'a', 'b'));
});

describe('bindList with no key', () => {
  test('asks the store’s rule', () => {
    const app = new Bindable(rows('a1 b2', 'sku'), { keys: { '': 'sku' } });
    const box = elementFrom('<ul></ul>');
    bindList(app, '', box, { render });
    const [first] = box.children;
    app.update(rows('b2 a3', 'sku'));
    expect([box.textContent, box.lastChild === first]).toEqual(['23', true]);
  });

  test.each(STORES)('gives primitives a row for each position, in %s', (_, make) => {
    const app = make({ tags: ['a', 'a', 'b'] });
    const [box, items] = [elementFrom('<ul></ul>'), []];
    bindList(app, 'tags', box, {
      render(item) {
        const row = elementFrom('<li></li>');
        bindText(items[items.push(item) - 1], row);
        return row;
      },
    });
    const texts = [
      () => items[1].update('x'),
      () => items[0].delete(''),
      () => splice(app, 'tags', 1, 0, 'y', 'b'),
      () => app.set('tags', ['b']),
    ].map((write) => (write(), box.textContent));
    expect([texts, items.length]).toEqual([['axb', 'xb', 'xybb', 'b'], 5]);
  });

  test('refuses objects that have none', () => {
    expectCode('INVALID_ARGUMENT', () => bindList(new Bindable([{}]), '', elementFrom('<ul></ul>'), { render }), /key/);
  });
});
