// A *region* is one object and the plain data inside it. It listens to each of those objects, and notes what holds each, so
// that it can tell the path of a mutation, and let go of what is no longer inside:
//
//   top ──→ rows ──→ row 1 ──→ address        row 1's holder is rows
//    └──────────────→ ↑                       …and top, under `selected`

import { MAX_SEGMENTS } from '../limits';
import { isObject } from '../path/access';
import type { Key } from '../path/types';
import { weakRef, type Ref } from '../reactive/weak';
import { isSame } from '../same';
import type { Change } from '../store/types';
import { isOpenData } from './kinds';
import { findSensor, type Listener, type Mutation, type Sensor } from './sensors/sensor';
import { sensorFor } from './sensors/sensor-for';

/** Leaves room in a path for the keys above the region. */
const MAX_KEYS = MAX_SEGMENTS / 2;

/** Where an object is in a region. */
interface Place {
  /** One of its holders, and how often each of the others holds it. Most objects have only one. */
  holder: Sensor | undefined;
  others: Map<Sensor, number> | undefined;
  /** The key at which it was last found. */
  hint: Key | undefined;
}

/** The way from an object down to a mutation. */
export interface Route {
  readonly from: Sensor;
  readonly keys: Key[];
  /** Set if the keys end early, at this object: a Map or a Set, or one from which the path would be too long. */
  readonly opaque?: object | undefined;
}

/** How a region differs from that of a binding. */
interface Bounds {
  /** Whether to enter a value that is no plain data. */
  isRow?(value: object, holder: object): boolean;
  /** Whether to leave out what the top holds under a key. */
  skips?(key: Key | undefined): boolean;
}

/** Listens to one object and the plain data inside it. */
export class Region implements Listener {
  top: Sensor | undefined;
  private readonly ref: Ref<Listener> = weakRef(this);
  private readonly places: Map<Sensor, Place> = new Map();
  private outside: unknown[] = [];

  constructor(
    private readonly onMutation: (mutation: Mutation) => void,
    private readonly bounds?: Bounds,
  ) {}

  /** Follows another object, or none. It never enters those in `outside`, to which a part may point back. */
  moveTo(object: object | undefined, outside: unknown[]): void {
    const old = this.top;
    this.outside = outside;
    this.top = object && sensorFor(object);
    // The new top comes first, so that the parts which both have stay as they are.
    if (this.top && !this.places.has(this.top)) this.enter(this.top);
    if (!this.top) this.drop([...this.places.keys()]);
    else if (old) this.dropIfLoose([old]);
  }

  adjust({ sensor, key, removed, added }: Mutation): void {
    if (!this.places.has(sensor) || this.skips(sensor, key)) return;
    for (const value of added) {
      const inner = this.hold(sensor, value);
      if (inner) this.enter(inner, sensor, key);
    }
    const released: Sensor[] = [];
    for (const value of removed) this.release(sensor, value, released);
    this.dropIfLoose(released);
  }

  hear(mutation: Mutation): void {
    const { sensor, kind, value, previous, trap } = mutation;
    // A setter is reported even if its getter gives what it gave before.
    const isVoid = trap && (trap.isHidden || (kind === 'set' && isSame(value, previous)));
    if (!isVoid && this.places.has(sensor)) this.onMutation(mutation);
  }

  has(sensor: Sensor): boolean {
    return this.places.has(sensor);
  }

  private skips(holder: Sensor, key: Key | undefined): boolean {
    return holder === this.top && !!this.bounds?.skips?.(key);
  }

  /** Notes that `holder` has a value. Returns the value's sensor if that is still to be entered. */
  private hold(holder: Sensor, value: unknown): Sensor | undefined {
    if (!isObject(value) || this.outside.includes(value)) return undefined;
    if (!isOpenData(value) && !this.bounds?.isRow?.(value, holder.object)) return undefined;
    const sensor = sensorFor(value);
    const place = this.places.get(sensor);
    if (!place) return sensor;
    if (place.holder) (place.others ??= new Map()).set(holder, (place.others.get(holder) ?? 0) + 1);
    else place.holder = holder;
    return undefined;
  }

  private enter(first: Sensor, firstHolder?: Sensor, firstKey?: Key): void {
    const waiting: Sensor[] = [];
    const add = (sensor: Sensor, holder: Sensor | undefined, hint: Key | undefined): void => {
      this.places.set(sensor, { holder, others: undefined, hint });
      sensor.listen(this.ref);
      waiting.push(sensor);
    };
    add(first, firstHolder, firstKey);
    for (const holder of waiting) {
      holder.eachValue((value, key) => {
        const inner = !this.skips(holder, key) && this.hold(holder, value);
        if (inner) add(inner, holder, key);
      });
    }
  }

  /** Notes that `holder` has lost a value, and adds the value's sensor to `released`. */
  private release(holder: Sensor, value: unknown, released: Sensor[]): void {
    const sensor = findSensor(value);
    const place = sensor && this.places.get(sensor);
    if (!place) return;
    removeHolder(place, holder);
    released.push(sensor);
  }

  private *holdersOf(sensor: Sensor): Iterable<Sensor> {
    const place = this.places.get(sensor);
    if (place?.holder) yield place.holder;
    if (place?.others) yield* place.others.keys();
  }

  /** Lets go of each object that the top no longer leads to, and so on for what those held. */
  private dropIfLoose(released: Sensor[]): void {
    for (const sensor of released) {
      const loose = this.places.has(sensor) && !this.isNearTop(sensor) ? this.looseAround(sensor) : [];
      for (const holder of loose) holder.eachValue((value) => this.release(holder, value, released));
      this.drop(loose);
    }
  }

  /** Settles the usual case without a search: a row that moved, or that is in the array which replaced its own. */
  private isNearTop(sensor: Sensor): boolean {
    const { holder } = this.places.get(sensor)!;
    return !!holder && (holder === this.top || this.places.get(holder)?.holder === this.top);
  }

  /** An object and all that lead to it, unless the top does. Counting holders would miss objects that hold each other. */
  private looseAround(start: Sensor): Sensor[] {
    const found = new Set([start]);
    // Depth first, as an object that every row shares has thousands of holders, and any one of them will do.
    const stack = [this.holdersOf(start)[Symbol.iterator]()];
    while (stack.length && !found.has(this.top!)) {
      const { done, value } = stack.at(-1)!.next();
      if (done) stack.pop();
      else if (found.size < found.add(value).size) stack.push(this.holdersOf(value)[Symbol.iterator]());
    }
    return found.has(this.top!) ? [] : [...found];
  }

  private drop(sensors: Sensor[]): void {
    for (const sensor of sensors) if (this.places.delete(sensor)) sensor.leave(this.ref);
  }

  /** The shortest route from the top, among those whose keys `omits` does not name. */
  routeTo({ sensor }: Mutation, omits?: (keys: Key[]) => boolean): Route | undefined {
    if (sensor === this.top) return { from: sensor, keys: [] };
    for (const route of this.routesBelowTop(sensor)) {
      const whole = this.isInTop(route.from) && this.extend(route, this.top!);
      if (whole && !omits?.(whole.keys)) return whole;
    }
    return undefined;
  }

  /** The routes from each item of the top that leads to a mutation. Rows may share a part. */
  routesFromRows({ sensor }: Mutation): Route[] {
    return [...this.routesBelowTop(sensor)].filter(({ from }) => this.isInTop(from));
  }

  /** Whether the top holds a value more than once. */
  isDoubled(value: unknown): boolean {
    const place = this.places.get(findSensor(value)!);
    return +(place?.holder === this.top) + (place?.others?.get(this.top!) ?? 0) > 1;
  }

  private isInTop(sensor: Sensor): boolean {
    const { holder, others } = this.places.get(sensor)!;
    return holder === this.top || !!others?.has(this.top!);
  }

  /** The route from `sensor` itself, and then from each object that leads to it other than by the top, nearest first. */
  private *routesBelowTop(sensor: Sensor): Iterable<Route> {
    const routes = new Map<Sensor, Route>([[sensor, { from: sensor, keys: [] }]]);
    for (const route of routes.values()) {
      yield route;
      for (const holder of this.holdersOf(route.from)) {
        const isNew = holder !== this.top && !routes.has(holder) && this.places.has(holder);
        if (isNew) routes.set(holder, this.extend(route, holder));
      }
    }
  }

  /** The same route, from one of the holders of its start. */
  private extend({ from, keys, opaque }: Route, holder: Sensor): Route {
    const place = this.places.get(from)!;
    const key = (place.hint = holder.keyOf(from.object, place.hint));
    const isNamed = key !== undefined && keys.length < MAX_KEYS;
    return isNamed ? { from: holder, keys: [key, ...keys], opaque } : { from: holder, keys: [], opaque: holder.object };
  }
}

function removeHolder(place: Place, holder: Sensor): void {
  const { others } = place;
  // Another holder takes the place of the first, so that the rows of an array that was replaced need no Map.
  const leaving = place.holder === holder ? (place.holder = others?.keys().next().value) : holder;
  const count = leaving && others?.get(leaving);
  if (!others || !count) return;
  if (count > 1) others.set(leaving, count - 1);
  else others.delete(leaving);
  if (!others.size) place.others = undefined;
}

/** What `onChange` lists for a mutation at the end of a route: the same as for that write through a store. */
export function changesOf({ kind, key, value, previous, removed, added }: Mutation, { keys, opaque }: Route): Change[] {
  if (opaque) return [{ kind: 'notify', path: keys, value: opaque, previous: opaque }];
  if (kind !== 'splice') return [{ kind, path: key === undefined ? keys : [...keys, key], value, previous }];
  const start = key as number;
  return [
    ...Array.from(removed, (item): Change => ({
      kind: 'delete',
      path: [...keys, start],
      value: undefined,
      previous: item,
    })),
    ...Array.from(added, (item, nth): Change => ({
      kind: 'add',
      path: [...keys, start + nth],
      value: item,
      previous: undefined,
    })),
  ];
}
