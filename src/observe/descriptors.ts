export function dataDescriptor(value: unknown): PropertyDescriptor {
  return { value, writable: true, enumerable: true, configurable: true };
}

/** The getter of a property, own or inherited. This makes no descriptor, as it runs for each read of an observed path. */
export function findGetter(object: object, key: PropertyKey): unknown {
  return Reflect.apply(Reflect.get(Object.prototype, '__lookupGetter__') as () => unknown, object, [key]);
}

/** The prototypes of `object` that belong to its classes, nearest first. */
function classPrototypes(object: object): object[] {
  const prototype = Object.getPrototypeOf(object) as object | null;
  return prototype && Object.getPrototypeOf(prototype) ? [prototype, ...classPrototypes(prototype)] : [];
}

export function inheritedDescriptor(object: object, key: string): PropertyDescriptor | undefined {
  const holder = classPrototypes(object).find((prototype) => Object.hasOwn(prototype, key));
  return holder && Object.getOwnPropertyDescriptor(holder, key);
}

function keysWith(part: 'get' | 'set', prototypes: object[]): string[] {
  return prototypes.flatMap((prototype) =>
    Object.getOwnPropertyNames(prototype).filter((key) => Object.getOwnPropertyDescriptor(prototype, key)![part]),
  );
}

/** The own enumerable keys of `object`, and those for which its classes have a setter. */
export function assignableKeys(object: object): string[] {
  return [...Object.keys(object), ...keysWith('set', classPrototypes(object))].filter((key) => key !== '__proto__');
}

/** The own keys of `object`, and the accessors of its classes. The platform's classes, which carry a tag, are left out. */
export function stateKeys(object: object): string[] {
  const prototypes = classPrototypes(object).filter((prototype) => !Object.hasOwn(prototype, Symbol.toStringTag));
  const keys = [...Object.getOwnPropertyNames(object), ...keysWith('get', prototypes), ...keysWith('set', prototypes)];
  return keys.filter((key) => key !== '__proto__');
}
