import { demand } from '../errors';
import { isObject } from '../path/access';
import { deepCopy } from '../path/copy';
import { parsePath } from '../path/parse';
import type { Key } from '../path/types';
import { dottedPath } from '../schema';
import { NO_VALUE } from '../store/adapter';
import { isRecord, missingPaths, startsWith, withDefaults, without } from './data';
import { open, seal, type Envelope } from './envelope';
import type { AnyPersistOptions } from './options';
import { wait, type Steps } from './serial';

/** Turns values into stored text and back, by one program's defaults, version, schema and omitted paths. */
export class Shape {
  private readonly firstValue: unknown;
  private readonly omitted: Key[][];
  private readonly version: number;

  constructor(
    defaults: unknown,
    private readonly options: AnyPersistOptions,
  ) {
    this.firstValue = deepCopy(defaults);
    this.version = options.version ?? 0;
    this.omitted = (options.omit ?? []).map(parsePath);
    demand(
      this.omitted.every((path) => path.length),
      'omit to name parts of the value, not all of it',
    );
  }

  /** A copy of the defaults, or NO_VALUE for a store that began empty. */
  defaults(): unknown {
    return deepCopy(this.firstValue);
  }

  isOmitted(path: Key[]): boolean {
    return this.omitted.some((prefix) => startsWith(path, prefix));
  }

  /** Throws if the value could not be loaded again. */
  *toText(value: unknown, revisions: string[]): Steps<string> {
    const data = this.omitted.reduce(without, value);
    const deleted = missingPaths(value, this.firstValue).filter((path) => !this.isOmitted(path));
    const text = seal({ version: this.version, data, deleted, revisions }, this.options.serializer);
    if (this.options.schema) yield* this.check(this.complete(data, deleted));
    return text;
  }

  /** The value and revisions in a text, or `undefined` if it comes from a newer program. Throws if it is unusable. */
  *fromText(text: string): Steps<{ value: unknown; revisions: string[] } | undefined> {
    const opened = open(text, this.version, this.options.serializer);
    if (opened.isNewer) return undefined;
    const { migrate } = this.options;
    let data = opened.data;
    if (migrate && opened.version < this.version) {
      data = yield* wait(migrate(data, opened.version));
      if (data === undefined && opened.data !== undefined) throw new TypeError('migrate returned nothing');
    }
    if (opened.isPlainJson && !this.fitsDefaults(data))
      throw new TypeError('It is another kind of value than the defaults');
    const value = this.complete(data, opened.deleted);
    yield* this.check(value);
    return { value, revisions: opened.revisions };
  }

  /** The value in a text that `toText` made. */
  fromOwnText(text: string): unknown {
    const { data, deleted } = open(text, this.version, this.options.serializer) as Envelope;
    return this.complete(data, deleted);
  }

  /** JSON that another program left under the key must at least be an object, or an array, where the defaults are. */
  private fitsDefaults(data: unknown): boolean {
    const defaults = this.firstValue;
    if (defaults === NO_VALUE || defaults === null || defaults === undefined) return true;
    if (isRecord(defaults)) return isRecord(data);
    return Array.isArray(defaults) ? Array.isArray(data) : isObject(defaults) === isObject(data);
  }

  private complete(data: unknown, deleted: Key[][]): unknown {
    return withDefaults(this.omitted.reduce(without, data), this.firstValue, deleted);
  }

  private *check(value: unknown): Steps {
    const issue = (yield* wait(this.options.schema?.['~standard'].validate(value)))?.issues?.[0];
    if (issue) throw new TypeError(`It fails the schema at '${dottedPath(issue)}': ${issue.message}`);
  }
}
