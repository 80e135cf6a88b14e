import { LIBRARY, PLACES, usePage } from './harness';

const tab = usePage(`${LIBRARY}
  import * as z from 'zod';
  import * as v from 'valibot';
  z.config({ jitless: true });
  const slowly = (name) => new Promise((resolve) => (window.checks ??= {})[name] = () => resolve(name !== 'taken'));
  window.schemas = {
    Zod: z.object({ name: z.string().min(1, 'Needed'), address: z.object({ zip: z.number('Not a number').min(10, 'Too low') }), tags: z.array(z.string().max(1, 'Too long')) }),
    Valibot: v.object({ name: v.pipe(v.string(), v.minLength(1, 'Needed')), address: v.object({ zip: v.pipe(v.number('Not a number'), v.minValue(10, 'Too low')) }), tags: v.array(v.pipe(v.string(), v.maxLength(1, 'Too long'))) }),
    slowZod: z.object({ name: z.string().refine(slowly, 'Taken') }),
    slowValibot: v.objectAsync({ name: v.pipeAsync(v.string(), v.checkAsync(slowly, 'Taken')) }),
  };`);
const { run, stored, set } = tab;
const status = () => run(() => ({ errors: bound.errors.value, valid: bound.valid.value, dirty: bound.dirty.value }));
const marks = () => run(() => $$('[aria-invalid=true]').map((control) => control.validationMessage));

const HTML = `<form>
  <input id="name" name="name"><input id="zip" name="address.zip">
  <input type="checkbox" name="tags" value="a"><input id="long" type="checkbox" name="tags" value="bb">
  <input id="token" name="token" value="kept"><input name="list[]" value="kept"><input name="__proto__.x" value="kept">
  <button type="reset"></button></form>`;
const VALUE = { name: 'Ada', address: { zip: 10 }, tags: ['a'] };

describe.each(PLACES)('in %s', (_, inShadow) => {
  async function form(html, value, schema) {
    await tab.open(html, value, inShadow);
    await run((schema) => void (window.bound = bindForm(store, $('form'), { schema: schemas[schema] })), schema);
  }

  test('each name is a path, and other names are left alone', async () => {
    await form(HTML, VALUE);
    await tab.page.fill('#zip', '20');
    await tab.page.fill('#token', 'typed');
    await set('name', 'Grace');
    expect(await stored()).toEqual({ name: 'Grace', address: { zip: 20 }, tags: ['a'] });
    expect(await run(() => $$('input:not([type])').map((input) => input.value))).toEqual([
      'Grace',
      '20',
      'typed',
      'kept',
      'kept',
    ]);
  });

  test.each(['Zod', 'Valibot'])('%s gives errors, valid and native validity', async (schema) => {
    await form(HTML, VALUE, schema);
    expect(await status()).toEqual({ errors: {}, valid: true, dirty: false });
    await tab.page.fill('#name', '');
    await tab.page.fill('#zip', '5');
    await tab.page.click('#long');
    expect(await status()).toEqual({
      errors: { name: 'Needed', 'address.zip': 'Too low', 'tags.1': 'Too long' },
      valid: false,
      dirty: true,
    });
    expect([await marks(), await run(() => $('form').checkValidity())]).toEqual([
      ['Needed', 'Too low', 'Too long', 'Too long'],
      false,
    ]);
    await set('', VALUE);
    expect([await status(), await marks()]).toEqual([{ errors: {}, valid: true, dirty: false }, []]);
  });

  test.each(['slowZod', 'slowValibot'])(
    'with %s the latest result wins over one that finishes later',
    async (schema) => {
      await form(HTML, { name: 'first' }, schema);
      const finish = (name) => run((name) => (checks[name](), nextTask()), name);
      await tab.page.fill('#name', 'taken');
      await tab.page.fill('#name', 'free');
      expect((await status()).valid).toBe(false);
      await finish('free');
      await finish('taken');
      expect(await status()).toEqual({ errors: {}, valid: true, dirty: true });
      await tab.page.fill('#name', 'taken');
      await finish('taken');
      await finish('first');
      expect([(await status()).errors, await marks()]).toEqual([{ name: 'Taken' }, ['Taken']]);
    },
  );

  test.each([
    ['reset()', () => run(() => bound.reset())],
    ['the reset button', () => tab.page.click('button')],
    ['the form’s own reset()', () => run(() => $('form').reset())],
  ])('%s goes back to the first value, and clears bad text', async (_, reset) => {
    await form(HTML, VALUE);
    await tab.page.fill('#zip', 'x');
    expect(await status()).toEqual({
      errors: { 'address.zip': expect.stringContaining('Enter a number') },
      valid: false,
      dirty: true,
    });
    await tab.page.fill('#name', 'Grace');
    await reset();
    await tab.page.waitForFunction(() => !bound.dirty.value);
    expect([await stored(), await marks()]).toEqual([VALUE, []]);
    expect(await run(() => [$('#name').value, $('#zip').value, $('[value=a]').checked])).toEqual(['Ada', '10', true]);
  });

  test('controls and paths that come and go are followed', async () => {
    await form('<form><input id="nick" name="nick"><x-late name="name"></x-late></form>', { name: 'Ada' });
    await run(() => {
      $('form').insertAdjacentHTML('beforeend', '<p><input id="name" name="name"></p>');
      customElements.define(
        'x-late',
        class extends HTMLElement {
          value = '';
        },
      );
      store.set('nick', 'A');
    });
    expect(await run(() => $$('[name]').map((control) => control.value))).toEqual(['A', 'Ada', 'Ada']);
    await run(() => void (window.removed = $('#name')).remove());
    await set('name', 'Grace');
    expect(await run(() => [removed.value, $('x-late').value])).toEqual(['Ada', 'Grace']);
  });

  test('controls may shadow the form’s own members', async () => {
    const names = [
      'elements',
      'reset',
      'addEventListener',
      'removeEventListener',
      'querySelectorAll',
      'nodeType',
      'localName',
      'ownerDocument',
      'constructor',
    ];
    const value = Object.fromEntries(names.map((name) => [name, 'first']));
    await form(`<form>${names.map((name) => `<input name="${name}">`).join('')}</form>`, {});
    const result = await run(async (json) => {
      bound.unsubscribe();
      window.store = new Bindable(JSON.parse(json));
      window.bound = bindForm(store, $('form'));
      for (const input of $$('input')) input.dispatchEvent(((input.value = 'typed'), new Event('input')));
      const typed = Object.values(store.value);
      HTMLFormElement.prototype.reset.call($('form'));
      await nextTask();
      bound.unsubscribe();
      return [typed, $$('input').map((input) => input.value)];
    }, JSON.stringify(value));
    expect(result).toEqual([names.map(() => 'typed'), names.map(() => 'first')]);
  });
});

test('codecs apply by name, and an instance is dirty and reset like plain data', async () => {
  await tab.open('<form><input id="price" name="price"></form>');
  await run(() => {
    window.model = new (class Order {
      price = 1.5;
    })();
    window.bound = bindForm(observe(model), $('form'), { codecs: { price: numberCodec('de') } });
  });
  await tab.page.fill('#price', '2,5');
  expect(await run(() => [model.price, bound.dirty.value])).toEqual([2.5, true]);
  expect(await run(() => (bound.reset(), [model.price, bound.dirty.value, $('#price').value]))).toEqual([
    1.5,
    false,
    '1,5',
  ]);
});

test('a form waits for an empty store, and lets go on unsubscribe', async () => {
  await tab.open(HTML);
  const result = await run(() => {
    const late = new Bindable();
    const bound = bindForm(late, $('form'));
    const before = bound.valid.value;
    late.update({ name: 'Ada' });
    bound.unsubscribe();
    late.set('name', 'Grace');
    return [before, bound.valid.value, $('#name').value, bound.closed];
  });
  expect(result).toEqual([false, true, 'Ada', true]);
});

test('a schema that rejects is reported, and the form is not valid', async () => {
  await tab.open(HTML);
  const result = await run(async () => {
    const errors = [];
    const schema = { '~standard': { validate: () => Promise.reject('offline') } };
    const bound = bindForm(new Bindable({}, { onError: (error) => errors.push(error) }), $('form'), { schema });
    await nextTask();
    return [
      errors,
      bound.valid.value,
      codeOf(() => bindForm(store, $('input'))),
      codeOf(() => bindForm(store, $('form'), { schema: {} })),
    ];
  });
  expect(result).toEqual([['offline'], false, 'INVALID_TARGET', 'INVALID_ARGUMENT']);
});

test('a control whose key goes is cleared, and still writes', async () => {
  await tab.open(HTML, VALUE);
  await run(() => (bindForm(store, $('form')), store.delete('name')));
  expect(await tab.page.inputValue('#name')).toBe('');
  await tab.page.fill('#name', 'Grace');
  expect(await stored('name')).toBe('Grace');
});

test('bad text in a field that bindField bound makes the form around it invalid', async () => {
  await tab.open('<form><input></form>', { n: 1 });
  await run(() => {
    window.bound = bindForm(store, $('form'));
    window.field = bindField(store, 'n', $('input'));
  });
  await tab.page.fill('input', '12x');
  expect(await run(() => [bound.valid.value, (field.unsubscribe(), bound.valid.value)])).toEqual([false, true]);
});
