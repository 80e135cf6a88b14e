import type { Bindable } from '../index';
import { Handle, ruleOf } from '../store/adapter';
import { Debounce } from './debounce';
import type { DraftSideFinder } from './draft-side';
import { Keeper } from './keeper';
import { valueToSave } from './local';
import { Merger } from './merger';
import type { AnyPersistOptions, TextStorage } from './options';
import { Serial, type Steps } from './serial';
import { memoryStorage } from './storage/default';
import { hasCompany, hasLeft, listenToPage, tellOtherPages, tellThisPage, type PageListener } from './storage/page';
import { isWebStorage } from './storage/shelf';
import { Slot } from './storage/slot';
import { LeftoverSorter } from './text/leftovers';

/** Decides when a store is loaded and saved: after its writes, on news from other writers, and as the page goes. */
export class Persister extends Handle implements PageListener {
  readonly ready: Promise<void>;
  readonly key: string;
  readonly storage: TextStorage;
  private readonly slot: Slot;
  private readonly merger: Merger;
  private readonly keeper: Keeper;
  private readonly serial: Serial = new Serial();
  private readonly debounce: Debounce;
  private readonly stopListening: () => void;
  /** A load that has not begun yet, which serves for all news until it does. */
  private waitingLoad: { wasRemoved: boolean } | undefined;

  /** With no `storage`, the value lives in a memory that nothing else can reach. */
  constructor(
    view: Bindable<unknown>,
    storage: TextStorage | undefined,
    private readonly options: AnyPersistOptions,
    findDraftSide: DraftSideFinder | undefined,
  ) {
    super();
    this.key = options.key;
    this.storage = storage ?? memoryStorage();
    this.debounce = new Debounce(options.debounce ?? 100, () => void this.run(this.save()));
    this.slot = new Slot(
      this.storage,
      this.key,
      { defaults: valueToSave(view), isPlain: !!options.plain },
      new LeftoverSorter(options, ruleOf(view)),
      (wasRemoved) => storage && this.tell(wasRemoved),
    );
    const report = (error: unknown): void => this.report(error);
    this.merger = new Merger(view, this.slot, options, report, () => this.debounce.request(), findDraftSide);
    this.keeper = new Keeper(this.merger, this.slot, options, report);
    if (options.migrate && options.version === undefined) {
      report(this.slot.error('INVALID_ARGUMENT', 'migrate never runs without a version; add version: 1'));
    }
    this.stopListening = storage ? listenToPage(this) : () => {};
    this.ready = this.run(this.follow({ wasRemoved: false })).catch(() => {});
  }

  /** Rejects if the value could not be saved. */
  flush(): Promise<void> {
    this.debounce.cancel();
    return this.run(this.save({ checks: !this.closed, looks: !this.closed }));
  }

  reset(): Promise<void> {
    this.merger.reset();
    return this.flush();
  }

  keyChanged(wasRemoved: boolean): void {
    // A page that has left must not take over a leftover, as it could not leave one in its place.
    if (this.closed || hasLeft()) return;
    if (this.waitingLoad) return void (this.waitingLoad.wasRemoved ||= wasRemoved);
    void this.run(this.follow((this.waitingLoad = { wasRemoved })));
  }

  webStorageChanged(event: StorageEvent): void {
    const { key, newValue } = event;
    const { shelf, isAsync } = this.slot;
    if (shelf && key?.startsWith(shelf.leftoverPrefix(this.key))) return newValue ? this.keyChanged(false) : undefined;
    // Any other storage may be a wrapper that keeps its texts in localStorage, under any name. A message can arrive
    // while this tab still sees the old text there, but this event cannot.
    const isWrapper = !isWebStorage(this.storage);
    const isOurs = key === null || (isWrapper ? key.includes(this.key) : key === this.key);
    if (shelf?.isAtomic || !(isOurs || (isWrapper && !isAsync))) return;
    this.keyChanged(isOurs && !newValue);
    if (key && newValue) void this.run(this.rescue(event.storageArea, key, newValue));
  }

  pageHidden(): void {
    const save = (): void => void this.run(this.save());
    this.debounce.cancel();
    // The page may be about to close, and a read that began now would hold up its last write until it is too late.
    if (this.slot.shelf?.isAtomic) this.run(this.leave(), new Serial()).then(save, save);
    else save();
  }

  pageLeaving(): void {
    this.debounce.cancel();
    // A page that holds a lock cannot enter the back-forward cache.
    this.slot.unlock();
    if (!this.slot.isAsync) void this.run(this.save());
    // This does not queue, as the tasks before it may never end.
    void this.run(this.leave(), new Serial());
  }

  protected override release(): void {
    this.debounce.cancel();
    this.merger.close();
    this.run(this.save({ checks: this.slot.hasWritten, looks: true })).then(this.stopListening, this.stopListening);
  }

  /**
   * With `checks`, it reads the key even if nothing is due, in case an earlier save was overwritten. With `looks`, it
   * looks for changes that were made in place even if nothing was written.
   */
  private *save({ checks, looks }: { checks?: boolean; looks?: boolean } = {}): Steps {
    const { keeper } = this;
    const isDue = keeper.isDue(looks);
    if (checks && !isDue) yield* ignoringFaults(keeper.load());
    if (isDue || keeper.isDue()) yield* keeper.save();
  }

  private *follow(news: { wasRemoved: boolean }): Steps {
    const { keeper } = this;
    this.waitingLoad = undefined;
    yield* keeper.load(news.wasRemoved);
    if (keeper.needsRepair) yield* keeper.save();
  }

  private *rescue(area: Storage | null, key: string, text: string): Steps {
    const { keeper } = this;
    if (text === keeper.text || !this.slot.hasWritten || !keeper.text || area?.getItem(key) !== keeper.text) return;
    yield* keeper.rescue(text);
    // The next event may say that the text was removed on purpose, so the repair lets it go first.
    if (keeper.needsRepair) setTimeout(() => this.keyChanged(false));
  }

  private *leave(): Steps {
    const { keeper, slot } = this;
    if (!slot.isAsync) return hasCompany() ? yield* ignoringFaults(keeper.leaveCopy()) : undefined;
    if (!keeper.isDue()) return;
    // The page may not live until the write ends, so the others are told once it has begun, too.
    void Promise.resolve().then(() => this.tell(false));
    yield* keeper.saveUnread();
    this.tell(false);
  }

  private tell(wasRemoved: boolean): void {
    tellThisPage(this, wasRemoved);
    // Web Storage has an event of its own.
    if (!isWebStorage(this.storage)) tellOtherPages(this.key, wasRemoved);
  }

  /** Queues a task. Its failure goes to `onError`, so the promise may be ignored. */
  private run(steps: Steps, serial: Serial = this.serial): Promise<void> {
    const result = serial.run(this.reporting(steps));
    result.catch(() => {});
    return result;
  }

  private *reporting(steps: Steps): Steps {
    try {
      yield* steps;
    } catch (error) {
      // An obstacle is reported when it is found, not at each save that it stops.
      if (error !== this.keeper.obstacle) this.report(error);
      throw error;
    }
  }

  private report(error: unknown): void {
    try {
      (this.options.onError ?? console.error)(error);
    } catch (handlerError) {
      console.error(handlerError);
    }
  }
}

/** For a precaution, whose failure leaves nothing unsaved. */
function* ignoringFaults(steps: Steps): Steps {
  try {
    yield* steps;
  } catch {
    // The next save reports what is wrong with the storage.
  }
}
