import { dirname, join } from 'node:path';
import { ROOT } from '../support/shell';
import { LIBRARY, usePage } from './harness';

describe.each([
  ['18', join(ROOT, '__tests__/support/react-18')],
  ['19', ROOT],
])('React %s', (_, folder) => {
  const locate = (name) => dirname(require.resolve(`${name}/package.json`, { paths: [folder] }));
  const tab = usePage(
    `${LIBRARY}
    import { StrictMode, act, createElement } from 'react';
    import { createRoot } from 'react-dom/client';
    import { useBindable } from 'bindable-ts/react';
    Object.assign(window, { StrictMode, act, IS_REACT_ACT_ENVIRONMENT: true, rate: new Bindable(2) });
    window.Cart = class {
      count = 3;
      note = '';
      get total() { return this.count * rate.value; }
      get lines() { return Array(this.count).fill(rate.value); }
    };
    /** Shows a path, and returns the value of each render. */
    window.show = (store, path, Wrapper) => {
      const rendered = [];
      const element = createElement(() => (rendered.push(useBindable(store, path)), String(rendered.at(-1))));
      act(() => createRoot(root).render(Wrapper ? createElement(Wrapper, null, element) : element));
      return rendered;
    };`,
    { alias: { react: locate('react'), 'react-dom': locate('react-dom') } },
  );
  const { run } = tab;
  beforeEach(() => tab.open());

  test.each([
    ['cart.total', ['6', '8', '40', '30']],
    ['cart.lines.length', ['3', '4', '3']],
    // A new array differs from the last one, so each write into its instance is a change.
    ['cart.lines', ['2,2,2', '2,2,2,2', '10,10,10,10', '10,10,10,10', '10,10,10']],
  ])('useBindable renders the getter %s exactly when a binding and an effect run', async (path, expected) => {
    const result = await run((path) => {
      const app = new Bindable({ cart: new Cart(), other: 0 });
      const [rendered, bound, effected] = [show(app, path), [], []];
      app.bind(path, (value) => bound.push(value));
      effect(() => void effected.push(app.get(path)));
      act(() => app.set('cart.count', 4));
      act(() => rate.update(10));
      act(() => app.set('other', 1));
      act(() => app.set('cart.note', 'gift'));
      act(() => app.set('cart', new Cart()));
      return [rendered, bound, effected].map((values) => values.map(String));
    }, path);
    expect(result).toEqual([expected, expected, expected]);
  });

  test('a getter that makes a new array keeps one identity in StrictMode, beside an observed object', async () => {
    const result = await run(() => {
      observe({ unrelated: 1 });
      const rendered = show(new Bindable(new Cart()), 'lines', StrictMode);
      const before = rendered.length;
      act(() => new Bindable(0).update(1));
      const idle = rendered.length - before;
      act(() => rate.update(5));
      return [idle, new Set(rendered.slice(before)).size, root.textContent];
    });
    expect(result).toEqual([0, 1, '5,5,5']);
  });

  test('an effect that renders a component does not depend on what the component’s getter reads', async () => {
    const result = await run(() => {
      let runs = 0;
      effect(() => void (runs++, show(new Bindable(new Cart()), 'total')));
      act(() => rate.update(5));
      return [runs, root.textContent];
    });
    expect(result).toEqual([1, '15']);
  });
});
