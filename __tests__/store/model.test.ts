import { Bindable, batch } from 'bindable-ts';
import fc from 'fast-check';
import assert from 'node:assert/strict';
import { anyPlace, anyValue, copy, isObject, pathOf, readModel, startValue, writeModel } from '../support/edits';

const common = { place: anyPlace, via: fc.nat(4) };
const op = (type, fields = {}) => fc.record({ type: fc.constant(type), ...common, ...fields });
const simpleOp = fc.oneof(
  { weight: 8, arbitrary: op('set', { value: fc.nat(3) }) },
  { weight: 3, arbitrary: op('set', { value: anyValue }) },
  { weight: 2, arbitrary: op('share', { from: anyPlace }) },
  { weight: 2, arbitrary: op('delete') },
  { weight: 2, arbitrary: op('get') },
  { weight: 2, arbitrary: op('bind') },
  { weight: 1, arbitrary: op('listen') },
  { weight: 1, arbitrary: op('notify') },
  { weight: 1, arbitrary: op('prune') },
  { weight: 1, arbitrary: op('unbind', { index: fc.nat() }) },
);
const someOps = fc.array(simpleOp, { maxLength: 5 });
const anyOp = fc.oneof(
  { weight: 8, arbitrary: simpleOp },
  { weight: 1, arbitrary: op('batch', { ops: someOps }) },
  { weight: 1, arbitrary: op('bind', { reactions: someOps }) },
);

/** Runs operations on a store and on the naive model, and compares the two. */
class Trial {
  model = startValue();
  store = new Bindable(startValue());
  views = new Map();
  handedOut = [];
  observers = [];

  keep(value) {
    if (isObject(value)) this.handedOut.push([value, copy(value)]);
    return value;
  }

  /** Reaches `path` through a view of its first `via` keys, by a dotted path or a tuple. */
  route(path, via) {
    const [head, rest] = [path.slice(0, via >> 1), path.slice(via >> 1)];
    if (!this.views.has(`${head}`)) this.views.set(`${head}`, this.store.at(head));
    return [this.views.get(`${head}`), via % 2 ? rest : rest.join('.')];
  }

  write(path, value, isDelete, action) {
    const { model, code } = writeModel(this.model, path, value, isDelete);
    if (code) return assert.throws(action, { code });
    this.model = model;
    action();
  }

  run(step) {
    const path = pathOf(step.place, this.model);
    const [view, rest] = this.route(path, step.via);
    if (step.type === 'set' || step.type === 'share') {
      const value = this.keep(step.type === 'set' ? copy(step.value) : this.store.get(pathOf(step.from, this.model)));
      this.mayRepeat ||= isObject(value) && step.type === 'share';
      this.write(path, value, false, () => view.set(rest, value));
    } else if (step.type === 'delete') this.write(path, undefined, true, () => view.delete(rest));
    else if (step.type === 'get') assert.deepEqual(this.keep(view.get(rest)), readModel(this.model, path));
    else if (step.type === 'notify') {
      this.mayRepeat = true;
      view.notify(rest);
    } else if (step.type === 'batch') batch(() => step.ops.forEach((inner) => this.run(inner)));
    else if (step.type === 'bind') this.bind(view, rest, path, step.reactions);
    else if (step.type === 'listen') this.listen(view.at(rest), path);
    // What thousands of unused paths would bring about.
    else if (step.type === 'prune') this.store._node.prune();
    else this.observers[step.index % this.observers.length]?.binding?.unsubscribe();
  }

  bind(view, rest, path, reactions = []) {
    const observer = { path, calls: 0, runs: 0 };
    this.observers.push(observer);
    observer.binding = view.bind(rest, (value, previous) => {
      assert.ok(!observer.binding?.closed, 'called after unsubscribe');
      assert.deepEqual(value, readModel(this.model, path));
      assert.equal(previous, observer.last);
      assert.ok(!observer.calls || this.mayRepeat || !Object.is(value, previous), 'called for no change');
      observer.last = this.keep(value);
      observer.runs++;
      if (++observer.calls === 2 && reactions.length) {
        this.hasReacted = true;
        reactions.forEach((reaction) => this.run(reaction));
      }
    });
  }

  /** Rebuilds the value at `path` from nothing but the listed changes. */
  listen(view, path) {
    const observer = { path, runs: 0, last: copy(readModel(this.model, path)) };
    this.observers.push(observer);
    observer.binding = view.onChange((changes) => {
      observer.runs++;
      for (const { kind, path: at, value, previous } of changes) {
        assert.deepEqual(this.keep(previous), readModel(observer.last, at));
        if (kind === 'notify') {
          this.keep(value);
          continue;
        }
        const isDelete = kind === 'delete' && at.length > 0;
        observer.last = writeModel(observer.last, at, this.keep(value), isDelete).model;
      }
    });
  }

  step(step) {
    this.mayRepeat = this.hasReacted = false;
    for (const observer of this.observers) observer.runs = 0;
    const known = [...this.observers];
    this.run(step);
    for (const { binding, last, path } of this.observers) {
      if (!binding.closed) assert.deepEqual(last, readModel(this.model, path));
    }
    if (!this.hasReacted)
      assert.ok(
        known.every(({ runs }) => runs <= 1),
        'ran twice for one write or batch',
      );
  }
}

test.each([1, 2, 3])('a store agrees with the naive model, and never changes what it handed out (seed %i)', (seed) => {
  fc.assert(
    fc.property(fc.array(anyOp, { maxLength: 60, size: 'max' }), (steps) => {
      const trial = new Trial();
      steps.forEach((step) => trial.step(step));
      assert.deepEqual(trial.store.value, trial.model);
      for (const [value, snapshot] of trial.handedOut) assert.deepEqual(value, snapshot);
    }),
    { seed, numRuns: Number(process.env.PROPERTY_RUNS ?? 600) },
  );
});
