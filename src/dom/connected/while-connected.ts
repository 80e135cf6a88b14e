import { BindableError, demand, demandFunction } from '../../errors';
import { scope, type Binding } from '../../index';
import { endWithScope, Handle, markScope, weakRef, type Ref } from '../../store/adapter';
import { isElement } from '../nodes';
import { afterTask } from './after-task';
import { startPolling, stopPolling } from './poll';
import { countWaiting, countWatcher, isInDocument, list, unlist, type Watcher } from './presence';

/** Most elements that leave never come back, so the poll starts slowly for them. */
const AGE_AT_LEAVING = 1000;

/** One call of `whileConnected`. Only its element and that element's ancestors hold it, so `setup` may refer to them. */
class Connection implements Watcher {
  places: Node[] = [];
  readonly tether: Tether;
  /** Whether `setup` was called for the element's present stay in a document. */
  private hasArrived: boolean = false;
  private running: Binding | undefined;

  constructor(
    readonly element: Element,
    private readonly setup: () => unknown,
    private readonly handle: Handle,
  ) {
    this.tether = new Tether(weakRef(this), weakRef(handle));
  }

  start(): void {
    if (isInDocument(this.element)) return this.arrive();
    this.wait();
    // The caller is likely to insert it next, perhaps into a shadow root that nothing observes.
    queueMicrotask(() => this.check());
  }

  check(): void {
    if (this.handle.closed) return;
    const isThere = isInDocument(this.element);
    if (isThere && this.hasArrived) list(this);
    else if (isThere) reportingErrors(() => this.arrive());
    // The element may be back before the task is over.
    else if (this.hasArrived) afterTask(() => reportingErrors(() => this.leaveIfGone()));
  }

  private arrive(): void {
    this.hasArrived = true;
    this.tether.setWaiting(false);
    list(this);
    const { handle, setup } = this;
    // By the mark, a list knows the elements that were left from the last stay.
    this.running = scope(() => (markScope(handle), setup()), { detached: true });
    // `setup` may have ended the binding.
    if (this.handle.closed) this.end();
  }

  private leaveIfGone(): void {
    if (this.handle.closed || !this.hasArrived) return;
    if (isInDocument(this.element)) return list(this);
    this.hasArrived = false;
    this.wait();
    this.endScope();
  }

  private wait(): void {
    list(this);
    this.tether.setWaiting(true);
  }

  end(): void {
    unlist(this);
    this.endScope();
  }

  private endScope(): void {
    const running = this.running;
    this.running = undefined;
    running?.unsubscribe();
  }
}

/** The part of a connection that the poll and the caller's Binding hold. It reaches the element only weakly. */
class Tether {
  private isWaiting: boolean = false;
  private hasBeenThere: boolean = false;
  private isCut: boolean = false;

  constructor(
    private readonly connection: Ref<Connection>,
    private readonly handle: Ref<Handle>,
  ) {
    countWatcher(1);
  }

  setWaiting(isWaiting: boolean): void {
    this.hasBeenThere ||= !isWaiting;
    if (isWaiting === this.isWaiting) return;
    this.isWaiting = isWaiting;
    countWaiting(isWaiting ? 1 : -1);
    if (isWaiting) startPolling(this.look, this.hasBeenThere ? AGE_AT_LEAVING : 0);
    else stopPolling(this.look);
  }

  private readonly look = (): void => {
    const connection = this.connection.deref();
    if (connection) return connection.check();
    this.cut();
    this.handle.deref()?.unsubscribe();
  };

  readonly cut = (): void => {
    if (this.isCut) return;
    this.isCut = true;
    this.setWaiting(false);
    countWatcher(-1);
    this.connection.deref()?.end();
  };
}

/** There is no caller to throw to, and the other elements must still be served. */
function reportingErrors(action: () => void): void {
  try {
    action();
  } catch (error) {
    queueMicrotask(() => {
      throw error;
    });
  }
}

/**
 * Runs `setup` in a scope while `element` is in a document: now if it is there, and else when it arrives. The scope ends
 * when the element leaves, and starts anew if it comes back. The element is held weakly, and `setup` may refer to it.
 *
 * @example
 * whileConnected(panel, () => {
 *   bindText(clock, 'now', panel);
 *   const timer = setInterval(refresh, 1000);
 *   return () => clearInterval(timer);
 * });
 */
export function whileConnected(
  element: Element,
  setup: () => unknown,
  options?: { signal?: AbortSignal | undefined },
): Binding {
  if (!isElement(element)) {
    throw new BindableError('INVALID_TARGET', 'whileConnected needs an element; for a shadow root, pass its host.');
  }
  demandFunction(setup, 'the second argument');
  demand(options === undefined || Object(options) === options, 'options, as in { signal }');
  const handle = scopedHandle(options?.signal);
  if (handle.closed) return handle;
  const connection = new Connection(element, setup, handle);
  handle.onClose(connection.tether.cut);
  try {
    connection.start();
  } catch (error) {
    handle.unsubscribe();
    throw error;
  }
  return handle;
}

/** A handle that ends as a scope does: on abort, and with the effect, list row or scope that it is made in. */
function scopedHandle(signal: AbortSignal | undefined): Handle {
  const handle = new Handle();
  const around = scope(() => endWithScope(handle), { signal });
  if (around.closed) handle.unsubscribe();
  handle.onClose(() => around.unsubscribe());
  return handle;
}
