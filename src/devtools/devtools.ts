import { demand } from '../errors';
import type { Binding, ReadonlyBindable } from '../index';
import { isObject } from '../path/access';
import { asLoad, followChanges, Handle, viewAt } from '../store/adapter';
import { restore, takeSnapshot, type Snapshot } from './snapshot';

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
  payload?: { type?: string; status?: boolean };
}

interface Extension {
  connect(options: object): {
    init(state: unknown): void;
    send(action: { type: string }, state: unknown): void;
    subscribe(listener: (message: Message) => void): unknown;
    unsubscribe(): void;
  };
}

/** How many states the extension keeps, and so how many it can ask for. */
const MAX_AGE = 50;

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
  let isPaused: boolean | undefined;
  const feed = followChanges(
    view,
    (changes) => {
      if (isTravelling || isPaused) return;
      const paths = new Set(changes.map(({ path }) => path.join('.') || '(root)'));
      connection.send({ type: [...paths].join(', ') }, remember());
    },
    options,
  );
  if (feed.closed) return feed;

  const connection = extension.connect({
    name: options.name,
    maxAge: MAX_AGE,
    features: { pause: true, export: true, jump: true },
  });
  const history: [text: string, snapshot: Snapshot][] = [];
  const remember = (): unknown => {
    const entry = takeSnapshot(view);
    history.unshift(entry);
    history.splice(MAX_AGE);
    return JSON.parse(entry[0]);
  };
  const travel = (snapshot: Snapshot): void => {
    isTravelling = true;
    try {
      asLoad(view, () => restore(view, snapshot));
    } finally {
      isTravelling = false;
    }
  };

  connection.init(remember());
  const [, first] = history[0];
  connection.subscribe(({ state, payload }) => {
    const command = `${payload?.type}`;
    if (command === 'PAUSE_RECORDING') isPaused = payload!.status;
    if (command === 'RESET') travel(first);
    if (/^JUMP|ROLLBACK/.test(command))
      travel(history.find(([text]) => text === state)?.[1] ?? [JSON.parse(state!), []]);
    if (/RESET|ROLLBACK|COMMIT/.test(command)) connection.init(remember());
  });
  feed.onClose(() => connection.unsubscribe());
  return feed;
}
