import { Bindable, computed } from 'bindable-ts';
import fc from 'fast-check';
import { thrownBy } from '../support/helpers';

const anyValue = fc.constantFrom(0, -0, NaN, 1, 'a', 'b', undefined, null);
const anyReaction = fc.record({
  on: anyValue,
  act: fc.constantFrom('nothing', 'nothing', 'throw', 'write', 'loop', 'stop', 'stop self'),
  value: anyValue,
  other: fc.nat(5),
  immediate: fc.boolean(),
});

const asCallback = (store, take, options) => store.bind('leaf', take, options);
const asTarget = (store, take, options) =>
  store.bind('leaf', Object.defineProperty({}, 'text', { set: take }), 'text', options);

/** All that observers which react in these ways get, and all errors, in order. */
function history(bind, reactions, writes) {
  const log = [];
  const store = new Bindable({ leaf: 'start' }, { onError: (error) => log.push(error.message) });
  const bindings = reactions.map(({ on, act, value, other, immediate }, index) =>
    bind(
      store,
      (got) => {
        log.push([index, got]);
        if (act === 'loop' && got !== 'start') store.set('leaf', `loop ${log.length}`);
        if (!Object.is(got, on)) return;
        if (act === 'throw') throw new Error(`from ${index}`);
        if (act === 'write') store.set('leaf', value);
        if (act === 'stop') bindings[other]?.unsubscribe();
        if (act === 'stop self') bindings[index].unsubscribe();
      },
      { immediate },
    ),
  );
  for (const value of writes) {
    try {
      store.set('leaf', value);
    } catch (error) {
      expect(error.code).toBe('CYCLE');
      log.push(error.code);
    }
  }
  return log;
}

test('many targets on one path get what callbacks would, while they throw, write and unsubscribe', () => {
  const reactions = fc.array(anyReaction, { minLength: 2, maxLength: 6 });
  fc.assert(
    fc.property(reactions, fc.array(anyValue, { minLength: 1, maxLength: 8 }), (...scenario) => {
      expect(history(asTarget, ...scenario)).toEqual(history(asCallback, ...scenario));
    }),
    { seed: 1, numRuns: Number(process.env.PROPERTY_RUNS ?? 300) },
  );
});

test('all targets of a computed keep their value while it fails', () => {
  const source = new Bindable('{}');
  const size = computed(() => Object.keys(JSON.parse(source.value)).length);
  const targets = [{}, {}, {}];
  for (const target of targets) size.bind('', target, 'size');
  expect(thrownBy(() => source.update('{')).name).toBe('SyntaxError');
  expect(targets).toEqual(Array(3).fill({ size: 0 }));
  source.update('{"a":1}');
  expect(targets).toEqual(Array(3).fill({ size: 1 }));
});
