// Finds out what a getter reads. A proxy cannot stand in for `this`, as #private fields refuse it. So the getter's object is
// listened to before the getter runs, and each object that it gets from an accessor as it goes:
//
//   get city() { return this.address.city; }
//
//   before the run         the traps on person:          name, address
//   reading `address`      the traps on person.address:  city, zip

import type { Container } from '../../path/access';
import type { Key } from '../../path/types';
import type { Ref } from '../../reactive/weak';
import { isModelPart } from '../kinds';
import { spyOnReads, type Spy } from '../sensors/reads';
import type { Listener, Sensor } from '../sensors/sensor';
import { sensorFor } from '../sensors/sensor-for';
import type { Trap } from '../trap';

/** The objects that the last run of a getter reached. */
export class ReadWatch {
  /** The named properties that the last run read. An array, a Map or a Set counts as read as a whole. */
  readonly read: Set<Trap> = new Set();
  /** Each sensor, with the last run that reached it. */
  readonly reached: Map<Sensor, number> = new Map();
  private runs: number = 0;

  constructor(
    readonly holder: Container,
    private readonly key: Key,
    private readonly listener: Ref<Listener>,
  ) {}

  /** Runs the getter, and then leaves the objects that it no longer reaches. */
  run(): unknown {
    this.runs++;
    this.read.clear();
    try {
      this.enter(this.holder);
      return spyOnReads(this.onRead, () => this.holder[this.key]);
    } finally {
      for (const [sensor, run] of this.reached) if (run !== this.runs) this.leave(sensor);
    }
  }

  end(): void {
    for (const sensor of this.reached.keys()) this.leave(sensor);
  }

  private leave(sensor: Sensor): void {
    this.reached.delete(sensor);
    sensor.leave(this.listener);
  }

  private readonly onRead: Spy = (sensor, value, trap) => {
    // The getter's own trap reports the result, which the paths at and below it watch for themselves.
    if (this.reached.get(sensor) !== this.runs || (sensor.object === this.holder && trap?.key === this.key)) return;
    if (trap) this.read.add(trap);
    if (isModelPart(value)) this.enter(value);
  };

  private enter(first: object): void {
    const waiting = [first];
    for (const object of waiting) {
      const sensor = sensorFor(object);
      const lastRun = this.reached.get(sensor);
      if (lastRun === this.runs) continue;
      this.reached.set(sensor, this.runs);
      if (!lastRun) sensor.listen(this.listener);
      // A read from a Map, a Set or a sealed object goes unseen, so what it holds counts as reached.
      sensor.eachUntrapped((value) => isModelPart(value) && waiting.push(value));
    }
  }
}
