import { copyPlain, isContainer, type Container } from '../path/access';

/** A copy of `root` with the value of `field` at a path of names, or without that key if there is no field. */
export function withField(root: unknown, [name, ...rest]: string[], field: { value: unknown } | undefined): unknown {
  if (name === undefined) return field?.value;
  const copy: Container = isContainer(root) ? copyPlain(root) : {};
  if (field || rest.length) copy[name] = withField(copy[name], rest, field);
  else delete copy[name];
  return copy;
}
