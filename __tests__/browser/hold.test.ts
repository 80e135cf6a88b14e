import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from '../support/shell';
import { LIBRARY, usePage } from './harness';

const manual = readFileSync(join(ROOT, 'docs/tables.md'), 'utf8');
const example = /## Keeping a row still.*?```ts(.*?)```/s.exec(manual)[1].replace(/^(import|declare) .*/gm, '');

const tab = usePage(`${LIBRARY}
  window.showExample = (people) => {${example}};
  window.names = () => $$('[name=name]').map((input) => input.value).join();`);
const { run, until } = tab;

describe("in the manual's example of hold", () => {
  beforeEach(async () => {
    await tab.open(
      '<ul></ul>',
      ['b', 'c', 'd'].map((name, id) => ({ id, name, city: '' })),
    );
    await run(() => (showExample(collection(store, '')), $('input').focus(), $('input').select()));
    await tab.page.keyboard.type('z');
    await until(() => store.get('0.name') === 'z');
  });

  test('a row stays while Tab moves inside it, and moves once the focus has gone to the next', async () => {
    await tab.page.keyboard.press('Tab');
    expect(await run(() => [names(), document.activeElement.name])).toEqual(['z,c,d', 'city']);
    await run(() => $('button').focus());
    await tab.page.keyboard.press('Tab');
    expect(await run(() => [names(), document.activeElement.value])).toEqual(['c,d,z', 'c']);
  });

  test("a click on another row's button reaches it", async () => {
    await tab.page.click('li:nth-child(2) button');
    await until(() => names() === 'd,z');
    expect(await run(() => store.value.map(({ name }) => name))).toEqual(['z', 'd']);
  });
});
