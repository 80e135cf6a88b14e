// A React component on a persisted store. It hydrates without a mismatch, whatever the browser has stored.

import { setting } from 'bindable-ts/persist';
import { useBindable } from 'bindable-ts/react';

const clicks = setting('clicks', { count: 0 });

export function Counter() {
  const count = useBindable(clicks, 'count', { serverValue: 0 });
  return <button onClick={() => clicks.modify('count', (n) => n + 1)}>{count} clicks</button>;
}
