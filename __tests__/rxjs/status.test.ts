import { batch, computed, scope } from 'bindable-ts';
import { fromObservable } from 'bindable-ts/rxjs';
import { EMPTY, Observable, Subject, config, of, throwError } from 'rxjs';
import { collect, collectUntil, survivors } from '../support/gc';
import { expectCode, raise, valuesAt } from '../support/helpers';

afterEach(() => void (config.onUnhandledError = null));

test('is open until the stream completes, and the last value stays', () => {
  const source = new Subject();
  const store = fromObservable(source);
  const seen = [];
  store.status.subscribe((status) => seen.push([status, store.closed]));
  source.next(1);
  source.complete();
  store.unsubscribe();
  expect(seen).toEqual([
    ['open', false],
    ['complete', true],
  ]);
  expect(store.value).toBe(1);
});

test('is failed by the time that onError hears of the error, and is never complete on the way', () => {
  const source = new Subject();
  const heard = [];
  const store = fromObservable(source, { initial: 0, onError: (error) => heard.push([error, store.status.value]) });
  const seen = valuesAt(store.status);
  source.error('broken');
  store.unsubscribe();
  expect([heard, seen, store.value]).toEqual([[['broken', 'failed']], ['failed'], 0]);
});

test('has the outcome at once if the stream ends while it is subscribed to, inside a batch too', () => {
  const sources = [of(1), EMPTY, [1, 2], throwError(() => 'broken')];
  const statuses = () => sources.map((source) => fromObservable(source, { onError() {} }).status.value);
  expect(statuses()).toEqual(['complete', 'complete', 'complete', 'failed']);
  expect(batch(statuses)).toEqual(['complete', 'complete', 'complete', 'failed']);
});

test('follows a promise, and a computed follows it', async () => {
  const store = fromObservable(Promise.resolve('Ada'));
  const text = computed(() => (store.status.value === 'open' ? 'Loading' : store.value));
  expect(text.value).toBe('Loading');
  expect(await new Promise((resolve) => text.subscribe(resolve, { immediate: false }))).toBe('Ada');
});

test('is complete after unsubscribing, an abort or the end of its scope, as no value can follow', () => {
  const source = new Subject();
  const controller = new AbortController();
  const stores = [
    fromObservable(source),
    fromObservable(source, { signal: controller.signal }),
    fromObservable(source, { signal: AbortSignal.abort() }),
  ];
  const around = scope(() => void stores.push(fromObservable(source)));
  stores[0].unsubscribe();
  controller.abort();
  around.unsubscribe();
  expect(stores.map((store) => store.status.value)).toEqual(Array(4).fill('complete'));
  expect(source.observed).toBe(false);
});

test('cannot be written to', () => {
  expectCode('READ_ONLY', () => fromObservable(new Subject()).status.update('failed'));
});

test('stays open when an observer of the value throws', () => {
  const source = new Subject();
  const onError = jest.fn();
  const store = fromObservable(source, { onError });
  store.subscribe(raise('observer'));
  source.next(1);
  expect([store.status.value, onError.mock.calls]).toEqual(['open', [['observer']]]);
});

test('an observer of it that throws hides neither the stream’s error nor its own, and the teardown runs', async () => {
  const [handled, unhandled] = [[], []];
  const source = new Subject();
  const teardown = jest.fn();
  const stores = [
    fromObservable(source, { onError: (error) => handled.push(error) }),
    fromObservable(source),
    fromObservable(new Observable(() => teardown), { onError() {} }),
  ];
  for (const { status } of stores) status.subscribe(raise('observer'), { immediate: false });
  const reported = new Promise(
    (resolve) => (config.onUnhandledError = (error) => unhandled.push(error) > 1 && resolve()),
  );
  source.error('stream');
  stores[2].unsubscribe();
  await reported;
  expect([handled, unhandled]).toEqual([
    ['observer', 'stream'],
    ['observer', 'stream'],
  ]);
  expect(teardown).toHaveBeenCalledTimes(1);
});

test('keeps the subscription when it alone is held or bound', async () => {
  const source = new Subject();
  const label = {};
  const { status } = fromObservable(source);
  fromObservable(source).status.bind('', label, 'text');
  await collect();
  expect([status.value, label.text]).toEqual(['open', 'open']);
  source.complete();
  expect([status.value, label.text]).toEqual(['complete', 'complete']);
});

test('lets go of the stream once nothing holds it and its target is gone', async () => {
  const source = new Subject();
  expect(await survivors(() => fromObservable(source).status)).toBe(0);
  const bind = (label) => (fromObservable(source).status.bind('', label, 'text'), label);
  expect(await survivors(() => bind({}))).toBe(0);
  await collectUntil(() => !source.observed);
  expect(source.observed).toBe(false);
});
