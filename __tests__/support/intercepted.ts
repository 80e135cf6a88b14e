/** The paths of the accessors and added methods in and below a value whose classes declare no own ones. */
export function interceptedIn(top) {
  const found = [];
  const paths = new Map([[top, '']]);
  for (const [object, path] of paths) {
    const visit = (value, key) =>
      typeof value === 'object' && value && !paths.has(value) && paths.set(value, `${path}${key}.`);
    if (object instanceof Map || object instanceof Set) object.forEach((value) => visit(value, '*'));
    for (const [key, { get, value }] of Object.entries(Object.getOwnPropertyDescriptors(object))) {
      if (get || typeof value === 'function') found.push(path + key);
      visit(value, key);
    }
  }
  return found;
}
