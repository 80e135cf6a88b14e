import { computed, untracked, type Bindable, type Binding } from '../../index';
import { canTurn, recordOf, unscoped } from '../../store/adapter';

/** Notices when a view turns to another record, even to one that has the same value at that path. */
export class RecordWatch {
  private record: unknown;
  private readonly binding: Binding | undefined;

  /** `onTurn` is held only as long as `owner` lives. */
  constructor(
    private readonly view: Bindable<unknown>,
    owner: object,
    onTurn: () => void,
  ) {
    if (!canTurn(view)) return;
    this.hasTurned();
    this.binding = unscoped(() => recordStore(view).bind('', () => this.hasTurned() && onTurn(), { owner }));
  }

  /** Whether the view is one of several records. */
  get isOneOfMany(): boolean {
    return this.record !== undefined;
  }

  /** Says yes once for each turn. It knows inside a batch too, when nothing has been delivered yet. */
  hasTurned(): boolean {
    const last = this.record;
    if (canTurn(this.view)) this.record = untracked(() => recordOf(this.view));
    return !Object.is(last, this.record);
  }

  stop(): void {
    this.binding?.unsubscribe();
  }
}

// This stands apart so that the function shares no scope with the owner.
function recordStore(view: Bindable<unknown>): Pick<Bindable<unknown>, 'bind'> {
  return computed(() => recordOf(view));
}
