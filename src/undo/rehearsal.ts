// Questions about steps that are answered by replaying them on paper.

import type { KeyRule } from '../data/keys';
import type { Bindable } from '../store/bindable';
import { inOrder } from './action';
import { Paper, ReplayState } from './paper';
import type { Step } from './step';

/** The view's value, without handing it out. */
export function valueOf({ _node: node }: Bindable<unknown>): unknown {
  return node.store.pull() ? undefined : node.current().readValue();
}

/** Replays `steps` on paper, in the order given. */
export function rehearse(
  view: Bindable<unknown>,
  rule: KeyRule,
  steps: readonly Step[],
  isBackwards: boolean,
): [ReplayState, Paper] {
  const state = new ReplayState(view._node.store, rule, isBackwards, false);
  const paper = new Paper(valueOf(view), state);
  for (const step of steps) for (const action of inOrder(step, isBackwards)) paper.apply(action);
  return [state, paper];
}

/** Whether the view's value differs from what it was before `step`. */
export function changesSomething(view: Bindable<unknown>, rule: KeyRule, step: Step): boolean {
  const [{ kind }] = step;
  if (kind !== 'set' && step.every((action) => action.kind === kind)) return true;
  try {
    const [state, paper] = rehearse(view, rule, [step], true);
    return state.unfit.size > 0 || !paper.shows(valueOf(view));
  } catch {
    // A getter may throw, and a step too many does no harm.
    return true;
  }
}

/** Those of the `suspects` that change nothing when their turn comes. `steps` are in the order of replay. */
export function findIdle(
  view: Bindable<unknown>,
  rule: KeyRule,
  steps: readonly Step[],
  isBackwards: boolean,
  suspects: Set<Step>,
): Step[] {
  const state = new ReplayState(view._node.store, rule, isBackwards, false);
  let paper = new Paper(valueOf(view), state, true);
  let left = steps.filter((step) => suspects.has(step)).length;
  const idle: Step[] = [];
  for (let i = 0; left; i++) {
    const isSuspect = suspects.has(steps[i]);
    const before = isSuspect && paper.value;
    if (isSuspect) paper = new Paper(before, state, true);
    for (const action of inOrder(steps[i], isBackwards)) paper.apply(action);
    if (isSuspect && left-- && paper.shows(before)) idle.push(steps[i]);
  }
  return idle;
}
