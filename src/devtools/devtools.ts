import { demand } from '../errors';
import type { Binding, ReadonlyBindable } from '../index';
import { isObject } from '../path/access';
import { asLoad, followOrigins, Handle, viewAt } from '../store/adapter';
import { restore, type Snapshot } from './snapshot';
import { MAX_AGE, Timeline, type Position } from './timeline';

/** Options of `devtools`. */
export interface DevtoolsOptions {
  /** The store's name in the extension. */
  name?: string | undefined;
  /** Ends the binding on abort. */
  signal?: AbortSignal | undefined;
}

/** Of the extension's messages, only those that carry a command have a payload with a type. */
interface Message {
  /** The state to go to, as JSON. */
  state?: string;
  payload?: Position & { type?: string; status?: boolean };
}

interface Extension {
  connect(options: object): {
    init(state: unknown, monitor: { isPaused: boolean }): void;
    send(action: { type: string }, state: unknown): void;
    subscribe(listener: (message: Message) => void): unknown;
    unsubscribe(): void;
  };
}

/**
 * Shows each write or batch as an action in the Redux DevTools extension, and lets the extension travel in time. Without
 * the extension it does nothing, and the binding is closed.
 *
 * @example
 * devtools(app, { name: 'App' });
 */
export function devtools<T>(store: ReadonlyBindable<T>, options: DevtoolsOptions = {}): Binding {
  const view = viewAt(store);
  demand(isObject(options), 'options, as in { name }');
  const extension = (globalThis as { __REDUX_DEVTOOLS_EXTENSION__?: Extension }).__REDUX_DEVTOOLS_EXTENSION__;
  if (!extension) {
    const idle = new Handle();
    idle.unsubscribe();
    return idle;
  }

  let isTravelling: boolean | undefined;
  let isPaused = false;
  const timeline = new Timeline(view);
  const feed = followOrigins(
    view,
    (changes) => {
      if (isTravelling || isPaused) return;
      const paths = new Set(changes.map(({ path }) => path.join('.') || '(root)'));
      connection.send({ type: [...paths].join(', ') }, timeline.offer());
    },
    options,
  );
  if (feed.closed) return feed;

  const connection = extension.connect({
    name: options.name,
    maxAge: MAX_AGE,
    features: { pause: true, export: true, jump: true },
  });
  const restart = (): void => {
    timeline.clear();
    // The extension goes on pausing after a new start, but shows that only if it is told.
    connection.init(timeline.offer().toJSON(), { isPaused });
  };
  const travel = (snapshot: Snapshot | undefined): void => {
    if (!snapshot) return;
    isTravelling = true;
    try {
      asLoad(view, () => restore(view, snapshot));
    } finally {
      isTravelling = false;
    }
  };

  restart();
  const first = timeline.find({ index: 0 }, undefined);
  connection.subscribe(({ state, payload }) => {
    const command = `${payload?.type}`;
    if (command === 'PAUSE_RECORDING') isPaused = !!payload!.status;
    if (command === 'RESET') travel(first);
    if (/^JUMP|ROLLBACK/.test(command)) travel(timeline.find(payload!, state));
    if (/RESET|ROLLBACK|COMMIT/.test(command)) restart();
  });
  feed.onClose(() => connection.unsubscribe());
  return feed;
}
