import { Bindable, collection, rekey } from 'bindable-ts';
import { bindField } from 'bindable-ts/dom';
import { elementFrom } from '../support/jsdom';
import { load, rows, STORES, textOf } from './support';

/** Binds an input that writes when it is left, and types `x` in it. Returns the function that leaves it. */
function typeInto(view) {
  const input = elementFrom('<input>');
  const fire = (type) => input.dispatchEvent(new input.ownerDocument.defaultView.Event(type, { bubbles: true }));
  bindField(view, input, { updateOn: 'change' });
  input.value = 'x';
  fire('input');
  return () => (fire('change'), input.value);
}

describe.each(STORES)('text that a field holds back, over %s', (_, make) => {
  test.each([
    ['is dropped when another record replaces its own', { id: 2, t: '' }, ''],
    ['stays when its record is loaded again', { id: 1, t: '', more: 1 }, 'x'],
  ])('%s', (_, next, expected) => {
    const app = make({ invoice: { id: 1, t: '' } });
    const leave = typeInto(app.at('invoice.t'));
    load(app, 'invoice', next);
    expect([leave(), app.get('invoice.t')]).toEqual([expected, expected]);
  });

  test('does not land on the row that has moved to its position', () => {
    const app = make({ rows: rows('a b') });
    const leave = typeInto(app.at('rows.0.t'));
    load(app, 'rows', rows('b a'));
    leave();
    expect(textOf(app.get('rows'))).toBe('b a');
  });

  test('goes to its row after a rekey, also through a selection that takes the new key', () => {
    const [app, selected] = [make({ rows: rows('a b') }), new Bindable('b')];
    const list = collection(app, 'rows');
    const leave = typeInto(list.item(selected).at('t'));
    rekey(list, 'b', 'z');
    selected.update('z');
    leave();
    expect(textOf(app.get('rows'))).toBe('a zx');
  });
});
