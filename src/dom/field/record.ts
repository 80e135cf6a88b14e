import { untracked, type Bindable } from '../../index';
import { canTurn, countTurns, recordOf, reportError, tidyAfter, Tracker, weakRef, type Ref } from '../../store/adapter';

/** Notices when a view turns to another record, even to one that has the same value at that path. */
export class RecordWatch {
  private record: unknown;
  private turns: (() => number) | undefined;
  private turnCount: number = 0;
  private tracker: Tracker | undefined;

  /** No store holds this, or `onTurn`. */
  constructor(
    private readonly view: Bindable<unknown>,
    private readonly onTurn: () => void,
  ) {
    if (canTurn(view)) this.listen();
  }

  /** From now on it also notices when an object on the view's path is replaced. That matters only once someone has typed. */
  includePath(): void {
    if (this.turns) return;
    this.turns = countTurns(this.view);
    this.listen();
  }

  private listen(): void {
    this.hasTurned();
    this.tracker ??= trackerFor(weakRef(this));
    this.track();
    this.tracker.listen(true);
  }

  private track(): void {
    this.tracker!.run(() => [recordOf(this.view), this.turns?.()]);
  }

  /** Hears that something has changed that can turn the view. */
  check(): void {
    try {
      this.track();
      if (this.hasTurned()) this.onTurn();
    } catch (error) {
      reportError(this.view, error);
    }
  }

  /** Whether the view is one of several records. */
  get isOneOfMany(): boolean {
    return this.record !== undefined;
  }

  /** Says yes once for each turn. It knows inside a batch too, when nothing has been delivered yet. */
  hasTurned(): boolean {
    const { record, turnCount } = this;
    if (canTurn(this.view)) this.record = untracked(() => recordOf(this.view));
    if (this.turns) this.turnCount = untracked(this.turns);
    return !Object.is(record, this.record) || turnCount !== this.turnCount;
  }

  stop(): void {
    this.tracker?.listen(false);
  }
}

// This stands apart so that the tracker, which the stores hold, shares no scope with the watch.
function trackerFor(watch: Ref<RecordWatch>): Tracker {
  const tracker = Object.assign(new Tracker(() => watch.deref()?.check()), { tidy: (): void => tracker.listen(false) });
  tidyAfter(watch.deref()!, tracker);
  return tracker;
}
