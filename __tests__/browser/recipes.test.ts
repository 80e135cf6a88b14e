import { LIBRARY, usePage } from './harness';

const tab = usePage(`${LIBRARY}
  import { user } from './examples/recipes/custom-element';
  import { masterDetail } from './examples/recipes/master-detail';
  import { signUp } from './examples/recipes/submitting';
  Object.assign(window, { user, masterDetail, signUp });`);
const { run } = tab;

test('master and detail: a poll wipes no typing, and a slow save lands on its own record', async () => {
  const people = [
    { id: 1, name: 'Ada', city: 'London' },
    { id: 2, name: 'Bob', city: 'Oslo' },
  ];
  await tab.open('<nav></nav><form><input name="name"><input name="city"></form>', { people, selected: 1 });
  await run(() => masterDetail(store, $('nav'), $('form'), () => new Promise((resolve) => (window.finish = resolve))));
  const page = () =>
    run(() => [$('nav').textContent, $('.selected').textContent, ...$$('input').map((input) => input.value)]);
  await tab.page.fill('[name=name]', 'Eve');
  await run((next) => reconcile(store, 'people', next, { load: true }), [people[1], { ...people[0], city: 'Rome' }]);
  expect(await page()).toEqual(['BobAda', 'Ada', 'Eve', 'Rome']);
  await run(() => $('form').requestSubmit());
  await tab.until(() => !!window.finish);
  await tab.page.click('button');
  await run(() => finish());
  await tab.until(() => store.get('people.1.name') === 'Eve');
  expect(await page()).toEqual(['BobEve', 'Bob', 'Bob', 'Oslo']);
});

test('submitting shows the errors of the schema and of the server, and can be tried again', async () => {
  await tab.open('<form><input name="email"><small></small><p role="alert"></p></form>');
  await run(() => {
    const statuses = [409, 500, 200];
    window.sent = [];
    window.fetch = async (_, { body }) => (
      sent.push(JSON.parse(body).email),
      new Response('', { status: statuses.shift() })
    );
    signUp($('form'), '/users');
  });
  const texts = [];
  for (const email of ['a', 'a@example.com', 'b@example.com', 'c@example.com']) {
    await tab.page.fill('input', email);
    await run(async () => ($('form').requestSubmit(), await nextTask()));
    await tab.until(() => $('form').getAttribute('aria-busy') === 'false');
    texts.push(await run(() => root.textContent));
  }
  expect(texts).toEqual(['Enter an email address.', 'That address is taken.', 'That did not work. Try again.', '']);
  expect(await run(() => sent)).toEqual(['a@example.com', 'b@example.com', 'c@example.com']);
});

test('a plain custom element is bound while it is connected', async () => {
  await tab.open();
  const texts = await run(() => {
    const card = document.createElement('name-card');
    const steps = [
      () => scope(() => root.append(card)).unsubscribe(),
      () => user.set('name', 'Bob'),
      () => (card.remove(), user.set('name', 'Cy')),
      () => root.append(card),
    ];
    return steps.map((step) => (step(), `${card.shadowRoot.firstChild.value}: ${card.shadowRoot.textContent}`));
  });
  expect(texts).toEqual(['Ada', 'Bob', 'Bob', 'Cy'].map((name) => `${name}: Hello, ${name}`));
});
