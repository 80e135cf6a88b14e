import { Bindable, batch, computed, effect } from 'bindable-ts';
import fc from 'fast-check';
import assert from 'node:assert/strict';

const SOURCES = 4;
const index = fc.nat(30);
const write = fc.record({ source: fc.nat(SOURCES - 1), value: fc.nat(3) });
const anyNode = fc.record({ condition: index, then: fc.array(index, { maxLength: 3 }), otherwise: index });
const anyStep = fc.oneof(
  { weight: 4, arbitrary: fc.record({ writes: fc.array(write, { minLength: 1, maxLength: 3 }) }) },
  { weight: 1, arbitrary: fc.record({ before: write, read: index, after: write }) },
  { weight: 1, arbitrary: fc.record({ read: index }) },
  { weight: 2, arbitrary: fc.record({ watch: index, byEffect: fc.boolean() }) },
  { weight: 1, arbitrary: fc.record({ stop: index }) },
);

/** A node reads one earlier node, and by its parity some others. The small range makes many results equal. */
function evaluate({ condition, then, otherwise }, position, read) {
  const inputs = read(condition % position) % 2 ? then : [otherwise];
  return inputs.reduce((sum, input) => sum + read(input % position), 0) % 3;
}

function trial(shapes, steps) {
  const values = Array(SOURCES).fill(0);
  const store = new Bindable([...values]);
  const expected = (at) => (at < SOURCES ? values[at] : evaluate(shapes[at - SOURCES], at, expected));
  const nodes = values.map((_, at) => store.at([at]));
  const faults = [];
  const lastReads = [];

  shapes.forEach((shape, offset) => {
    const at = SOURCES + offset;
    nodes.push(
      computed(() => {
        if (lastReads[at]?.every(([input, value]) => expected(input) === value)) faults.push(`needless run of ${at}`);
        lastReads[at] = [];
        return evaluate(shape, at, (input) => {
          const { value } = nodes[input];
          if (value !== expected(input)) faults.push(`glitch in ${at}`);
          lastReads[at].push([input, value]);
          return value;
        });
      }),
    );
  });

  const watchers = [];
  const apply = ({ source, value }) => store.set([source], (values[source] = value));
  const check = (at) => assert.equal(nodes[at % nodes.length].value, expected(at % nodes.length));
  for (const step of steps) {
    if (step.writes) batch(() => step.writes.forEach(apply));
    else if (step.before) batch(() => (apply(step.before), check(step.read), apply(step.after)));
    else if ('read' in step) check(step.read);
    else if ('stop' in step) watchers.splice(step.stop % watchers.length, 1)[0]?.binding.unsubscribe();
    else {
      const watcher = { at: step.watch % nodes.length };
      const take = (value) => {
        assert.notEqual(value, watcher.last, 'a needless delivery');
        assert.equal((watcher.last = value), expected(watcher.at));
      };
      const node = nodes[watcher.at];
      watcher.binding = step.byEffect ? effect(() => take(node.value)) : node.subscribe(take);
      watchers.push(watcher);
    }
    for (const { at, last } of watchers) assert.equal(last, expected(at));
  }
  assert.deepEqual(faults, []);
}

test.each([1, 2])(
  'random graphs agree with recomputing everything, with no glitch or needless run (seed %i)',
  (seed) => {
    const graphs = fc.array(anyNode, { minLength: 1, maxLength: 10 });
    fc.assert(fc.property(graphs, fc.array(anyStep, { maxLength: 50, size: 'max' }), trial), {
      seed,
      numRuns: Number(process.env.PROPERTY_RUNS ?? 600),
    });
  },
);
