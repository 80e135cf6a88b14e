import { Bindable } from 'bindable-ts';
import { bindField } from 'bindable-ts/dom';
import { elementFrom } from '../support/jsdom';

test('under jsdom, a file input over a File binds, and passing through it keeps the file', () => {
  const input = elementFrom('<input type="file">');
  const { File, Event } = input.ownerDocument.defaultView;
  const [first, second] = ['a.txt', 'b.txt'].map((name) => new File([''], name));
  const store = new Bindable(first);
  const binding = bindField(store, input);
  store.update(second);
  input.dispatchEvent(new Event('blur'));
  expect(store.value).toBe(second);
  binding.unsubscribe();
});
