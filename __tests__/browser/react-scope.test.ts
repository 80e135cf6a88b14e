import { dirname, join } from 'node:path';
import { ROOT } from '../support/shell';
import { LIBRARY, usePage } from './harness';

describe.each([
  ['18', join(ROOT, '__tests__/support/react-18')],
  ['19', ROOT],
])('useScope in React %s', (major, folder) => {
  const locate = (name) => dirname(require.resolve(`${name}/package.json`, { paths: [folder] }));
  const tab = usePage(
    `${LIBRARY}
    import * as React from 'react';
    import { flushSync } from 'react-dom';
    import { createRoot } from 'react-dom/client';
    import { renderToString } from 'react-dom/server.browser';
    import { useBindable, useScope } from 'bindable-ts/react';
    const h = React.createElement;
    const [live, never] = [new Set(), new Promise(() => {})];
    Object.assign(window, { React, h, createRoot, flushSync, renderToString, useBindable, useScope, act: React.act, IS_REACT_ACT_ENVIRONMENT: true, made: 0 });
    window.liveIds = () => [...live].map(({ id }) => id);
    window.openModel = (id) => {
      const model = { id, text: computed(() => id + store.value) };
      made++;
      effect(() => (store.value, live.add(model), () => live.delete(model)));
      return model;
    };
    window.View = ({ id }) => useBindable(useScope(() => openModel(id), [id]).text);
    window.Stuck = () => { throw never; };
    window.render = (element) => act(async () => (window.app ??= createRoot(root)).render(element));
    window.state = () => [root.textContent, liveIds()];`,
    { alias: { react: locate('react'), 'react-dom': locate('react-dom') } },
  );
  const { run } = tab;
  beforeEach(() => tab.open('', 0));

  test.each([
    ['Fragment', 1],
    ['StrictMode', 2],
  ])('in a %s, one scope is live until the dependencies change or the component goes', async (wrapper, times) => {
    const result = await run(async (wrapper) => {
      const show = async (...ids) => (
        await render(h(React[wrapper], null, ...ids.map((id) => h(View, { id })))),
        state()
      );
      const states = [await show('a', 'b')];
      const first = made;
      await act(async () => store.update(1));
      states.push(await show('a', 'b'), await show('a', 'c'), await show());
      return [React.version.split('.')[0], first, states];
    }, wrapper);
    expect(result).toEqual([
      major,
      2 * times,
      [
        ['a0b0', ['a', 'b']],
        ['a1b1', ['a', 'b']],
        ['a1c1', ['a', 'c']],
        ['', []],
      ],
    ]);
  });

  test('under StrictMode, effects see one value, whose scope stays live', async () => {
    const result = await run(async () => {
      const seen = new Set();
      function Timer() {
        const binding = useScope(() => store.subscribe(() => {}), []);
        React.useEffect(() => void seen.add(binding));
      }
      await render(h(React.StrictMode, null, h(Timer)));
      await nextTask();
      return [...seen].map((binding) => [typeof binding, binding.closed]);
    });
    expect(result).toEqual([['function', false]]);
  });

  test('its end may write to a store that another component shows', async () => {
    const text = await run(async () => {
      const Count = () => useBindable(store);
      const Leaver = () => void useScope(() => effect(() => () => store.update(1)), []);
      await render([h(Count, { key: 1 }), h(Leaver, { key: 2 })]);
      await render([h(Count, { key: 1 })]);
      return root.textContent;
    });
    expect(text).toBe('1');
  });

  test('the scope of a suspended render ends when that is collected', async () => {
    await run(async () => {
      const Suspends = () => (useScope(() => openModel('a'), []), Stuck());
      await render(h(React.Suspense, null, h(Suspends)));
      await render(null);
      await render('');
    });
    expect(await run(() => made)).toBeGreaterThan(0);
    await tab.until(() => (gc(), liveIds().length === 0));
  });

  test('the scope of a render on the server ends when that is collected', async () => {
    expect(await run(() => renderToString(h(View, { id: 'a' })))).toBe('a0');
    await tab.until(() => (gc(), liveIds().length === 0));
  });

  test('a thrown-away render that its own scope keeps alive ends at the next commit', async () => {
    const result = await run(async () => {
      function Suspends() {
        const [, setCount] = React.useState(0);
        useScope(() => (openModel('lost'), store.subscribe(setCount, { immediate: false })), []);
        Stuck();
      }
      await render(h(React.Suspense, null, h(Suspends)));
      await render(h(View, { id: 'a' }));
      return state();
    });
    expect(result).toEqual(['a0', ['a']]);
  });

  test('a transition that never commits leaves the shown scope live', async () => {
    const result = await run(async () => {
      const app = (id, ...more) => h(React.Suspense, null, h(View, { id }), ...more);
      await render(app('a'));
      await act(async () => React.startTransition(() => window.app.render(app('b', h(Stuck)))));
      return [root.textContent, liveIds().includes('a')];
    });
    expect(result).toEqual(['a0', true]);
  });

  test('it lasts while Suspense hides the component, and ends if that goes meanwhile', async () => {
    const result = await run(async () => {
      const app = (...more) => h(React.Suspense, null, h(View, { id: 'a' }), ...more);
      const live = [];
      for (const element of [app(null), app(h(Stuck)), app(null), app(h(Stuck)), null]) {
        await render(element);
        live.push(liveIds().length);
      }
      return [live, made];
    });
    expect(result).toEqual([[1, 1, 1, 1, 0], 1]);
  });

  if (major === '19') {
    test('it lasts while an Activity is hidden, and ends if that goes meanwhile', async () => {
      const result = await run(async () => {
        const live = [];
        for (const mode of ['hidden', 'visible', 'hidden', 'visible', 'hidden', null]) {
          await render(mode && h(React.Activity, { mode }, h(View, { id: 'a' })));
          live.push(liveIds().length);
        }
        return [live, made];
      });
      expect(result).toEqual([[1, 1, 1, 1, 1, 0], 1]);
    });
  }

  test('a render that is overtaken by a commit in another root gets a live scope', async () => {
    await run(() => {
      window.IS_REACT_ACT_ENVIRONMENT = false;
      const other = createRoot(document.createElement('div'));
      let hasAsked = false;
      function Slow() {
        if (!hasAsked) queueMicrotask(() => flushSync(() => other.render(h(View, { id: 'b' }))));
        hasAsked = true;
        // React yields to other work after 5 ms.
        for (const end = performance.now() + 10; performance.now() < end;);
      }
      const slow = Array.from({ length: 10 }, () => h(Slow));
      React.startTransition(() => createRoot(root).render(h('p', null, h(View, { id: 'a' }), ...slow)));
    });
    await tab.until(() => root.textContent === 'a0' && liveIds().sort().join() === 'a,b');
    expect(await run(() => made)).toBe(3);
  });

  test('a scope around the render does not end it, and wrong arguments are rejected', async () => {
    const result = await run(async () => {
      scope(() => void act(() => createRoot(root).render(h(View, { id: 'a' })))).unsubscribe();
      return [liveIds(), codeOf(() => useScope(null, [])), codeOf(() => useScope(() => {}))];
    });
    expect(result).toEqual([['a'], 'INVALID_ARGUMENT', 'INVALID_ARGUMENT']);
  });
});
