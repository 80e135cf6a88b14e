import { batch, Bindable, collection, computed, effect, scope } from 'bindable-ts';
import { bindList } from 'bindable-ts/dom';
import { bindTo, fromObservable, toObservable } from 'bindable-ts/rxjs';
import { Subject, map, range, shareReplay, switchMap, tap, throwError } from 'rxjs';
import { collect } from '../support/gc';
import { expectCode, raise, valuesAt } from '../support/helpers';

/** As much of an element as a list needs. */
const element = () => ({ nodeType: 1, childNodes: [], insertBefore() {}, remove() {} });

describe('a subscription that begins in a scope', () => {
  test('is closed when that ends, at the end of a pipe too, and inside a batch', () => {
    const store = new Bindable(0);
    const subscriptions = [];
    const complete = jest.fn();
    const around = scope(() => {
      subscriptions.push(
        toObservable(store).subscribe({ complete }),
        toObservable(store).pipe(map(String)).subscribe(),
      );
      effect(() => void subscriptions.push(toObservable(store).subscribe()));
    });
    const closed = () => subscriptions.map((subscription) => subscription.closed);
    expect(closed()).toEqual([false, false, false]);
    expect(batch(() => (around.unsubscribe(), closed()))).toEqual([true, true, true]);
    expect(complete).toHaveBeenCalledTimes(1);
  });

  test('is closed when its row goes', () => {
    const app = new Bindable({ rows: [{ id: 1 }], rate: 1 });
    const subscriptions = [];
    const container = element();
    bindList(collection(app, 'rows'), container, (item) => {
      subscriptions.push(toObservable(item).subscribe(), toObservable(app, 'rate').subscribe());
      return element();
    });
    app.set('rows', []);
    expect([container.nodeType, ...subscriptions.map(({ closed }) => closed)]).toEqual([1, true, true]);
  });

  test('does not complete when it is unsubscribed, or gets a computed’s error', () => {
    const store = new Bindable(0);
    const heard = [];
    const observer = { complete: () => heard.push('complete'), error: (error) => heard.push(error) };
    const around = scope(() => {
      toObservable(store).subscribe(observer).unsubscribe();
      toObservable(computed(() => store.value && raise('broken')())).subscribe(observer);
    });
    store.update(1);
    around.unsubscribe();
    expect(heard).toEqual(['broken']);
  });
});

describe('a detached stream', () => {
  test.each([
    ['a path', (app) => toObservable(app, 'rate', { detached: true })],
    ['a view', (app) => toObservable(app.at('rate'), { detached: true })],
    [
      'a path, and what it switches to',
      (app) => toObservable(app, 'rate', { detached: true }).pipe(switchMap(() => toObservable(app, 'rate'))),
    ],
  ])('of %s outlives the scope that subscribed first', (_, make) => {
    const app = new Bindable({ rate: 1 });
    const rate$ = make(app).pipe(shareReplay(1));
    const around = scope(() => void rate$.subscribe());
    const seen = [];
    rate$.subscribe((rate) => seen.push(rate));
    around.unsubscribe();
    app.set('rate', 2);
    expect([...new Set(seen)]).toEqual([1, 2]);
  });

  test('outlives the row that subscribed first, and what the other rows made of it goes on', () => {
    const app = new Bindable({ rows: [{ id: 1 }, { id: 2 }], rate: 1 });
    const rate$ = toObservable(app, 'rate', { detached: true }).pipe(shareReplay(1));
    const [container, rows] = [element(), []];
    bindList(collection(app, 'rows'), container, () => {
      const row = element();
      rows.push(row);
      bindTo(rate$, row, 'rate');
      return row;
    });
    app.delete('rows.0');
    app.set('rate', 2);
    expect([container.nodeType, ...rows.map((row) => row.rate)]).toEqual([1, 1, 2]);
  });

  test('needs its option in an object', () => {
    expectCode('INVALID_ARGUMENT', () => toObservable(new Bindable({ a: 1 }), 'a', true), 'detached');
  });
});

describe('a synchronous stream stops', () => {
  const WAYS = [
    ['bindTo', (source, signal) => bindTo(source, {}, 'n', { signal })],
    ['fromObservable', (source, signal) => fromObservable(source, { signal })],
    ['the scope around it', (source, signal) => scope(() => void fromObservable(source), { signal })],
  ];
  test.each(WAYS)('when the signal of %s aborts', (_, bind) => {
    const controller = new AbortController();
    let count = 0;
    const { closed } = bind(range(0, 1000).pipe(tap(() => ++count === 3 && controller.abort())), controller.signal);
    expect([count, closed]).toEqual([3, true]);
  });

  test('when an observer of its target aborts, though it has no end', () => {
    const [controller, store] = [new AbortController(), new Bindable({ n: 0 })];
    store.bind('n', (n) => n === 3 && controller.abort());
    function* count() {
      for (let n = 0; n < 1e6; n++) yield n;
      throw new Error('It ran on.');
    }
    const onError = jest.fn();
    bindTo(count(), store, 'n', { signal: controller.signal, onError });
    expect([store.get('n'), onError.mock.calls]).toEqual([3, []]);
  });
});

describe('the error store of fromObservable', () => {
  test('gets the stream’s error together with its status, before onError does', () => {
    const source = new Subject();
    const seen = [];
    const store = fromObservable(source, { onError: () => seen.push(['onError', store.error.value]) });
    effect(() => void seen.push([store.status.value, store.error.value]));
    source.error('broken');
    expect(seen).toEqual([
      ['open', undefined],
      ['failed', 'broken'],
      ['onError', 'broken'],
    ]);
  });

  test('has an error that came while subscribing', () => {
    const error = new Error('broken');
    const failing = throwError(() => error);
    expect(fromObservable(failing, { onError() {} }).error.value).toBe(error);
  });

  test('stays undefined after an observer’s error and after completion, and cannot be written to', () => {
    const source = new Subject();
    const store = fromObservable(source, { onError() {} });
    const seen = valuesAt(store.error);
    store.subscribe(raise('observer'));
    source.next(1);
    source.complete();
    expect([seen, store.error.value]).toEqual([[], undefined]);
    expectCode('READ_ONLY', () => store.error.update(1));
  });

  test('keeps the subscription when it alone is bound', async () => {
    const [source, label] = [new Subject(), {}];
    fromObservable(source, { onError() {} }).error.bind('', label, 'text');
    await collect();
    source.error('broken');
    expect(label.text).toBe('broken');
  });
});
