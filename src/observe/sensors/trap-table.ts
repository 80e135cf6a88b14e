import type { Key } from '../../path/types';
import type { Trap } from '../trap';

/** An object with this prototype inherits no key, and engines lay it out as compactly as any record. */
const NO_KEYS: object = /* @__PURE__ */ Object.create(null) as object;

/** The traps of one object. For a row of a few fields, a Map would take three times the memory. */
export class TrapTable {
  size: number = 0;
  private readonly byKey: Record<Key, Trap> = Object.create(NO_KEYS) as Record<Key, Trap>;

  get(key: Key): Trap | undefined {
    return this.byKey[key];
  }

  each(visit: (trap: Trap) => void): void {
    for (const key in this.byKey) visit(this.byKey[key]);
  }

  add(trap: Trap): void {
    this.byKey[trap.key] = trap;
    this.size++;
  }

  delete(trap: Trap): void {
    if (this.byKey[trap.key] !== trap) return;
    delete this.byKey[trap.key];
    this.size--;
  }
}
