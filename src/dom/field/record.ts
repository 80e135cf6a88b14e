import { computed, untracked, type Bindable, type Binding } from '../../index';
import { canTurn, countTurns, recordOf, unscoped } from '../../store/adapter';

/** Notices when a view turns to another record, even to one that has the same value at that path. */
export class RecordWatch {
  private record: unknown;
  private turns: (() => number) | undefined;
  private turnCount: number = 0;
  private binding: Binding | undefined;

  /** `onTurn` is held only as long as `owner` lives. */
  constructor(
    private readonly view: Bindable<unknown>,
    private readonly owner: object,
    private readonly onTurn: () => void,
  ) {
    if (canTurn(view)) this.listen();
  }

  /** From now on it also notices when an object on the view's path is replaced. That matters only once someone has typed. */
  includePath(): void {
    if (this.turns) return;
    this.turns = countTurns(this.view);
    this.stop();
    this.listen();
  }

  private listen(): void {
    const { owner, onTurn } = this;
    this.hasTurned();
    this.binding = unscoped(() =>
      recordStore(this.view, this.turns).bind('', () => this.hasTurned() && onTurn(), { owner }),
    );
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
    this.binding?.unsubscribe();
  }
}

// This stands apart so that the function shares no scope with the owner.
function recordStore(view: Bindable<unknown>, turns: (() => number) | undefined): Pick<Bindable<unknown>, 'bind'> {
  return computed(() => [recordOf(view), turns?.()]);
}
