import { Bindable, batch, computed, effect, link, observe, scope, undoable } from 'bindable-ts';
import { bindTo, fromObservable } from 'bindable-ts/rxjs';
import { Subject } from 'rxjs';
import { collect, collectUntil, heapGrowth, survivors } from '../support/gc';
import { expectCode, raise, thrownBy, valuesAt } from '../support/helpers';

describe('a scope', () => {
  test('runs now, untracked', () => {
    const n = new Bindable(0);
    const seen = [];
    effect(() => void scope(() => seen.push(n.value)));
    n.update(1);
    expect(seen).toEqual([0]);
  });

  test('ends every kind of binding that was made in it, and then calls its cleanup once', () => {
    const [a, b, source] = [new Bindable({ n: 0 }), new Bindable(0), new Subject()];
    const [target, model] = [{}, { n: 0 }];
    const made = [];
    const cleanup = jest.fn(() => made.map((binding) => binding.closed));
    const whole = scope(() => {
      made.push(
        a.bind('n', () => {}),
        a.bind('n', target, 'n'),
        a.bind('n', b, ''),
        a.subscribe(() => {}),
        a.onChange(() => {}),
        effect(() => void a.value),
        scope(() => void made.push(a.bind('n', () => {}))),
        link(a.at('n'), b),
        undoable(a),
        observe(model).bind('n', () => {}),
        fromObservable(source),
        bindTo(source, target, 'streamed'),
      );
      return cleanup;
    });
    expect(made.map((binding) => binding.closed)).toEqual(Array(13).fill(false));
    whole.unsubscribe();
    whole[Symbol.dispose ?? Symbol.for('Symbol.dispose')]();
    expect(cleanup.mock.results.map(({ value }) => value)).toEqual([Array(13).fill(true)]);
    expect([whole.closed, source.observed, model.__lookupGetter__('n')]).toEqual([true, false, undefined]);
  });

  test('ends what first calls and first runs bind, but not what another binding makes in reply to its writes', () => {
    const [n, trigger] = [new Bindable(0), new Bindable(0)];
    const made = {};
    const bind = (name) => void (made[name] = n.bind('', () => {}));
    trigger.bind('', () => bind('reply'), { immediate: false });
    const lazy = computed(() => bind('computed'));
    scope(() => {
      n.bind('', () => bind('first call'));
      effect(() => bind('first run'));
      trigger.update(1);
      return lazy.value;
    }).unsubscribe();
    expect(Object.keys(made).filter((name) => made[name].closed)).toEqual(['first call', 'first run']);
  });

  test('whose function throws leaves nothing bound', () => {
    const n = new Bindable(0);
    const [error, cleanup] = [new Error('broken'), jest.fn()];
    let seen;
    const thrown = thrownBy(() =>
      scope(() => {
        seen = valuesAt(n);
        effect(() => cleanup);
        throw error;
      }),
    );
    const after = valuesAt(n);
    n.update(1);
    expect([thrown, seen, after, cleanup.mock.calls.length]).toEqual([error, [], [1], 1]);
  });

  test('ends all its members though one cleanup throws, and passes the error on', () => {
    const [error, cleanup] = [new Error('broken'), jest.fn()];
    let last;
    const whole = scope(() => {
      effect(() => raise(error));
      last = new Bindable(0).subscribe(() => {});
      return cleanup;
    });
    expect([thrownBy(() => whole.unsubscribe()), last.closed, cleanup.mock.calls.length]).toEqual([error, true, 1]);
  });

  test('has a cleanup that tracks nothing, and whose bindings belong to no other scope', () => {
    const n = new Bindable(0);
    let late;
    const inner = scope(() => () => ((late = n.subscribe(() => {})), n.value));
    const run = jest.fn(() => inner.unsubscribe());
    const outer = scope(() => void effect(run));
    n.update(1);
    outer.unsubscribe();
    expect([run.mock.calls.length, late.closed]).toEqual([1, false]);
  });

  test('that ends in a batch delivers nothing more', () => {
    const n = new Bindable(0);
    let seen;
    const whole = scope(() => void (seen = valuesAt(n)));
    batch(() => (n.update(1), whole.unsubscribe()));
    expect(seen).toEqual([]);
  });

  test('ends on abort, also while it runs or after a collection, and never starts on an aborted signal', async () => {
    const n = new Bindable(0);
    const [early, late] = [new AbortController(), new AbortController()];
    const [cleanup, never] = [jest.fn(), jest.fn()];
    const seen = [];
    scope(() => (early.abort(), seen.push(valuesAt(n)), cleanup), { signal: early.signal });
    scope(() => (seen.push(valuesAt(n)), cleanup), { signal: late.signal });
    await collect();
    n.update(1);
    late.abort();
    n.update(2);
    expect(scope(never, { signal: late.signal }).closed).toBe(true);
    expect([seen, cleanup.mock.calls.length, never.mock.calls.length]).toEqual([[[], [1]], 2, 0]);
  });

  test('in an effect is the way to rebind, while plain bindings of an effect stay', () => {
    const [which, stores] = [new Bindable(0), [new Bindable('a'), new Bindable('b')]];
    const [scoped, plain] = [{}, []];
    const running = effect(() => {
      const store = stores[which.value];
      scope(() => void store.bind('', scoped, 'text'));
      plain.push(store.bind('', () => {}));
    });
    which.update(1);
    stores[0].update('old');
    expect(scoped.text).toBe('b');
    running.unsubscribe();
    stores[1].update('late');
    expect([scoped.text, plain.map((binding) => binding.closed)]).toEqual(['b', [false, false]]);
  });

  test('ends the plain bindings of every run of its effects', () => {
    const n = new Bindable(0);
    const made = [];
    const whole = scope(
      () =>
        void effect(
          () =>
            void made.push(
              n.value,
              n.subscribe(() => {}),
            ),
        ),
    );
    n.update(1);
    whole.unsubscribe();
    expect(made.map((item) => item.closed ?? item)).toEqual([0, true, 1, true]);
  });

  test.each([
    ['scope', (make) => scope(make)],
    ['effect', (make) => effect(make)],
  ])('that is detached outlives the %s that it was made in', async (_, enclose) => {
    const n = new Bindable(0);
    const seen = [];
    let service;
    const start = () => effect(() => void seen.push(n.value));
    enclose(() => void (service = scope(() => void start(), { detached: true }))).unsubscribe();
    await collect();
    n.update(1);
    service.unsubscribe();
    n.update(2);
    expect(seen).toEqual([0, 1]);
  });

  test('refuses wrong arguments before it runs anything', () => {
    const fn = jest.fn();
    for (const parameters of [[], [{}], [fn, true], [fn, { signal: {} }]]) {
      expectCode('INVALID_ARGUMENT', () => scope(...parameters));
    }
    expect(fn).not.toHaveBeenCalled();
  });

  test('lets go of what its callbacks captured when it ends, though its handle is kept', async () => {
    const n = new Bindable(0);
    const handles = [];
    const make = () => {
      const view = {};
      handles.push(scope(() => (n.subscribe(() => view), effect(() => void [n.value, view]), () => view)));
      handles.at(-1).unsubscribe();
      return view;
    };
    expect([await survivors(make, 100), handles.length]).toEqual([0, 100]);
  });

  test('keeps no weak target alive', async () => {
    const n = new Bindable(0);
    const handles = [];
    const bound = (target) => (handles.push(scope(() => void n.bind('', target, 'n'))), target);
    expect([await survivors(() => bound({}), 100), handles.length]).toEqual([0, 100]);
  });

  test('in an effect with an owner does not keep the owner', async () => {
    const n = new Bindable(0);
    const owned = (owner) => {
      effect(() => void (n.value, scope(() => (effect(() => void (owner.n = n.value)), () => owner))), { owner });
      return owner;
    };
    expect([await survivors(() => owned({}), 100), n.value]).toEqual([0, 0]);
  });

  test('that lives long does not grow with the members that have ended', async () => {
    const n = new Bindable(0);
    const whole = scope(() => void effect(() => (n.value, n.subscribe(() => {}))));
    const growth = await heapGrowth(() => {
      for (let i = 1; i <= 20_000; i++) n.update(i);
    });
    expect([growth < 1_000_000, whole.closed]).toEqual([true, false]);
  });
});

describe('a computed with an owner', () => {
  class Component {
    factor = 2;
    local = new Bindable(1);
    constructor(source, options = {}) {
      const compute = () => this.factor * source.value * this.local.value;
      this.total = computed(compute, {
        owner: this,
        equals: (a, b) => a * this.factor === b * this.factor,
        ...options,
      });
      this.total.bind('', this, 'shown');
    }
  }

  test('keeps none of 100 components while bound, where one without an owner keeps them all', async () => {
    const source = new Bindable(1);
    expect(await survivors(() => new Component(source), 100)).toBe(0);
    expect(await survivors(() => new Component(source, { owner: undefined }), 100)).toBe(100);
    source.update(2);
  });

  test('keeps no owner through its own callbacks, or through its set', async () => {
    const source = new Bindable(1);
    const make = () => {
      const owner = { factor: 2 };
      const set = (value) => source.update(value / owner.factor);
      const total = computed(() => source.value * owner.factor, { owner, set });
      total.subscribe(() => owner);
      total.update(8);
      return owner;
    };
    expect([await survivors(make, 100), source.value]).toEqual([0, 4]);
  });

  test('goes on working through collections while only its owner is held', async () => {
    const source = new Bindable(1);
    const owner = { factor: 2 };
    const seen = ((factor) => valuesAt(computed(() => source.value * factor, { owner })))(owner.factor);
    await collect();
    source.update(2);
    expect([seen, owner.factor]).toEqual([[4], 2]);
  });

  test('keeps its last value once its owner is gone, and runs no more', async () => {
    const source = new Bindable(1);
    const compute = jest.fn(() => source.value);
    let total;
    const make = (owner) => ((total = computed(compute, { owner })), owner);
    const alive = survivors(() => make({}));
    const seen = valuesAt(total);
    expect(await alive).toBe(0);
    source.update(2);
    expect([total.value, seen, compute.mock.calls.length]).toEqual([1, [], 1]);
  });

  test('releases its sources once its owner is gone', async () => {
    const model = { n: 1 };
    const source = observe(model).at('n');
    expect([await survivors(() => new Component(source)), model.n]).toEqual([0, 1]);
    await collectUntil(() => !model.__lookupGetter__('n'));
    expect(model.__lookupGetter__('n')).toBeUndefined();
  });

  test('refuses an owner that is no object', () => {
    for (const owner of [1, 'text', null]) expectCode('INVALID_ARGUMENT', () => computed(() => 1, { owner }));
  });
});
