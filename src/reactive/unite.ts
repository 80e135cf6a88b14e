import { Handle } from './binding';

/**
 * One binding for all that `bindParts` adds. It ends them all, and ends when the last of them has. If `bindParts`
 * throws, or `signal` has aborted already, nothing stays bound.
 */
export function unite(signal: AbortSignal | undefined, bindParts: (add: (part: Handle) => void) => void): Handle {
  const whole = new Handle();
  whole.endOn(signal);
  let open = 0;
  try {
    if (whole.closed) return whole;
    bindParts((part) => {
      open++;
      whole.onClose(() => part.unsubscribe());
      part.onClose(() => --open || whole.unsubscribe());
    });
  } catch (error) {
    whole.unsubscribe();
    throw error;
  }
  return whole;
}
