import type { Binding } from '../../reactive/binding';
import { batch, enqueue, report } from '../../reactive/queue';
import { Tracker } from '../../reactive/tracker';
import { weakRef, type Ref } from '../../reactive/weak';
import { recordOf } from '../../store/adapter';
import type { Bindable } from '../../store/bindable';
import { EMPTY } from '../../store/failure';
import { Observer } from '../../store/observer';
import { untracked } from '../../reactive/tracking';
import { equalTo, unshared } from './content';

/** The two ways to reach a widget's value, and the two to hear of it, each brought to one form. */
export interface Access {
  get: (widget: object) => unknown;
  set: (widget: object, value: unknown) => unknown;
  listen: (widget: object, changed: () => void) => unknown;
  equals?: ((previous: unknown, next: unknown) => boolean) | undefined;
  signal?: AbortSignal | undefined;
}

/** Keeps a widget and a view in step. The widget holds all that may refer to it, and the store only the observer. */
export function connect(
  view: Bindable<unknown>,
  widget: object,
  { get, set, listen, equals, signal }: Access,
): Binding {
  const observer = new Observer(view._node);
  /** Knows the value that the widget was last given, or last reported. It need not be given that again. */
  let isShown: ((value: unknown) => boolean) | undefined;
  /** Knows what the widget made of that value. A report of it is no edit. */
  let isEcho: typeof isShown;
  /** What `get` gave last. */
  let got: unknown;
  /** The record that the widget shows, if the view can turn from one to another. */
  let record: unknown;
  let isListening = false;
  let subscription: unknown;

  const show = (value: unknown): void => {
    const last = record;
    record = recordOf(view);
    if (record === last && isShown?.(value)) return;
    const wasListening = isListening;
    isListening = false;
    isShown = undefined;
    try {
      set(widget, unshared(value));
      isShown = equalTo(value, equals);
      isEcho = equalTo((got = get(widget)), equals);
    } finally {
      isListening = wasListening;
    }
  };

  const changed = (): void => {
    if (!isListening || observer.closed || record !== untracked(() => recordOf(view))) return;
    const value = get(widget);
    if (isEcho?.(value)) return;
    // A widget that takes a value late, as after an animation, reports what the store has.
    const isStored = isShown?.(value);
    isShown = isEcho = equalTo(value, equals);
    // A reused array may well hold a picker's own options.
    const edit = unshared(value, value === got && !Array.isArray(value));
    got = value;
    if (isStored) return;
    batch(() => {
      // The observer runs even if the store stays as it is, and so shows a refusal as it does a correction.
      redeliver(observer);
      try {
        view.update(edit);
      } catch (error) {
        report(error, observer.node.store.handleError);
      }
    });
  };

  const stop = (): void => {
    if (typeof subscription === 'function') subscription();
    else (subscription as Partial<Binding> | undefined)?.unsubscribe?.();
  };

  const sink = { call: show, stop };
  observer.hold(sink, widget);
  if (observer.activate(signal).closed) return observer;
  try {
    // Some widgets call a new listener at once, and that is no edit.
    subscription = listen(widget, changed);
  } catch (error) {
    observer.unsubscribe();
    throw error;
  }
  isListening = true;
  observer.onClose(stopper(weakRef(sink)));
  followTurns(observer, view);
  return observer;
}

/** Has the observer called with the store's value, even if that is the last one again. */
function redeliver(observer: Observer): void {
  observer.skip(EMPTY);
  enqueue(observer.node);
}

/** Another record may have the same value, and must not get an edit that the widget has yet to report. */
function followTurns(observer: Observer, view: Bindable<unknown>): void {
  const tracker = new Tracker(() => {
    track();
    redeliver(observer);
  });
  const track = (): void => tracker.run(() => recordOf(view));
  track();
  tracker.listen(true);
  observer.onClose(() => tracker.listen(false));
}

// The store holds a binding's cleanup, so this shares no scope with the widget.
function stopper(sink: Ref<{ stop(): void }>): () => void {
  return () => sink.deref()?.stop();
}
