import axe from 'axe-core';
import { cell, row, STATUS, useDemo } from './demo-page';

const { tab, server, textOf, valueOf, until, untilSaved, retype, setServer, holdNext } = useDemo();
const select = (id) => tab.page.click(`${row(id)} [role=rowheader]`);

/** Runs `action`, gives this answer to the question that it raises, and resolves to the kind of the question. */
async function answer(how, action) {
  const asked = tab.page.waitForEvent('dialog').then(async (dialog) => (await dialog[how](), dialog.type()));
  await action();
  return asked;
}

test('changes in the form are dropped only after a question, by whatever way the product is left', async () => {
  const { page } = tab;
  await retype('#name', 'Mine');
  expect(await answer('dismiss', () => select(2))).toBe('confirm');
  expect(await answer('dismiss', () => page.click('#delete'))).toBe('confirm');
  expect(await answer('dismiss', () => tab.run(() => void setTimeout(() => location.reload())))).toBe('beforeunload');
  await page.focus(cell(1, 'name'));
  await page.keyboard.press('ArrowDown');
  expect([await textOf('h2'), await valueOf('#name')]).toEqual(['Product no. 1', 'Mine']);

  await page.click('#revert');
  await retype('#price', 'x');
  expect(await answer('accept', () => select(3))).toBe('confirm');
  expect([await textOf('h2'), await textOf('#status')]).toEqual(['Product no. 3', 'Saved']);
});

test('edits that are made while the server fails are never called saved, outlast a reload, and then arrive', async () => {
  const { page } = tab;
  await setServer('failing');
  await retype('#name', 'From the form', 'Enter');
  await retype(cell(2, 'units'), '22', 'Enter');
  await select(2);
  await until('#failure', 'Not saved. The server is down.');
  expect(await textOf('#status')).not.toBe('Saved');
  await page.click('#add');
  await page.keyboard.type('Added while down');

  await page.reload();
  await until(STATUS, 'The server is down. 3 rows to send');
  await setServer('normal');
  await untilSaved();
  expect((await server.news()).changed).toEqual(
    expect.arrayContaining([
      expect.objectContaining({ id: 1, name: 'From the form' }),
      expect.objectContaining({ id: 2, units: 22 }),
      expect.objectContaining({ name: 'Added while down' }),
    ]),
  );
});

test('a form that is saved while the server fails arrives once it is normal', async () => {
  await setServer('failing');
  await retype('#units', '11', 'Enter');
  await until(STATUS, 'The server is down. 1 row to send');
  await setServer('normal');
  await until('#status', 'Saved');
  expect(await server.changed(1)).toMatchObject({ units: 11 });
});

test('a refusal shows on its row after the selection has moved and after a reload, until it is discarded', async () => {
  const { page } = tab;
  await select(3);
  await setServer('slow');
  await retype('#code', 'T-7', 'Enter');
  await select(4);
  await until(`${row(3)} .refusal span`, 'Not saved. No. 7 has this code.');
  expect([await textOf(STATUS), await textOf('#code-error')]).toEqual(['1 row refused', '']);

  await setServer('normal');
  await page.reload();
  await until('#count', `${(await server.post('sync', { since: 0 })).changed.length.toLocaleString('en')} products`);
  await page.fill('#search', 'matcha');
  await page.click('#show-refused');
  expect([await valueOf('#code'), await textOf('#code-error')]).toEqual(['T-7', 'No. 7 has this code.']);
  expect([await textOf('#status'), await page.getAttribute('#code', 'aria-invalid')]).toEqual(['Not saved', 'true']);
  await tab.run(axe.source);
  for (const colorScheme of ['light', 'dark']) {
    await page.emulateMedia({ colorScheme });
    expect((await tab.run(() => window.axe.run())).violations).toEqual([]);
  }

  await page.click('.refusal button');
  expect([await valueOf('#code'), await textOf('#status'), await textOf(STATUS)]).toEqual([
    'T-3',
    'Saved',
    'Up to date',
  ]);
});

test('a refused code is taken at the next save, once it is free', async () => {
  await select(4);
  await retype('#code', 'T-500', 'Enter');
  await until('#code-error', 'No. 500 has this code.');
  await server.post('remove', { id: 500 });
  await tab.page.click('#save');
  await until('#status', 'Saved');
  expect(await server.changed(4)).toMatchObject({ code: 'T-500' });
});

test('of two edits on a slow server the later one wins, and two saves both arrive', async () => {
  await select(5);
  await setServer('slow');
  await retype('#units', '50', 'Enter');
  await retype(cell(5, 'units'), '60', 'Enter');
  await retype('#name', 'First save', 'Enter');
  await retype('#price', '6.66', 'Enter');
  await untilSaved();
  expect([await valueOf(cell(5, 'units')), await valueOf(cell(6, 'price'))]).toEqual(['60', '6.66']);
  expect(await server.changed(5)).toMatchObject({ units: 60 });
  expect(await server.changed(6)).toMatchObject({ name: 'First save', price: 6.66 });
});

test('a poll that arrives after a later save does not take that back', async () => {
  await server.post('save', { id: 7, units: 70 });
  const release = await holdNext('sync', () => tab.page.click('server-panel button'));
  await retype(cell(7, 'units'), '71', 'Enter');
  await untilSaved();
  await release();
  await tab.page.waitForSelector(`${STATUS}:not([data-loading])`);
  expect(await valueOf(cell(7, 'units'))).toBe('71');
});

test('an addition whose reply is lost is made once', async () => {
  const { page } = tab;
  const before = (await server.news()).changed.length;
  await page.route('**/api/add', (route) => route.fetch().then(() => route.abort()), { times: 1 });
  await page.click('#add');
  await until('#status', 'Saved');
  expect((await server.news()).changed).toHaveLength(before + 1);
  expect(
    await page.locator('#rows input').evaluateAll((all) => all.filter((it) => it.value === 'New tea').length),
  ).toBe(1);
});

test('a product that someone else deletes stays if it is being edited here, and can be saved again', async () => {
  const { page } = tab;
  await select(8);
  await retype('#name', 'Still wanted');
  await retype(cell(9, 'name'), 'Half');
  for (const id of [8, 9, 10]) await server.post('remove', { id });
  await page.waitForSelector(row(10), { state: 'detached' });
  await page.keyboard.type(' a name');
  await page.keyboard.press('Tab');
  await select(8);
  expect([await valueOf('#name'), await textOf('#status')]).toEqual(['Still wanted', 'Not saved']);
  await page.click('#save');
  await untilSaved();
  expect(await server.changed(8)).toMatchObject({ name: 'Still wanted', code: 'T-8' });
  expect(await server.changed(9)).toMatchObject({ name: 'Half a name' });
});

test('a product that someone else deletes under text that breaks a rule leaves, and a message keeps the text', async () => {
  await retype(cell(11, 'units'), '1.5');
  await server.post('remove', { id: 11 });
  await until('#problem', '“1.5” was not taken as the units of no. 11. Enter a whole number.');
  await retype(cell(7, 'units'), '7', 'Enter');
  await untilSaved();
  expect([await server.changed(7), await server.changed(11)]).toMatchObject([{ units: 7 }, undefined]);
});

const html = (status) => (route) => route.fulfill({ status, contentType: 'text/html', body: '<h1>Proxy</h1>' });

test.each([
  ['answers with an HTML 502', html(502), 'The server is down.', 4],
  ['answers with an HTML 200', html(200), 'The server sent an answer that makes no sense.', 5],
  ['hangs', () => {}, 'The server did not answer in time.', 6],
])('a server that %s gives a plain message, and polls and saves go on by themselves', async (_, fault, message, id) => {
  let isBroken = true;
  await tab.page.route('**/api/*', (route) => (isBroken ? fault(route) : route.continue()));
  await retype(cell(id, 'units'), '1', 'Tab');
  await until(STATUS, `${message} 1 row to send`);
  isBroken = false;
  await server.post('save', { id, name: 'Theirs' });
  await server.post('save', { id: 1, units: id });
  await until(cell(1, 'units'), `${id}`);
  await untilSaved();
  expect(await server.changed(id)).toMatchObject({ name: 'Theirs', units: 1 });
});

test('a server that is stopped gives a plain message, and once it is back the page and it agree again', async () => {
  await server.stop();
  await retype(cell(2, 'units'), '2', 'Tab');
  await until(STATUS, 'The server cannot be reached. 1 row to send');
  await server.start();
  await until(cell(1, 'name'), 'Smoked oolong, 50 g');
  await untilSaved();
  expect([await textOf('#count'), await server.changed(2)]).toMatchObject(['2,000 products', { units: 2 }]);
});
