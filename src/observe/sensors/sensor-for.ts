import { isMapOrSet } from '../kinds';
import { ArraySensor } from './array-sensor';
import { MapSensor } from './map-sensor';
import { ObjectSensor } from './object-sensor';
import { sensors, type Sensor } from './sensor';

/** The sensor of an object, made if need be. It intercepts nothing until it has a listener. */
export function sensorFor(object: object): Sensor {
  let sensor = sensors.get(object);
  if (!sensor) {
    const Kind = Array.isArray(object) ? ArraySensor : isMapOrSet(object) ? MapSensor : ObjectSensor;
    sensors.set(object, (sensor = new Kind(object)));
  }
  return sensor;
}
