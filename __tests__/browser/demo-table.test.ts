import { cell, row, STATUS, useDemo } from './demo-page';

const { tab, server, textOf, valueOf, focused, shownIds, until, untilSaved, retype, holdNext } = useDemo();
const press = (key) => tab.page.keyboard.press(key);

test('a search finds a name, a number or a code', async () => {
  const find = async (text) => (await tab.page.fill('#search', text), shownIds());
  expect(await find('1242')).toEqual([1242]);
  expect(await find(' t-1321 ')).toEqual([1321]);
  expect(await find('T-199')).toEqual([199, ...Array.from({ length: 10 }, (_, i) => 1990 + i)]);
  expect(await find('sencha 2')).toContain(2);
  expect(await find('assam 1242')).toEqual([]);
});

test('the subtotals by origin follow a search, each key in a cell, and a change of origin', async () => {
  const subtotals = () => tab.page.locator('#subtotals li').allTextContents();
  expect(await subtotals()).toHaveLength(7);
  await tab.page.fill('#search', '777');
  await retype(cell(777, 'price'), '2.5', 'Tab');
  await tab.page.keyboard.type('4');
  expect(await subtotals()).toEqual(['Taiwan 1 €10.00']);
  await tab.page.selectOption('#origin', 'Kenya');
  await tab.page.click('#save');
  await until('#subtotals', 'Kenya 1 €10.00');
});

test('a price takes whole cents, in a cell, in the form and on the server', async () => {
  await retype(cell(1, 'price'), '1.005');
  expect(await textOf('#problem')).toBe('Enter whole cents.');
  await retype('#price', '0.001', 'Enter');
  expect([await valueOf(cell(1, 'price')), await textOf('#price-error')]).toEqual(['3.50', 'Enter whole cents.']);
  expect(await server.post('save', { id: 1, price: 1.234 })).toEqual({ errors: { price: 'Enter whole cents.' } });
  await retype('#price', '1.15', 'Enter');
  await until(cell(1, 'price'), '1.15');
});

test('Escape cancels the edit of one cell, sends nothing, and leaves no step to undo', async () => {
  const [name, units, total] = [
    await valueOf(cell(2, 'name')),
    await valueOf(cell(2, 'units')),
    await textOf('#total'),
  ];
  await retype(cell(2, 'name'), 'Other', 'Escape');
  await retype(cell(2, 'units'), '5', 'Escape');
  await retype(cell(2, 'units'), '5x', 'Escape');
  expect([await valueOf(cell(2, 'name')), await valueOf(cell(2, 'units'))]).toEqual([name, units]);
  expect([await textOf('#total'), await textOf('#problem'), await textOf(STATUS)]).toEqual([total, '', 'Up to date']);
  expect(await tab.page.getAttribute('#table-undo', 'aria-disabled')).toBe('true');
  expect(await server.changed(2)).toBeUndefined();

  const release = await holdNext('save', () => retype(cell(2, 'price'), '1', 'Tab'));
  await retype(cell(2, 'units'), '50', 'Tab');
  await retype(cell(2, 'units'), '6', 'Escape');
  await release();
  await untilSaved();
  expect(await server.changed(2)).toMatchObject({ price: 1, units: 50 });
});

test.each([
  ['12.5', 'Enter', 3, '“12.5” was not taken as the units of no. 3. Enter a whole number.'],
  ['99999', 'Tab', 4, '“99999” was not taken as the units of no. 4. Enter 9999 or less.'],
  ['12', 'Escape', 5, ''],
])("after typing %s while the server's value becomes 77, %s leaves 77", async (text, key, id, message) => {
  await retype(cell(id, 'units'), text);
  await server.post('save', { id, name: 'Theirs', units: 77 });
  await until(cell(id, 'name'), 'Theirs');
  expect(await valueOf(cell(id, 'units'))).toBe(text);
  await press(key);
  await server.post('save', { id, name: 'A poll later' });
  await until(cell(id, 'name'), 'A poll later');
  expect([await valueOf(cell(id, 'units')), await textOf('#problem')]).toEqual(['77', message]);
  expect([await textOf(STATUS), await server.changed(id)]).toMatchObject(['Up to date', { units: 77 }]);
});

test('half a name that no longer fits the search stays through a scroll, and its row leaves after Enter', async () => {
  const { page } = tab;
  await page.fill('#search', 'darjeeling');
  await retype(cell(7, 'name'), 'Half ');
  await tab.run(() => (document.querySelector('#scroller').scrollTop = 4000));
  await page.waitForFunction(() => document.querySelector('[aria-rowindex="102"]'));
  await page.keyboard.type('a name');
  expect([await focused(), await valueOf(cell(7, 'name'))]).toEqual(['name of no. 7', 'Half a name']);
  await press('Enter');
  expect([await focused(), await page.locator(row(7)).count()]).toEqual(['name of no. 20', 0]);
  await untilSaved();
  expect(await server.changed(7)).toMatchObject({ name: 'Half a name' });
});

test('a click reaches its row although the row that was typed in then moves', async () => {
  await tab.page.fill('#search', 'darjeeling');
  const [first, second] = await shownIds();
  await retype(cell(first, 'name'), 'Gone');
  await tab.page.click(cell(second, 'price'), { delay: 50 });
  expect([await focused(), await textOf('h2')]).toEqual([`price of no. ${second}`, `Product no. ${second}`]);
  expect(await shownIds()).not.toContain(first);
});

test('a new product gets its number and code from the server while its name is being typed', async () => {
  const { page } = tab;
  await page.fill('#search', 'oolong');
  const release = await holdNext('add', () => page.click('#add'));
  await page.keyboard.type('Lap');
  expect([await textOf('h2'), await focused()]).toEqual(['New product', 'name of the new product']);
  await release();
  await until('h2', 'Product no. 2001');
  await page.keyboard.type('sang');
  expect([await focused(), await valueOf('#code')]).toEqual(['name of no. 2001', 'T-2001']);
  expect(await page.getAttribute(row(2001), 'aria-current')).toBe('true');
  await press('Enter');
  await untilSaved();
  expect([await textOf('#count'), await server.changed(2001)]).toMatchObject(['2,001 products', { name: 'Lapsang' }]);

  await press('Control+Z');
  expect(await valueOf(cell(2001, 'name'))).toBe('New tea');
  await press('Control+Z');
  await untilSaved();
  expect([await textOf('#count'), (await server.news()).removed]).toEqual(['2,000 products', [2001]]);
});

test("undo takes back a deletion, a save and a cell on the server too, and leaves others' edits", async () => {
  const { page } = tab;
  const [units, name] = [await valueOf(cell(8, 'units')), await valueOf(cell(9, 'name'))];
  await retype(cell(8, 'units'), '123', 'Enter');
  await retype('#name', 'Renamed', 'Enter');
  await page.click(cell(10, 'name'));
  await page.click('#delete');
  await untilSaved();
  expect([await textOf('h2'), await shownIds()]).toEqual(['Product no. 11', expect.not.arrayContaining([10])]);
  expect((await server.news()).removed).toContain(10);
  await server.post('save', { id: 8, price: 8 });
  await until(cell(8, 'price'), '8.00');

  await tab.run(() => (document.querySelector('#scroller').scrollTop = 4000));
  for (const id of [10, 9, 8]) {
    await page.click('#table-undo');
    expect([await textOf('h2'), await shownIds()]).toEqual([`Product no. ${id}`, expect.arrayContaining([id])]);
  }
  await untilSaved();
  expect(await Promise.all([8, 9, 10].map(server.changed))).toMatchObject([
    { units: +units, price: 8 },
    { name },
    { code: 'T-10' },
  ]);
  await page.click('#table-redo');
  await untilSaved();
  expect(await server.changed(8)).toMatchObject({ units: 123 });
});
