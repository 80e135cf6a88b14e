import { toKey } from '../../path/parse';
import type { Key } from '../../path/types';
import { accessorKeys } from '../descriptors';
import { TrapTable } from './trap-table';
import { Trap } from '../trap';
import { NOTHING, Sensor } from './sensor';

/** The sensor of a plain object or a class instance: a trap on each property that anything listens to. */
export class ObjectSensor extends Sensor {
  readonly traps: TrapTable = new TrapTable();
  /** Whether the object has ever forbidden a trap. */
  declare hasRefused: boolean | undefined;

  /** Only the sensor of an array has this. */
  hasIndexAccessor?(key: Key): boolean;

  protected ownNames(): string[] {
    return Object.getOwnPropertyNames(this.object);
  }

  protected fit(key: Key | undefined): void {
    if (key !== undefined) {
      const trap = this.traps.get(key);
      if (trap) this.dropIfIdle(trap);
      else if (this.byKey?.has(key)) this.addTrap(key);
      return;
    }
    this.traps.each((trap) => trap.setListened?.(this.listeners.size > 0));
    if (this.listeners.size) {
      for (const name of this.ownNames()) this.addTrap(toKey(name));
      for (const name of accessorKeys(this.object)) this.addTrap(toKey(name));
    } else {
      this.traps.each((trap) => this.dropIfIdle(trap));
    }
  }

  /** Returns the trap if it is new. */
  private addTrap(key: Key): Trap | undefined {
    if (key === '__proto__' || this.traps.get(key)) return undefined;
    const trap = new Trap(this, key);
    this.traps.add(trap);
    trap.arm();
    return trap;
  }

  dropIfIdle(trap: Trap): void {
    if (trap.isPermanent || this.byKey?.has(trap.key) || (this.listeners.size && trap.isThere)) return;
    this.traps.delete(trap);
    trap.disarm();
  }

  protected override isIdle(): boolean {
    return super.isIdle() && !this.traps.size;
  }

  check(): void {
    this.traps.each((trap) => trap.check());
    if (this.listeners.size) for (const name of this.ownNames()) this.checkNew(toKey(name));
  }

  checkKey(key: Key): void {
    this.traps.get(key)?.check();
    if (this.listeners.size && Object.hasOwn(this.object, key)) this.checkNew(key);
  }

  private checkNew(key: Key): void {
    const trap = this.addTrap(key);
    if (!trap) return;
    const value = trap.data;
    const added = trap.isHidden ? NOTHING : [value];
    this.report([{ sensor: this, kind: 'add', key, value, removed: NOTHING, added, trap }]);
  }

  size(): number {
    return this.traps.size;
  }

  eachValue(visit: (value: unknown, key?: Key) => void): void {
    this.traps.each((trap) => trap.isHidden || visit(trap.data, trap.key));
  }

  eachUntrapped(visit: (value: unknown) => void): void {
    if (this.hasRefused) this.traps.each((trap) => trap.isRefused && visit(trap.data));
  }

  keyOf(value: object, hint: Key | undefined): Key | undefined {
    if (this.traps.get(hint!)?.data === value) return hint;
    let found: Key | undefined;
    this.traps.each((trap) => trap.data === value && !trap.isHidden && (found ??= trap.key));
    return found;
  }
}
