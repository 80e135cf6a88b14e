import { Bindable, batch } from 'bindable-ts';
import { bindTo, fromObservable, into, toObservable } from 'bindable-ts/rxjs';
import { Observable, Subject, Subscription, config, firstValueFrom, from, map, of, take, throwError } from 'rxjs';
import { collect, collectUntil, survivors } from '../support/gc';
import { expectCode, raise, valuesAt } from '../support/helpers';

const nextUnhandledError = () => new Promise((resolve) => (config.onUnhandledError = resolve));
afterEach(() => (config.onUnhandledError = null));

describe('toObservable and from', () => {
  test('give the current value, then changes, until unsubscribed', () => {
    const store = new Bindable({ n: 1, other: 0 });
    const seen = [];
    expect(toObservable(store)).toBeInstanceOf(Observable);
    const subscription = toObservable(store, 'n')
      .pipe(map(String))
      .subscribe((n) => seen.push(n));
    subscription.add(from(store.at('n')).subscribe((n) => seen.push(n)));
    store.set('n', 2);
    store.set('other', 1);
    subscription.unsubscribe();
    store.set('n', 3);
    expect(seen).toEqual(['1', 1, '2', 2]);
  });

  test('wait for an empty store', async () => {
    const store = new Bindable();
    const first = firstValueFrom(toObservable(store, 'n'));
    store.update({ n: 1 });
    expect(await first).toBe(1);
  });

  test.each([
    ['take(1)', (store) => toObservable(store).pipe(take(1)).subscribe()],
    ['take(1) on from', (store) => from(store).pipe(take(1)).subscribe()],
    ['firstValueFrom', (store) => void firstValueFrom(toObservable(store))],
  ])('%s leaves no binding behind', async (_, read) => {
    const source = new Bindable(0);
    // A target store that had a binding left would be kept alive by its source.
    const alive = await survivors(() => {
      const marker = {};
      const store = new Bindable({ n: 0, marker });
      source.bind('', store, 'n');
      read(store);
      return marker;
    });
    expect([alive, source.value]).toEqual([0, 0]);
  });

  test('reject a bad store or path at once', () => {
    expectCode('INVALID_ARGUMENT', () => toObservable({}), 'a Bindable');
    expectCode('INVALID_PATH', () => toObservable(new Bindable({}), 'a..b'));
  });
});

test('Subscription.add takes a Binding', () => {
  const store = new Bindable(0);
  const bindings = [store.bind('', () => {}), store.subscribe(() => {}), fromObservable(new Subject())];
  const all = new Subscription();
  bindings.forEach((binding) => all.add(binding));
  all.unsubscribe();
  expect(bindings.map((binding) => binding.closed)).toEqual([true, true, true]);
});

describe('fromObservable', () => {
  test('is empty until the first value, unless given one, and cannot be written to', () => {
    const source = new Subject();
    const store = fromObservable(source);
    const seen = valuesAt(store, 'n');
    expect([store.hasValue, fromObservable(source, { initial: undefined }).hasValue]).toEqual([false, true]);
    source.next({ n: 1 });
    source.next({ n: 1 });
    expect(seen).toEqual([1]);
    expectCode('READ_ONLY', () => store.set('n', 2));
    expectCode('INVALID_TARGET', () => new Bindable(1).bind('', store, 'n'), 'read-only');
  });

  test('keeps the last value after completion, inside a batch too', () => {
    const store = batch(() => fromObservable(of(1, 2)));
    expect([store.value, store.closed]).toEqual([2, true]);
  });

  test('reports an error to onError, or else as unhandled', async () => {
    const source = new Subject();
    const onError = jest.fn();
    const stores = [fromObservable(source, { onError }), fromObservable(source)];
    const unhandled = nextUnhandledError();
    source.next(1);
    source.error('broken');
    expect([await unhandled, onError.mock.calls]).toEqual(['broken', [['broken']]]);
    expect(stores.map((store) => [store.value, store.closed])).toEqual([
      [1, true],
      [1, true],
    ]);
  });

  test('unsubscribes on abort, even if nothing else holds it, and never subscribes after one', async () => {
    const teardown = jest.fn();
    const subscribe = jest.fn(() => teardown);
    const controller = new AbortController();
    fromObservable(new Observable((subscriber) => subscribe(subscriber.closed)), {
      signal: controller.signal,
    }).subscribe(() => {});
    await collect();
    expect(teardown).not.toHaveBeenCalled();
    controller.abort();
    fromObservable(new Observable(subscribe), { signal: controller.signal });
    expect([subscribe.mock.calls.length, teardown.mock.calls.length]).toEqual([1, 1]);
  });

  test('is kept alive by its stream while it feeds a target, and then unsubscribes', async () => {
    const source = new Subject();
    const labels = [{}];
    fromObservable(source).bind('', labels[0], 'text');
    await collect();
    source.next(1);
    expect(labels.pop().text).toBe(1);
    await collectUntil(() => !source.observed);
    expect(source.observed).toBe(false);
  });
});

describe('bindTo', () => {
  test('assigns every value, a repeated one too, until the stream ends', () => {
    const source = new Subject();
    const target = { style: {} };
    const binding = bindTo(source, target, 'style.width', { transform: (n) => `${n}px` });
    source.next(1);
    target.style.width = '';
    batch(() => (source.next(1), source.complete()));
    expect([target.style.width, binding.closed]).toEqual(['1px', true]);
  });

  test('takes equals, and a Bindable as the target', () => {
    const store = new Bindable({ n: 0 });
    const seen = valuesAt(store, 'n');
    bindTo(of(1, 3, 4), store, 'n', { equals: (a, b) => a % 2 === b % 2 });
    expect(seen).toEqual([1, 4]);
  });

  test('unsubscribes once its target is collected', async () => {
    const source = new Subject();
    const bind = (target) => (bindTo(source, target, 'n', { transform: () => target.n }), target);
    expect(await survivors(() => bind({}), 1000)).toBe(0);
    await collectUntil(() => !source.observed);
    expect(source.observed).toBe(false);
  });

  test('reports errors, and rejects a bad target before subscribing', async () => {
    const onError = jest.fn();
    const unhandled = nextUnhandledError();
    bindTo(of(1), {}, 'n', { transform: raise('transform'), onError });
    expect(
      bindTo(
        throwError(() => 'stream'),
        {},
        'n',
      ).closed,
    ).toBe(true);
    expect([await unhandled, onError.mock.calls]).toEqual(['stream', [['transform']]]);
    const source = new Subject();
    expectCode('INVALID_TARGET', () => bindTo(source, null, 'n'));
    expect(source.observed).toBe(false);
  });
});

describe('into', () => {
  test('writes to a path or to the whole', () => {
    const store = new Bindable();
    of({ name: 'Ada' }).subscribe(into(store));
    of('Grace').subscribe(into(store, 'name'));
    expect(store.value).toEqual({ name: 'Grace' });
  });

  test('reports an error to the store’s onError, or else as unhandled', async () => {
    const onError = jest.fn();
    const unhandled = nextUnhandledError();
    throwError(() => 'a').subscribe(into(new Bindable(0, { onError })));
    throwError(() => 'b').subscribe(into(new Bindable(0)));
    expect([onError.mock.calls, await unhandled]).toEqual([[['a']], 'b']);
  });
});

test('fromObservable rejects an initial value that is not in options', () => {
  expectCode('INVALID_ARGUMENT', () => fromObservable([1], 0), '{ initial: 0 }');
});
