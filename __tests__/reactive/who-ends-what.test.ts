// Each cell of the table in docs/lifetimes.md.

import { Bindable, bindWidget, collection, effect, link, onRows, resource, scope, undoable } from 'bindable-ts';
import { bindList, bindText, bindWhen } from 'bindable-ts/dom';
import { formModel } from 'bindable-ts/form';
import { persist, plainSetting, setting } from 'bindable-ts/persist';
import { bindTo, fromObservable, into, toObservable } from 'bindable-ts/rxjs';
import { outbox } from 'bindable-ts/sync';
import { NEVER } from 'rxjs';
import { collectUntil } from '../support/gc';
import { elementFrom } from '../support/jsdom';
import { memoryStorage } from '../support/storage';

/** Stores and targets are held, so that nothing ends by being collected. */
const held = [];
const hold = (object) => (held.push(object), object);
const store = () => hold(new Bindable({ name: 'Ada', rows: [] }));
const rows = () => collection(store(), 'rows');
const element = () => hold(elementFrom('<p></p>'));
const noop = () => {};
const saved = (options) => ({ storage: memoryStorage(), ...options });

/** Each calls `make` inside something, and then ends that. */
const ENDERS = {
  scope: (make) => scope(() => void make()).unsubscribe(),
  effect(make) {
    const isFirst = new Bindable(true);
    effect(() => void (isFirst.value && make()));
    isFirst.update(false);
  },
  row(make) {
    const list = collection(new Bindable([{ id: 1 }]), '');
    bindList(list, element(), () => (make(), element()));
    list.remove(1);
  },
  signal(make) {
    const controller = new AbortController();
    make({ signal: controller.signal });
    controller.abort();
  },
};

const BY_ALL = ['scope', 'effect', 'row', 'signal'];
const AS_A_BINDING = ['scope', 'row', 'signal'];

const TAKES_OWNER = [
  ['bind to a target', AS_A_BINDING, (options) => store().bind('name', hold({}), 'text', options)],
  ['bind to a callback', AS_A_BINDING, (options) => store().bind('name', noop, options)],
  ['subscribe', AS_A_BINDING, (options) => store().subscribe(noop, options)],
  ['onChange', AS_A_BINDING, (options) => store().onChange(noop, options)],
  ['onRows', AS_A_BINDING, (options) => onRows(rows(), noop, options)],
  ['link', AS_A_BINDING, (options) => link(store(), store(), options)],
  ['bindTo', AS_A_BINDING, (options) => bindTo(NEVER, hold({}), 'text', options)],
  ['effect', BY_ALL, (options) => effect(noop, options)],
];

test.each([
  ...TAKES_OWNER,
  ['bindText', AS_A_BINDING, (options) => bindText(store(), 'name', element(), options)],
  ['bindList', AS_A_BINDING, (options) => bindList(rows(), element(), element, options)],
  [
    'bindWidget',
    AS_A_BINDING,
    (options) => bindWidget(store(), 'name', element(), { property: 'title', event: 'input', ...options }),
  ],
  ['formModel', AS_A_BINDING, (options) => formModel(store(), options)],
  ['fromObservable', AS_A_BINDING, (options) => fromObservable(NEVER, options)],
  ['scope', BY_ALL, (options) => scope(noop, options)],
  ['resource', BY_ALL, (options) => resource(noop, options)],
  ['outbox', BY_ALL, (options) => outbox(rows(), { save: noop, ...options })],
  ['a detached scope', ['signal'], (options) => scope(noop, { detached: true, ...options })],
  ['undoable', ['scope', 'row'], () => undoable(store())],
  ['persist', ['scope', 'signal'], (options) => persist(store(), saved({ key: 'k', ...options }))],
  ['setting', ['scope', 'signal'], (options) => setting('k', 1, saved(options))],
  ['plainSetting', ['scope'], () => plainSetting('k', 1, saved())],
  ['toObservable', ['scope', 'row'], () => toObservable(store()).subscribe()],
  ['a detached toObservable', [], () => toObservable(store(), { detached: true }).subscribe()],
  ['into', [], () => NEVER.subscribe(into(store()))],
])('%s is ended by %j', (_, expected, make) => {
  const enders = Object.keys(ENDERS).filter((name) => {
    let binding;
    ENDERS[name]((options) => (binding = make(options)));
    const { closed } = binding;
    binding.unsubscribe();
    return closed;
  });
  expect(enders).toEqual(expected);
});

test('all that take an owner end once that is collected', async () => {
  const bindings = TAKES_OWNER.map(([name, , make]) => [name, make({ owner: {} })]);
  const open = () => bindings.filter(([, { closed }]) => !closed).map(([name]) => name);
  await collectUntil(() => !open().length);
  expect(open()).toEqual([]);
});

test('a binding that an effect makes ends with the scope around that effect', () => {
  let binding;
  scope(() => void effect(() => void (binding = store().subscribe(noop)))).unsubscribe();
  expect(binding.closed).toBe(true);
});

test('the element of bindWhen is a scope, and so ends a setting too', () => {
  const isShown = new Bindable(true);
  let theme;
  bindWhen(isShown, '', element(), { render: () => ((theme = plainSetting('k', 1, saved())), element()) });
  isShown.update(false);
  expect(theme.closed).toBe(true);
});
