// The recipes of examples/forms for a wizard, rows and a union. __tests__/package/examples.test.ts type-checks them.

import { Bindable } from 'bindable-ts';
import { editLines } from '../../examples/forms/rows';
import { checkout } from '../../examples/forms/union';
import { wizard } from '../../examples/forms/wizard';
import { button, control, eventually, fill, open, texts } from './support';

const save = jest.fn(async () => {});
afterEach(() => save.mockClear());
const expectSaved = (...values) => eventually(() => expect(save.mock.calls.map(([value]) => value)).toEqual(values));
const expectMessages = (...messages) => eventually(() => expect(texts('small')).toEqual(messages));

describe('the wizard', () => {
  const expectStep = (label) =>
    eventually(() => expect(texts('fieldset:not([hidden]) label')).toEqual([expect.stringContaining(label)]));

  async function passFirstStep() {
    fill(control('Email'), 'ada@example.com');
    button('Next').click();
    await expectStep('City');
  }

  beforeEach(() => wizard(open(), save));

  test('stays on a step that has an error, shows only that, and gives it the focus', async () => {
    button('Next').click();
    await expectMessages('Enter an email address.', '');
    await expectStep('Email');
    expect(document.activeElement).toBe(control('Email'));
  });

  test('opens the next step with the focus and no error', async () => {
    await passFirstStep();
    await expectMessages('', '');
    expect(document.activeElement).toBe(control('City'));
  });

  test('goes back from a step that is not done, and keeps what was typed', async () => {
    await passFirstStep();
    button('Back').click();
    await expectStep('Email');
    expect([control('Email').value, button('Back').disabled]).toEqual(['ada@example.com', true]);
  });

  test('saves only from the last step, once that is right', async () => {
    await passFirstStep();
    button('Order').click();
    await expectMessages('', 'Enter a city.');
    fill(control('City'), 'London');
    button('Back').click();
    await passFirstStep();
    expect(save).not.toHaveBeenCalled();
    button('Order').click();
    await expectSaved({ email: 'ada@example.com', address: { city: 'London' } });
  });
});

describe('the rows', () => {
  const [tea, milk] = ['Tea', 'Milk'].map((text) => ({ id: text, text }));
  const row = (index) => document.querySelectorAll('li')[index];
  const missing = 'Say what it is.';

  beforeEach(() => editLines(new Bindable({ lines: [tea, milk] }), open(), save));

  test('are saved as they were added, moved and removed', async () => {
    button('Add a line').click();
    fill(control('Item', row(2)), 'Jam');
    button('Move up', row(2)).click();
    button('Move up', row(0)).click();
    button('Remove', row(0)).click();
    button('Save').click();
    await expectSaved({ lines: [{ id: expect.any(String), text: 'Jam' }, milk] });
  });

  test('take their errors and touches along', async () => {
    fill(control('Item', row(1)), '');
    button('Add a line').click();
    await expectMessages('', missing, '');
    button('Move up', row(2)).click();
    await expectMessages('', '', missing);
    button('Remove', row(2)).click();
    await expectMessages('', '');
  });

  test('stop a submit at the first error, which a later row does not show', async () => {
    button('Add a line').click();
    button('Save').click();
    await expectMessages('', '', missing);
    expect(document.activeElement).toBe(control('Item', row(2)));
    button('Add a line').click();
    await expectMessages('', '', missing, '');
    expect(save).not.toHaveBeenCalled();
  });

  test('cannot all be removed and saved', async () => {
    button('Remove').click();
    button('Remove').click();
    button('Save').click();
    await eventually(() => expect(texts('[role=alert]')).toEqual(['Add a line.']));
    expect(save).not.toHaveBeenCalled();
  });
});

describe('the section of a union', () => {
  beforeEach(() => checkout(open(), save));

  test('checks and saves the first member', async () => {
    fill(control('Card number'), '12');
    await expectMessages('Enter 16 digits.');
    fill(control('Card number'), '1'.repeat(16));
    button('Pay').click();
    await expectSaved({ payment: { kind: 'card', number: '1'.repeat(16) } });
  });

  test('changes with the tag, and leaves nothing of the other member', async () => {
    fill(control('Card number'), '12');
    fill(control('Pay by'), 'invoice');
    await expectMessages('');
    button('Pay').click();
    await expectMessages('Enter an email address.');
    expect(document.activeElement).toBe(control('Send the invoice to'));
    fill(control('Send the invoice to'), 'ada@example.com');
    button('Pay').click();
    await expectSaved({ payment: { kind: 'invoice', email: 'ada@example.com' } });
  });

  test('is blank when its member is chosen again', () => {
    fill(control('Card number'), '12');
    fill(control('Pay by'), 'invoice');
    fill(control('Pay by'), 'card');
    expect(control('Card number').value).toBe('');
  });
});
