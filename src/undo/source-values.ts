// Undoing a draft's first edit of a part must show what the source holds now, and not what it held then. So an action
// of a draft also keeps how its `previous` differed from the source, and that is laid over the source whenever it changes.

import { ABSENT, findRow } from '../data/parts';
import { isDeepEqual } from '../data/equal';
import type { KeyRule } from '../data/keys';
import { isContainer } from '../path/access';
import { currentValue, followChanges, unscoped, viewAt, type FedChange, type Feed } from '../store/adapter';
import type { Bindable } from '../store/bindable';
import type { DraftLens } from '../store/roles';
import { eachAction, isSplice, type Action } from './action';
import { memberOf } from './sheet';
import type { Step } from './step';

export class SourceValues {
  readonly feed: Feed;
  private readonly source: Bindable<unknown>;
  private heard: FedChange[] = [];
  private commits: number;

  constructor(
    view: Bindable<unknown>,
    private readonly draft: DraftLens,
    private readonly rule: KeyRule,
    onChange: () => void,
  ) {
    this.commits = draft.commits;
    this.source = viewAt(draft.source, view._node.keysFrom());
    this.feed = unscoped(() => followChanges(this.source, (changes) => ((this.heard = changes), onChange()), { rule }));
  }

  /** Ties new actions to the source as it is now. A row that only moves is carried over, and needs no tie. */
  mark(actions: Action[]): void {
    const added = new Set<unknown>();
    eachAction(actions, (action) => isSplice(action) && added.add(action.value));
    this.eachLeaf(actions, (action, theirs, rule) => {
      if (isSplice(action) && (action.kind === 'add' || added.has(action.previous))) return;
      const edit =
        action.previous === ABSENT && theirs !== ABSENT
          ? { kind: 'value' as const, value: ABSENT }
          : this.draft.findEdit(theirs, action.previous, rule);
      if (edit?.kind !== 'value') action.overSource = { edit };
    });
  }

  /** The source's changes since the last call. A commit makes the edits the source's own, which unties all of `steps`. */
  takeChanges(steps: () => Step[]): FedChange[] {
    const changes = this.heard.splice(0).concat(this.feed.takeWaiting());
    if (this.commits === this.draft.commits) return changes;
    this.commits = this.draft.commits;
    for (const step of steps()) eachAction(step, (action) => (action.overSource = undefined));
    return [];
  }

  /** Brings what the actions would restore up to date. Returns those that have nothing left to restore. */
  refresh(steps: Step[]): Set<Action> {
    const spent = new Set<Action>();
    this.eachLeaf(steps.flat(), (action, theirs, rule) => {
      if (!action.overSource) return;
      const previous = this.draft.overlay(theirs, action.overSource.edit, rule);
      if (isDeepEqual(previous, action.previous)) return;
      action.previous = previous;
      if (isDeepEqual(previous, action.value)) spent.add(action);
    });
    return spent;
  }

  /** Calls `visit` with each action that has no parts, and with what the source holds at its place. */
  private eachLeaf(
    actions: Action[],
    visit: (action: Action, theirs: unknown, rule: KeyRule) => void,
    start: unknown = currentValue(this.source),
    startRule: KeyRule = this.rule,
  ): void {
    for (const action of actions) {
      let [theirs, rule] = [start, startRule];
      action.path.forEach((segment, depth) => {
        const key = action.previousKeys[depth];
        rule = key === undefined ? rule.below(`${segment}`) : rule.rows();
        const slot =
          key !== undefined && Array.isArray(theirs) ? findRow(theirs, key, segment as number, rule) : segment;
        theirs = isContainer(theirs) ? memberOf(theirs, slot, this.source._node.store.interceptor) : ABSENT;
      });
      if (action.parts) this.eachLeaf(action.parts, visit, theirs ?? null, rule);
      else visit(action, theirs, rule);
    }
  }
}
