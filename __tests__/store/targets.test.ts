import { Bindable } from 'bindable-ts';
import { expectCode } from '../support/helpers';

test('a target follows its source, through a transform that gets the value alone', () => {
  const store = new Bindable({ n: '10' });
  const target = { text: '', data: { n: 0 } };
  store.bind('n', target, 'text');
  store.bind('n', target, ['data', 'n'], { transform: parseInt });
  store.set('n', '11');
  expect(target).toEqual({ text: '11', data: { n: 11 } });
});

test('the target path is resolved at each delivery', () => {
  const store = new Bindable(1);
  const first = { n: 0 };
  const target = { inner: first };
  store.bind('', target, 'inner.n');
  target.inner = { n: 0 };
  store.update(2);
  expect([first.n, target.inner.n]).toEqual([1, 2]);
  target.inner = null;
  expectCode('INVALID_TARGET', () => store.update(3), 'inner.n');
  target.inner = first;
  store.update(4);
  expect(first.n).toBe(4);
});

test.each([
  [null, 'text', 'the target is null'],
  [undefined, 'text', 'the target is undefined'],
  ['label', 'text', 'pass an object'],
  [() => {}, 'text', 'pass an object'],
  [{}, 'style.color', /'style.color'.*parent/],
  [{ style: 1 }, 'style.color', 'parent'],
  [{}, 'constructor.prototype.x', 'parent'],
  [{}, '', 'name a property'],
  [new Bindable({}), 'a.b', 'parent'],
])('a bad target is rejected at bind, even by an empty store (%#)', (target, path, message) => {
  expectCode('INVALID_TARGET', () => new Bindable().bind('', target, path), message);
});

test('a property that cannot be assigned makes bind throw', () => {
  const store = new Bindable(1);
  expect(() => store.bind('', Object.freeze({ n: 0 }), 'n')).toThrow(/read only property 'n'/);
  store.update(2);
});

test('a Bindable target is written by path, and tells its own bindings', () => {
  const source = new Bindable(1);
  const input = { value: 0, inner: { n: 0 } };
  const target = new Bindable(input);
  const whole = new Bindable();
  const label = {};
  target.bind('inner.n', label, 'text');
  source.bind('', target, 'value');
  source.bind('', target.at('inner'), 'n', { transform: (n) => n * 10 });
  source.bind('', whole, '');
  source.update(2);
  expect([target.value, label.text, whole.value]).toEqual([{ value: 2, inner: { n: 20 } }, 20, 2]);
  expect(input).toEqual({ value: 0, inner: { n: 0 } });
});

test('a write to part of an empty Bindable target throws EMPTY', () => {
  expectCode('EMPTY', () => new Bindable(1).bind('', new Bindable(), 'n'));
});
