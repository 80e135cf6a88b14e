import { ABSENT } from '../data/parts';
import type { KeyRule } from '../data/keys';
import { below, type Pattern } from '../data/omit';
import type { Key } from '../path/types';
import type { FedChange } from '../store/adapter';
import { split, type Action } from './action';
import { placeOf } from './getter-path';
import type { SourceValues } from './source-values';

/** Turns edits into actions. It does that as each is made, since a later write may change its values in place. */
export class Scribe {
  private readonly actions: WeakMap<FedChange, Action[]> = new WeakMap();
  /** The last change, if that deleted a row. A splice lists its deletions one after another, at one index. */
  private lastDeletion: Action | undefined;

  constructor(
    private readonly rule: KeyRule,
    private readonly omitted: Pattern[],
    private readonly source: SourceValues | undefined,
  ) {}

  /** What was noted for a change. It is `undefined` for one that is no edit, or is omitted. */
  actionsOf(change: FedChange): Action[] | undefined {
    return this.actions.get(change);
  }

  /** `root` is the view's value, and `holder` holds the end of the change's path. */
  note(change: FedChange, root: unknown, holder: unknown): void {
    const { kind, origin } = change;
    const last = this.lastDeletion;
    this.lastDeletion = undefined;
    if (origin !== 'edit' || kind === 'notify' || this.omits(change.path)) return;
    const { path, keys, previousKeys } = placeOf(change, root, holder, this.rule);
    const omitted = this.omittedBelow(path);
    if (!omitted) return;
    const rule = path.reduce(
      (at, segment, depth) => (keys[depth] === undefined ? at.below(`${segment}`) : at.rows()),
      this.rule,
    );
    const [value, previous] = [kind === 'delete' ? ABSENT : change.value, kind === 'add' ? ABSENT : change.previous];
    const action: Action = { kind, path, keys, previousKeys, value, previous };
    const actions = kind !== 'set' || split(action, rule, omitted) ? [action] : [];
    this.actions.set(change, actions);
    if (change.isSplice) {
      const [rows, index] = [holder as unknown[], path.at(-1) as number];
      action.neighbours = [rule.keyOf(rows[index - 1]), rule.keyOf(rows[kind === 'add' ? index + 1 : index])];
      if (kind === 'delete' && `${last?.path}` === `${path}`) last!.neighbours![1] = keys.at(-1);
      if (kind === 'delete') this.lastDeletion = action;
    }
    const [removal] = (change.movedFrom && this.actions.get(change.movedFrom)) ?? [];
    if (removal) {
      // Both ends of a move hold the same object, which is how a replay knows to carry the row over as it is by then.
      const edit: Action = {
        kind: 'set',
        path: [...path],
        keys: [...keys],
        previousKeys: [...keys],
        previous: removal.previous,
        value,
      };
      action.value = removal.previous;
      removal.overSource = undefined;
      // A row that is put back where it was has only been replaced.
      if (removal === last && `${last.path}` === `${path}`)
        actions.length = this.actions.get(change.movedFrom!)!.length = 0;
      if (edit.previous !== value && split(edit, rule, omitted)) actions.push(edit);
    }
    this.source?.mark(actions);
  }

  omits(path: Key[]): boolean {
    return !this.omittedBelow(path);
  }

  /** The patterns that go on below `path`, or `undefined` if that is omitted itself. */
  private omittedBelow(path: Key[]): Pattern[] | undefined {
    return path.reduce<Pattern[] | undefined>((rest, segment) => rest && below(rest, segment), this.omitted);
  }
}
