import { bindable, Bindable, collection, observe } from 'bindable-ts';
import { plainSetting, setting } from 'bindable-ts/persist';
import { valuesAt } from '../support/helpers';
import { memoryStorage } from '../support/storage';

test("a binding on an item's getter that makes a new array is called once at the start, and once for each change", async () => {
  class Row {
    id = 1;
    tags = ['a'];
    get labels() {
      return this.tags.map((tag) => `#${tag}`);
    }
  }
  const model = { rows: [new Row()] };
  const seen = valuesAt(collection(observe(model), 'rows').item(1), 'labels', { immediate: true });
  await null;
  model.rows[0].tags.push('b');
  await null;
  model.rows[0] = new Row();
  await null;
  expect(seen).toEqual([['#a'], ['#a', '#b'], ['#a']]);
});

describe('a change in place to the value of a @bindable(store) accessor', () => {
  function pageOf(store) {
    class Page {
      @bindable(store) accessor state;
    }
    return new Page();
  }
  const start = () => ({ recent: ['a'], size: { width: 1 } });

  test('reaches the bindings of the store at once', () => {
    const store = new Bindable(start());
    const page = pageOf(store);
    const seen = [valuesAt(store, 'recent.length'), valuesAt(store, 'size.width')];
    page.state.recent.push('b');
    page.state.size.width = 2;
    store.set('size.width', 3);
    page.state.size.width = 4;
    expect(seen).toEqual([[2], [2, 3, 4]]);
  });

  test('reaches a binding on the whole instance, once', () => {
    const page = pageOf(new Bindable(start()));
    const seen = valuesAt(observe(page));
    page.state.recent.push('b');
    expect(seen).toEqual([page]);
  });

  test('is found by the next microtask if it is a new key, and the data is then plain again', async () => {
    const store = new Bindable(start());
    const heights = valuesAt(store, 'size.height');
    pageOf(store).state.size.height = 5;
    await null;
    expect(heights).toEqual([5]);
    expect(Object.getOwnPropertyDescriptors(store.get('recent'))).toEqual(Object.getOwnPropertyDescriptors(['a']));
  });

  test.each([setting, plainSetting])('is saved by %p, whose default stays as it was', async (open) => {
    const storage = memoryStorage();
    const store = open('k', start(), { storage });
    pageOf(store).state.recent.push('b');
    await store.flush?.();
    const reopened = open('k', start(), { storage });
    expect(reopened.get('recent')).toEqual(['a', 'b']);
    store.reset();
    expect(store.get('recent')).toEqual(['a']);
    for (const each of [store, reopened]) each.unsubscribe();
  });
});
