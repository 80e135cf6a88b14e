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
    import { Fragment, StrictMode, act, memo } from 'react';
    import { createRoot } from 'react-dom/client';
    import { useBindable } from 'bindable-ts/react';
    window.IS_REACT_ACT_ENVIRONMENT = true;

    /** Shows a table. Returns a function that runs an action, and gives the text and the components that rendered. */
    window.mount = (isStrict) => {
      window.store = new Bindable({ rows: [...'abc'].map((name, id) => ({ id, name })), selected: 0 });
      window.all = collection(store, 'rows');
      const sorted = all.query({ sort: (a, b) => a.name.localeCompare(b.name) });
      const rendered = [];
      const Row = memo(({ id }) => {
        rendered.push(id);
        const { name } = useBindable(sorted.item(id));
        return useBindable(matches(store, 'selected', id)) ? name.toUpperCase() : name;
      });
      const Rows = () => (rendered.push('rows'), useBindable(sorted.keys).map((id) => <Row key={id} id={id} />));
      const Items = () => (rendered.push('items'), useBindable(sorted.items).map(({ name }) => name).join(''));
      const Detail = () => (rendered.push('detail'), useBindable(all.item(store.at('selected')), 'name') ?? '-');
      const Wrapper = isStrict ? StrictMode : Fragment;
      act(() => createRoot(root).render(<Wrapper><Rows /> <Items /> <Detail /></Wrapper>));
      return (action) => {
        act(() => void action());
        return [root.textContent, rendered.splice(0).sort().join(' ')];
      };
    };`,
    { alias: { react: locate('react'), 'react-dom': locate('react-dom') } },
  );

  test.each([false, true])(
    'items, and an inline item or matches, render only what changed (StrictMode: %p)',
    async (isStrict) => {
      await tab.open();
      const steps = await tab.run((isStrict) => {
        const step = mount(isStrict);
        return [
          () => {},
          () => all.item(1).set('name', 'bb'),
          () => all.item(0).set('name', 'z'),
          () => store.set('selected', 2),
          () => reconcile(store, 'rows', structuredClone(store.get('rows'))),
          () => all.remove(2),
          () => all.add({ id: 2, name: 'a' }),
        ].map(step);
      }, isStrict);
      const expected = [
        ['Abc abc a', '0 1 2 detail items rows'],
        ['Abbc abbc a', '1 items'],
        ['bbcZ bbcz z', '0 detail items rows'],
        ['bbCz bbcz c', '0 2 detail'],
        ['bbCz bbcz c', ''],
        ['bbz bbz -', 'detail items rows'],
        ['Abbz abbz a', '2 detail items rows'],
      ];
      const namesIn = (names) => names.split(' ');
      expect(steps.map(([text, names]) => [text, [...new Set(namesIn(names))].join(' ')])).toEqual(expected);
      // A row whose inline match changes renders twice, and StrictMode doubles each render.
      steps.forEach(([, names], i) =>
        expect(namesIn(names).length).toBeLessThanOrEqual(namesIn(expected[i][1]).length * (isStrict ? 4 : 2)),
      );
    },
  );
});
