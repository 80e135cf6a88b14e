import { followChanges, recordOf, unscoped, type FedChange, type Feed } from '../store/adapter';
import { viewOf, type Bindable } from '../store/bindable';

const isWholeLoad = ({ origin, path }: FedChange): boolean => origin === 'load' && !path.length;

/**
 * Notices when an item or a draft comes to show another record, or none. It listens at the root of the store, as two
 * records may be equal where a view looks.
 */
export class Turns {
  readonly feed: Feed;
  private heard: FedChange[] = [];
  private record: unknown;
  private wasMissing: boolean;

  constructor(
    private readonly view: Bindable<unknown>,
    onChange: () => void,
  ) {
    this.record = recordOf(view);
    this.wasMissing = this.isMissing();
    this.feed = unscoped(() =>
      followChanges(viewOf(view._node.store), (changes) => ((this.heard = changes), onChange())),
    );
  }

  private isMissing(): boolean {
    const { store } = this.view._node;
    return !!store.locate && !store.pull() && store.cached === undefined;
  }

  /** After a turn, gives those of the view's `changes` that surely belong to the present record. Else it gives nothing. */
  sinceTurn(changes: FedChange[]): FedChange[] | undefined {
    const heard = this.heard.splice(0).concat(this.feed.takeWaiting());
    const [record, wasMissing] = [this.record, this.wasMissing];
    this.record = recordOf(this.view);
    this.wasMissing = this.isMissing();
    const loads = heard.filter(isWholeLoad);
    // A batch may turn away and back. A draft that is reverted names a new record but loads nothing, and that can be undone.
    const hasTurned = loads.length > 1 || (loads.length > 0 && record !== this.record);
    if (this.wasMissing || (wasMissing && !hasTurned)) return [];
    if (!hasTurned) return undefined;
    const ownLoads = changes.filter(isWholeLoad);
    const hasEarlierEdits = heard.slice(0, heard.indexOf(loads.at(-1)!)).some(({ origin }) => origin === 'edit');
    if (hasEarlierEdits && ownLoads.length < loads.length) return [];
    return changes.slice(changes.indexOf(ownLoads.at(-1)!) + 1);
  }
}
