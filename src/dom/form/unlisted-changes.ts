import { deepCopy } from '../../data/copy';
import { isDeepEqual } from '../../data/equal';
import type { Spot } from '../../form/spots';
import type { Bindable } from '../../index';
import { parsePath } from '../../path/parse';
import { currentValue, viewAt, wouldLoad, type FedChange } from '../../store/adapter';

/**
 * The feed of an observed object may not list what the model assigns behind a getter, or inside an instance in a field. A
 * control that shows such a value does hear of it, so the form finds those changes by what its controls show.
 */
export class UnlistedChanges {
  private readonly shown: WeakMap<Spot, [value: unknown, changedAt: number]> = new WeakMap();

  constructor(
    private readonly view: Bindable<unknown>,
    private readonly root: Spot,
  ) {}

  /** Calls `hear` if the value at a control's path has changed since it was last shown, and the feed has not said so. */
  look(name: string, hear: (change: FedChange) => void): void {
    const path = parsePath(name.split('.'));
    const spot = this.root.at(path);
    const value = deepCopy(currentValue(viewAt(this.view, path)));
    const [previous, changedAt] = this.shown.get(spot) ?? [];
    // This comes first, as hearing a change may make the control show its value again.
    this.shown.set(spot, [value, spot.changedAt]);
    if (changedAt !== spot.changedAt || isDeepEqual(previous, value)) return;
    const origin = wouldLoad(this.view) ? 'load' : 'edit';
    hear({ kind: 'set', path, value, previous, origin, keys: [], previousKeys: [] } as unknown as FedChange);
    this.shown.set(spot, [value, spot.changedAt]);
  }
}
