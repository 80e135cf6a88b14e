import { LIBRARY, testWith, usePage } from './harness';

const tab = usePage(`${LIBRARY}
  const element = (text) => Object.assign(document.createElement('i'), { textContent: text });
  window.binders = {
    list: (store, path) => bindList(collection(store, path), $('p'), (item) => element(item.get('id'))),
    query: (store, path) => bindList(collection(store, path).query({ limit: 9 }), $('p'), (item) => element(item.get('id'))),
    array: (store, path) => bindList(store, path, $('p'), { key: (item) => item.id, render: (item) => element(item.get('id')) }),
    when: (store, path) => bindWhen(store, path, $('p'), { render: (rows) => element(rows.value.map((row) => row.id).join('')) }),
  };
  window.rows = (ids) => [...ids].map((id) => ({ id }));
  window.comeBack = async () => {
    const box = $('p');
    box.remove();
    await new Promise((resolve) => (window.onLeave = resolve));
    root.append(box);
    await nextTask();
    return box.textContent;
  };`);
const { run } = tab;
const open = async () => (await tab.open('<p>[</p>'), run(() => store.update({ a: rows('12'), b: rows('34') })));

describe.each(['list', 'query', 'array', 'when'])('a %s that is bound again', (kind) => {
  test('takes the place of what an ended one of the same path left', async () => {
    await open();
    const texts = await run((kind) => {
      binders[kind](store, 'a').unsubscribe();
      $('p').append(']');
      store.set('a', rows('56'));
      const before = root.textContent;
      binders[kind](store.at('a'), '');
      return [before, root.textContent];
    }, kind);
    expect(texts).toEqual(['[12]', '[56]']);
  });

  test('leaves those of another path, of another store and of a live binding', async () => {
    await open();
    const text = await run((kind) => {
      binders[kind](store, 'b').unsubscribe();
      binders[kind](new Bindable({ a: rows('56') }), 'a').unsubscribe();
      binders[kind](store, 'a');
      binders[kind](store, 'a');
      return root.textContent;
    }, kind);
    expect(text).toBe('[34561212');
  });

  test('leaves an element that was moved elsewhere', async () => {
    await open();
    const text = await run((kind) => {
      binders[kind](store, 'a').unsubscribe();
      root.append('|', ...$$('i'));
      binders[kind](store, 'a');
      return root.textContent;
    }, kind);
    expect(text).toBe('[12|12');
  });

  test('takes them out though it shows nothing itself', async () => {
    await open();
    const text = await run((kind) => {
      binders[kind](store, 'a').unsubscribe();
      store.set('a', kind === 'when' ? null : []);
      binders[kind](store, 'a');
      return root.textContent;
    }, kind);
    expect(text).toBe('[');
  });

  test('by one whileConnected has its elements once, whatever store it shows', async () => {
    await open();
    const texts = await run(async (kind) => {
      binders[kind](store, 'b').unsubscribe();
      whileConnected($('p'), () => {
        binders[kind](store, 'a');
        binders[kind](new Bindable(rows('56')), '');
        return () => onLeave();
      });
      return [await comeBack(), await comeBack()];
    }, kind);
    expect(texts).toEqual(['[341256', '[341256']);
  });

  test('by a later run of an effect under whileConnected replaces the last', async () => {
    await open();
    const texts = await run(async (kind) => {
      const path = new Bindable('a');
      whileConnected($('p'), () => {
        effect(() => {
          const chosen = path.value;
          scope(() => void binders[kind](store, chosen));
        });
        return () => onLeave();
      });
      path.update('b');
      return [root.textContent, await comeBack()];
    }, kind);
    expect(texts).toEqual(['[34', '[34']);
  });

  test('by another whileConnected leaves the elements of another path', async () => {
    await open();
    const text = await run((kind) => {
      for (const path of 'ab') whileConnected($('p'), () => void binders[kind](store, path)).unsubscribe();
      return root.textContent;
    }, kind);
    expect(text).toBe('[1234');
  });

  testWith('gc')('holds neither its elements nor its store once it has ended', async () => {
    await open();
    await run((kind) => {
      const leave = (value) => (binders[kind](new Bindable(value), '').unsubscribe(), new WeakRef(value));
      window.refs = [leave(rows('1')), leave(rows('2')), new WeakRef($('i'))];
      $('i').remove();
    }, kind);
    expect(await run(() => survivors(refs))).toBe(0);
  });
});

test('an element that a live binding shows again is no longer left over', async () => {
  await open();
  const text = await run(() => {
    const shared = Object.assign(document.createElement('b'), { textContent: 'shared' });
    bindWhen(store, 'a', $('p'), { render: () => shared }).unsubscribe();
    bindWhen(store, 'b', $('p'), { render: () => shared });
    binders.when(store, 'a');
    return root.textContent;
  });
  expect(text).toBe('[shared12');
});
