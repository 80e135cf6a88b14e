// An async callback fails by rejecting its promise. That goes where a thrown error would: to the store's `onError`.

import { Bindable, DynamicValue, computed, effect } from 'bindable-ts';
import { fromObservable } from 'bindable-ts/rxjs';
import { Subject } from 'rxjs';
import { nextTask } from '../support/gc';
import { run } from '../support/shell';

const owner = {};

async function lookUp(query) {
  await null;
  if (query) throw `no ${query}`;
}

/** Each takes a store of `{ query }`, and makes a callback that passes the query to `lookUp`. */
const CALLBACKS = [
  ['bind', (store) => store.bind('query', lookUp)],
  ['bind with an owner', (store) => store.bind('query', lookUp, { owner })],
  ['subscribe', (store) => store.at('query').subscribe(lookUp)],
  ['subscribe with next', (store) => store.at('query').subscribe({ next: lookUp })],
  ['addAndNotify', (store) => store.addAndNotify(owner, ({ query }) => lookUp(query))],
  ['an effect', (store) => effect(() => lookUp(store.get('query')))],
  ['an inner effect', (store) => effect(() => void effect(() => lookUp(store.get('query'))))],
];
const LATER_CALLBACKS = [
  ['onChange', (store) => store.onChange(([{ value }]) => lookUp(value))],
  ['addObserver', (store) => store.addObserver(owner, ({ query }) => lookUp(query))],
  ['a binding on a computed', (store) => computed(() => store.get('query')).subscribe(lookUp)],
  [
    'an effect that reads a computed',
    (store) => {
      const query = computed(() => store.get('query'));
      effect(() => lookUp(query.value));
    },
  ],
  ['an effect’s cleanup', (store) => effect(() => (store.get('query'), () => lookUp(store.get('query'))))],
  [
    'the error handler of a subscriber',
    (store) => {
      const failing = computed(() => store.get('query') && JSON.parse('?'));
      failing.subscribe({ error: () => lookUp(store.get('query')) });
    },
  ],
];

function storeOf(query) {
  const errors = [];
  return [new DynamicValue({ query }, { onError: (error) => errors.push(error) }), errors];
}

test.each([...CALLBACKS, ...LATER_CALLBACKS])('a rejection in %s reaches onError, once', async (_, connect) => {
  const [store, errors] = storeOf('');
  connect(store);
  store.set('query', 'Ada');
  await nextTask();
  expect(errors).toEqual(['no Ada']);
});

test.each(CALLBACKS)('so does one in the first call of %s, which stays bound', async (_, connect) => {
  const [store, errors] = storeOf('Ada');
  connect(store);
  await nextTask();
  store.set('query', 'Grace');
  await nextTask();
  expect(errors).toEqual(['no Ada', 'no Grace']);
});

test('a rejection that comes after the binding has ended is not lost', async () => {
  const [store, errors] = storeOf('Ada');
  store.bind('query', lookUp).unsubscribe();
  await nextTask();
  expect(errors).toEqual(['no Ada']);
});

test('a rejection in an observer of a stream’s store reaches the onError of its options', async () => {
  const [source, errors] = [new Subject(), []];
  const store = fromObservable(source, { onError: (error) => errors.push(error) });
  store.subscribe(lookUp);
  store.status.subscribe(lookUp, { immediate: false });
  source.next('Ada');
  source.complete();
  await nextTask();
  expect(errors).toEqual(['no Ada', 'no complete']);
});

test('a promise that is the value is left alone when a callback only assigns it', async () => {
  const errors = [];
  const request = Promise.reject('refused');
  const [store, target] = [new Bindable({ request }, { onError: (error) => errors.push(error) }), {}];
  store.bind('request', target, 'plain');
  store.bind('request', target, 'transformed', { transform: (promise) => promise });
  await expect(target.transformed).rejects.toBe('refused');
  expect([target.plain, errors]).toEqual([request, []]);
});

test('without onError a rejection stays unhandled', () => {
  // Jest keeps the process's events from a test.
  const program = `import { Bindable, effect } from 'bindable-ts';
    process.on('unhandledRejection', (error) => console.log(error));
    const store = new Bindable(0);
    store.subscribe(async (n) => { if (n) throw 'binding'; });
    effect(async () => { if (store.value) throw 'effect'; });
    store.update(1);`;
  expect(run(process.execPath, ['--input-type=module', '-e', program])).toBe('binding\neffect');
});
