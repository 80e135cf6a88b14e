import { batch, collection, observe } from 'bindable-ts';
import { bindField, bindForm } from 'bindable-ts/dom';
import * as z from 'zod';
import { elementFrom } from '../support/jsdom';
import { state } from './support';

class Row {
  t = 'x';
  constructor(readonly id) {}
}

describe.each(['its name', 'bindField'])('a control that shows a class’s row by %s', (how) => {
  function setUp() {
    const model = { rows: [new Row(1), new Row(2)] };
    const store = observe(model);
    const element = elementFrom(`<form><input ${how === 'its name' ? 'name="rows.1.t"' : ''}></form>`);
    if (how === 'bindField') bindField(collection(store, 'rows').item(2), 't', element.firstChild);
    const seen = [];
    const form = bindForm(store, element, {
      schema: z.object({ rows: z.array(z.object({ t: z.string().min(1, 'needed') })) }),
      checks: { 'rows.*.t': { run: (t) => void seen.push(t) } },
    });
    return { model, store, form, seen };
  }

  test('makes its form hear what the model assigns there', () => {
    const { model, store, form, seen } = setUp();
    model.rows[1].t = '';
    expect(state(form, 'dirty', 'errors')).toEqual({ dirty: true, errors: { 'rows.1.t': 'needed' } });
    model.rows[1].t = 'y';
    store.set('rows.1.t', 'z');
    expect(seen).toEqual(['y', 'z']);
    form.reset();
    expect([model.rows[1].t, form.dirty.value, seen]).toEqual(['x', false, ['y', 'z']]);
  });

  test('leaves its form clean after a load', () => {
    const { model, form } = setUp();
    batch(() => (model.rows[1].t = 'loaded'), { load: true });
    form.reset();
    expect([model.rows[1].t, form.dirty.value]).toEqual(['loaded', false]);
  });
});
