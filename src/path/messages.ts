import { dottedPath, type SchemaIssue } from '../schema';
import { isObject, isPlain } from './access';

/** The messages in the `errors` that a submit or a save gave. Servers also nest them, list several for a path, or list issues. */
export function messagesIn(errors: unknown, path: string = ''): [path: string, message: string][] {
  const below = (key: string): string => (path && key ? `${path}.${key}` : path + key);
  if (typeof errors === 'string') return errors ? [[path, errors]] : [];
  if (!isObject(errors)) return [];
  if (errors instanceof Error) return messagesIn(errors.message, path);
  if (errors instanceof Map) return messagesIn(Object.fromEntries(errors), path);
  if (!Array.isArray(errors)) {
    return isPlain(errors) ? Object.entries(errors).flatMap(([key, inner]) => messagesIn(inner, below(key))) : [];
  }
  return errors.flatMap((item: unknown, index) => {
    if (!isObject(item)) return messagesIn(item, path);
    const issue = item as SchemaIssue;
    if (typeof issue.message !== 'string') return messagesIn(item, below(`${index}`));
    return messagesIn(issue.message, below(Array.isArray(issue.path) ? dottedPath(issue) : String(issue.path ?? '')));
  });
}
