import { batch } from '../reactive/queue';
import type { Observer } from './observer';

/**
 * Runs `write` without its changes reaching one `onChange` listener, for a listener that writes to its own store.
 * What other observers write in reply is heard as usual.
 */
export function unheardBy(listener: Observer, write: () => void): void {
  batch(() => {
    const heard = listener.changes?.length;
    try {
      write();
    } finally {
      listener.changes?.splice(heard!);
    }
  });
}
