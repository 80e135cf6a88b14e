export function dataDescriptor(value: unknown): PropertyDescriptor {
  return { value, writable: true, enumerable: true, configurable: true };
}

/** The getter of a property, own or inherited. This makes no descriptor, as it runs for each read of an observed path. */
export function findGetter(object: object, key: PropertyKey): unknown {
  return (Object.prototype as { __lookupGetter__(key: PropertyKey): unknown }).__lookupGetter__.call(object, key);
}

/** The prototypes of `object` that belong to its classes, nearest first. */
function classPrototypes(object: object): object[] {
  const prototype = Object.getPrototypeOf(object) as object | null;
  return prototype && Object.getPrototypeOf(prototype) ? [prototype, ...classPrototypes(prototype)] : [];
}

export function inheritedDescriptor(object: object, key: PropertyKey): PropertyDescriptor | undefined {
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

/** By prototype, as a table has thousands of instances of one class. */
const accessorsByClass = /* @__PURE__ */ new WeakMap<object, string[]>();

/** The keys of the accessors that the classes of `object` declare. The platform's classes, which carry a tag, are left out. */
export function accessorKeys(object: object): string[] {
  const prototype = (Object.getPrototypeOf(object) ?? Object.prototype) as object;
  let keys = accessorsByClass.get(prototype);
  if (!keys) {
    const prototypes = classPrototypes(object).filter((one) => !Object.hasOwn(one, Symbol.toStringTag));
    accessorsByClass.set(prototype, (keys = [...keysWith('get', prototypes), ...keysWith('set', prototypes)]));
  }
  return keys;
}

const addedMethods = /* @__PURE__ */ new Set<unknown>();

export function isAddedMethod(value: unknown): boolean {
  return addedMethods.has(value);
}

/** Gives `object` a method of its own, which its keys, its JSON and its copies leave out. */
export function addMethod(object: object, name: string, method: unknown): void {
  addedMethods.add(method);
  Object.defineProperty(object, name, { value: method, configurable: true, writable: true });
}

/** Takes away a method that `addMethod` gave, unless other code has replaced it since. */
export function removeMethod(object: object, name: string, method: unknown): void {
  if (Reflect.get(object, name) === method) Reflect.deleteProperty(object, name);
}
