import { toKey } from '../path/parse';
import { pathsUpFrom, isWithin } from './paths';
import { byPath, listParts, type Spot } from './spots';

/** When an error is shown: at once, once its path is touched, or once someone has tried to submit. */
export type ShowErrors = 'always' | 'touched' | 'submit';

/** Decides which errors it is time to show. A form that starts afresh makes a new one. */
export class Visibility {
  private readonly touches: Map<Spot, true> = new Map();
  /** The touched paths, and those together with all above them. They are worked out again after a change. */
  private paths: [touched: Set<string>, around: Set<string>] | undefined;
  /** What a submit or `validate` has checked. All below such a spot counts too, but for the rows that came later. */
  private readonly revealed: WeakSet<Spot> = new WeakSet();
  /** The arrays whose rows were revealed one by one. */
  private readonly arrays: WeakSet<Spot> = new WeakSet();

  constructor(
    private readonly root: Spot,
    private readonly showErrors: ShowErrors,
  ) {}

  /** Says whether this is the first touch. */
  touch(spot: Spot): boolean {
    if (this.touches.has(spot)) return false;
    this.touches.set(spot, true);
    this.paths = undefined;
    return true;
  }

  /** Hears that rows may have moved or left. */
  forgetPaths(): void {
    for (const spot of this.touches.keys()) if (!spot.keys) this.touches.delete(spot);
    this.paths = undefined;
  }

  get touched(): Set<string> {
    return this.findPaths()[0];
  }

  private findPaths(): [Set<string>, Set<string>] {
    if (this.paths) return this.paths;
    const touched = byPath(this.touches).map(([path]) => path);
    return (this.paths = [new Set(touched), new Set(touched.flatMap(pathsUpFrom))]);
  }

  reveal(top: Spot, value?: unknown): void {
    for (const [spot, part] of listParts(top, value)) {
      this.revealed.add(spot);
      // An array that the value holds twice is entered once, and has no spots for its rows in the other place.
      if (Array.isArray(part) && spot.children.size >= part.length) this.arrays.add(spot);
    }
  }

  /** `isTouched` is for a control that keeps its own touch, as it shows no part of the value. */
  isShown(path: string, isTouched?: boolean): boolean {
    const { showErrors } = this;
    if (showErrors === 'always' || this.isRevealed(path)) return true;
    if (showErrors === 'submit') return false;
    const [touched, around] = this.findPaths();
    return isTouched ?? (around.has(path) || isWithin(path, touched));
  }

  isRevealed(path: string): boolean {
    let spot: Spot | undefined = this.root;
    let isRevealed = this.revealed.has(spot);
    for (const segment of path.split('.')) {
      const child: Spot | undefined = spot?.children.get(toKey(segment));
      isRevealed = this.revealed.has(child!) || (isRevealed && !(segment && this.arrays.has(spot!)));
      spot = child;
    }
    return isRevealed;
  }
}
