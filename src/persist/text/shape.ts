import type { KeyRule } from '../../data/keys';
import type { Key } from '../../path/types';
import { dottedPath } from '../../schema';
import { NO_VALUE } from '../../store/adapter';
import { buildStored } from '../merge/build';
import { isPlainObject, Objects } from '../merge/objects';
import type { Part } from '../merge/part';
import { Camera, TOO_DEEP } from '../merge/snapshot';
import { isOmitted, parsePatterns, type Pattern } from '../../data/omit';
import type { AnyPersistOptions } from '../options';
import { wait, type Steps } from '../serial';
import { exceptPaths, missingPaths, withDefaults } from './defaults';
import { isEnvelope, open, originOf, packData, parseJson, seal, unpackData, type Envelope } from './envelope';
import { fitsDefaults, isBareString, unwrap } from './foreign';
import type { History } from './history';
import { toExactJson } from './json';
import { Table } from './table';

/** What a text holds, in the current shape. */
export interface Stored {
  part: Part;
  revisions: string[];
  /** Missing if another program wrote the text, or an earlier version of this one. */
  history: History | undefined;
  origin: string;
  /** For a draft: its edits, or null for none. They are missing if the value was stored whole. */
  edits?: EditedParts | null | undefined;
}

/** A draft's value, and the value that its edits were made to. */
export interface EditedParts {
  base: Part;
  value: Part;
}

type Opened = Envelope & { isForeign?: boolean };

/** Turns values into stored text and back, by one program's defaults, version, schema and omitted paths. */
export class Shape {
  readonly objects: Objects;
  /** Whether the edits that a text may hold are wanted. */
  isDraft: boolean = false;
  private readonly firstValue: unknown;
  private readonly patterns: Pattern[];
  private readonly version: number;
  private readonly camera: Camera;
  private readonly table: Table = new Table();

  constructor(
    defaults: unknown,
    rule: KeyRule,
    private readonly options: AnyPersistOptions,
  ) {
    this.objects = new Objects(options.serializer);
    this.firstValue = defaults === NO_VALUE ? defaults : this.objects.copy(defaults);
    this.version = options.version ?? 0;
    this.patterns = parsePatterns(options.omit ?? []);
    this.camera = new Camera(this.objects, rule, this.patterns);
  }

  /** A copy of the defaults, or NO_VALUE for a store that began empty. */
  defaults(): unknown {
    return this.firstValue === NO_VALUE ? NO_VALUE : this.objects.copy(this.firstValue);
  }

  isOmitted(path: readonly Key[]): boolean {
    return isOmitted(this.patterns, path);
  }

  /** An empty store counts as holding a leaf that nothing else equals. */
  snapshot(value: unknown): Part {
    return this.camera.snapshot(value);
  }

  /** Throws if the value could not be loaded again. */
  *toText(part: Part, revisions: string[], history: History | undefined, edits?: EditedParts | null): Steps<string> {
    const { plain, serializer, schema } = this.options;
    const data = this.dataOf(part);
    const deleted = this.deletedIn(data);
    const envelope: Envelope = { version: this.version, data, deleted, revisions, history };
    if (edits !== undefined) envelope.edits = edits ? { base: packData(this.dataOf(edits.base), serializer) } : {};
    const text = plain
      ? this.toPlainText(data)
      : seal(envelope, serializer, serializer ? undefined : this.table.textOf(part));
    if (schema && !isBlankDraft(data, envelope)) yield* this.check(this.complete(data, plain ? [] : deleted));
    return text;
  }

  private dataOf(part: Part): unknown {
    if (this.camera.tooDeep.has(part)) throw new RangeError(TOO_DEEP);
    return part.hasOmitted ? buildStored(part, this.objects, refuseHiddenPath) : part.value;
  }

  /** Whether a value could be saved, as far as the schema goes. */
  *passes(value: unknown): Steps<boolean> {
    const data = buildStored(this.snapshot(value), this.objects);
    const deleted = this.options.plain ? [] : this.deletedIn(data);
    try {
      yield* this.check(this.complete(data, deleted));
      return true;
    } catch {
      return false;
    }
  }

  private deletedIn(data: unknown): string[][] {
    return missingPaths(data, this.firstValue).filter((path) => !this.isOmitted(path));
  }

  private toPlainText(data: unknown): string {
    if (isEnvelope(data)) throw new TypeError('It would be taken for an envelope; rename its library key');
    this.demandFit(data);
    return toExactJson(data);
  }

  /** What a text holds, or `undefined` if it comes from a newer program. Throws if it is unusable. */
  *fromText(text: string | null): Steps<Stored | undefined> {
    if (text === null) {
      return {
        part: this.snapshot(this.defaults()),
        revisions: [],
        history: undefined,
        origin: '',
        edits: this.isDraft ? null : undefined,
      };
    }
    const opened = this.open(text);
    if (!opened) return undefined;
    const isBlank = this.isDraft && isBlankDraft(opened.data, opened);
    const data = isBlank ? opened.data : yield* this.upToDate(opened.data, opened);
    const value = this.complete(data, opened.deleted);
    const part = this.snapshot(value);
    if (!isBlank) yield* this.check(value);
    const history = opened.version === this.version ? opened.history : undefined;
    const edits = this.isDraft ? yield* this.editsIn(opened, data) : undefined;
    return { part, revisions: opened.revisions, history, origin: history?.origin ?? originOf(text), edits };
  }

  /** Stored data in the shape of this version, and without what this version omits. */
  private *upToDate(stored: unknown, { version, isForeign }: Opened): Steps<unknown> {
    const { migrate } = this.options;
    let data = stored;
    if (migrate && version < this.version) {
      data = yield* wait(migrate(data, version));
      if (data === undefined && stored !== undefined) throw new TypeError('migrate returned nothing');
    }
    if (isForeign) this.demandFit(data);
    return this.patterns.length ? buildStored(this.snapshot(data), this.objects) : data;
  }

  /** Neither value gets defaults, which would pass for an edit or hide one. */
  private *editsIn(opened: Opened, data: unknown): Steps<Stored['edits']> {
    const { edits } = opened;
    if (edits === undefined) return undefined;
    if (!isPlainObject(edits)) throw new TypeError('Its edits are no object');
    if (edits.base === undefined) return null;
    const stored = unpackData(edits.base, this.options.serializer);
    // A draft may have been given a whole value while its source had none.
    const base = stored === undefined || stored === null ? stored : yield* this.upToDate(stored, opened);
    return { base: this.snapshot(base), value: this.snapshot(data) };
  }

  private open(text: string): Opened | undefined {
    const { migrate, plain, serializer } = this.options;
    let data: unknown;
    try {
      data = parseJson(text);
      if (isEnvelope(data)) {
        const envelope = open(data, text, this.version, serializer);
        if (data.foreign !== true) return envelope;
        data = envelope?.data;
      }
    } catch (error) {
      if (error instanceof RangeError && /stack/.test(error.message)) throw new RangeError(TOO_DEEP, { cause: error });
      if (data !== undefined || !isBareString(text, this.firstValue)) throw error;
      data = text.replace(/^\ufeff/, '');
    }
    if (!plain && !(migrate && this.version > 0)) data = unwrap(data, this.firstValue);
    return { isForeign: true, version: 0, data, deleted: [], revisions: [] };
  }

  private demandFit(data: unknown): void {
    if (fitsDefaults(data, this.firstValue) || (this.options.plain && data === null)) return;
    throw new TypeError('It is another kind of value than the defaults');
  }

  /** `data` with the defaults that it lacks, but for those at the `deleted` paths. */
  private complete(data: unknown, deleted: Key[][]): unknown {
    const paths = exceptPaths(missingPaths(data, this.firstValue), deleted);
    if (!paths.length) return data;
    // A copy of one object in a cycle would leave the others referring to the original.
    const { isCyclic } = this.snapshot(data);
    return withDefaults(isCyclic ? this.objects.copy(data) : data, this.defaults(), paths, isCyclic);
  }

  private *check(value: unknown): Steps {
    const issues = (yield* wait(this.options.schema?.['~standard'].validate(value)))?.issues;
    if (!issues) return;
    const [issue] = issues;
    throw new TypeError(`It fails the schema${issue ? ` at '${dottedPath(issue)}': ${issue.message}` : ''}`);
  }
}

/** A draft that has no record and no edits gives `migrate` and the schema nothing to look at. */
function isBlankDraft(data: unknown, { edits }: Envelope): boolean {
  return !!edits && edits.base === undefined && (data === undefined || data === null);
}

function refuseHiddenPath(leaf: Part): void {
  if (leaf.hasOmitted) throw new TypeError('An omitted path leads into an object that is stored whole; omit all of it');
}
