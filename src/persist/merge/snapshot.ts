// Takes snapshots (see part.ts). Each one looks at the whole value, as anything in it may have been changed in place. But
// an object that holds what it held last time keeps its part, so all later steps can skip it by identity.

import { KeyRule } from '../../data/keys';
import { below, type Pattern } from '../../data/omit';
import { isObject, isPlain, type Container } from '../../path/access';
import type { Key } from '../../path/types';
import { NO_VALUE } from '../../store/adapter';
import { Hash } from './hash';
import { keysOf, tagOf, type Objects } from './objects';
import { HOLE, Layout, Part, partOf, PLAIN_OBJECT, type Member } from './part';
import { hasSameItems, isPrimitive, isUnchangedRow, primitivesOf, saysTheSame } from './reuse';
import { readPartKey, shareKeys } from './part-keys';

/** The serializer and the merge both use the stack for each level. */
const MAX_DEPTH = 1000;
/** An earlier release saved as deep as the stack allowed, which was less than this, and its texts must still open. */
const MAX_LOADED_DEPTH = 2000;
export const TOO_DEEP = `It is nested more than ${MAX_DEPTH} levels deep; keep long chains in an array, linked by ID`;

/** A print is made by recursion too, so a deep value gets one at every so many levels, on the way back up. */
const PRINT_INTERVAL = 100;

const BY_ID = /* @__PURE__ */ KeyRule.everywhere();
const NO_PATTERNS: Pattern[] = [];

/** Takes the snapshots of one store, and of the texts that it reads. */
export class Camera {
  /** The roots that are nested too deeply to be saved. */
  readonly tooDeep: WeakSet<Part> = new WeakSet();
  /** The last part of each object. */
  private readonly parts: WeakMap<object, Part> = new WeakMap();
  /** The same for parts that lack something omitted. That depends on the path, so they are never shared. */
  private readonly trimmedParts: WeakMap<object, Part> = new WeakMap();
  /** The last layout at each depth, which the next row probably has too. */
  private readonly layouts: Layout[] = [];
  private shot: Shot = new Shot(0);

  constructor(
    private readonly objects: Objects,
    private readonly rule: KeyRule,
    private readonly patterns: Pattern[] = NO_PATTERNS,
  ) {}

  /** Throws if the value is nested too deeply even to be loaded. */
  snapshot(value: unknown): Part {
    this.shot = new Shot(this.shot.number + 1);
    let part = partOf(this.take(value, this.rule, this.patterns, 0));
    // In a cycle there are endless paths to an object, so its omitted keys are omitted wherever it is reached.
    if (part.isCyclic && this.shot.omittedKeys.size) {
      this.shot = new Shot(this.shot.number + 1, this.shot.omittedKeys);
      part = partOf(this.take(value, this.rule, NO_PATTERNS, 0));
    }
    const { number, references, isTooDeep } = this.shot;
    if (references.length) untree(part);
    shareKeys(references, this.objects);
    if (isTooDeep) this.tooDeep.add(part);
    this.shot = new Shot(number);
    return part;
  }

  private take(value: unknown, rule: KeyRule, patterns: Pattern[], depth: number): Member {
    if (typeof value === 'function') return leafOf(value, this.objects.identityOf(value));
    if (!isObject(value) || value === NO_VALUE) return value;
    const known = this.parts.get(value);
    const ready = this.takeAtOnce(value, known, rule, patterns, depth);
    if (ready) return ready;
    const part = new Part(value, rule);
    part.takenIn = this.shot.number;
    if (!patterns.length) this.parts.set(value, part);
    // A reference back to this part, while it is being filled, finds this flag set.
    part.isCyclic = true;
    const tag = isPlain(value) ? '' : tagOf(value);
    if (!tag && !Array.isArray(value)) this.object(part, PLAIN_OBJECT, patterns, depth);
    else if (!tag && !isMostlyHoles(value as unknown[])) this.list(part, 'array', value as unknown[], patterns, depth);
    else this.other(part, tag, patterns, depth);
    if (depth && depth % PRINT_INTERVAL === 0 && !part.isCyclic) void part.print;
    return part.isCyclic || !(known || patterns.length) ? part : this.settle(part, known, patterns.length > 0);
  }

  /** The part of an object that need not be entered, as this snapshot has met it already or it has no objects in it. */
  private takeAtOnce(
    value: object,
    known: Part | undefined,
    rule: KeyRule,
    patterns: Pattern[],
    depth: number,
  ): Part | undefined {
    const { shot } = this;
    if (known?.takenIn === shot.number && !patterns.length) return this.share(known, rule);
    if (depth >= MAX_LOADED_DEPTH) throw new RangeError(TOO_DEEP);
    shot.isTooDeep ||= depth >= MAX_DEPTH;
    if (patterns.length || shot.alwaysOmitted) return undefined;
    const row = !known
      ? this.takeRow(value, rule, depth)
      : known.rule === rule && isUnchangedRow(known)
        ? known
        : undefined;
    if (row) row.takenIn = shot.number;
    return row;
  }

  /** Most of a table is plain objects of primitives, each with the names of the row before. This is their short way. */
  private takeRow(value: object, rule: KeyRule, depth: number): Part | undefined {
    const layout = this.layouts[depth];
    const members =
      layout && Object.getPrototypeOf(value) === Object.prototype && primitivesOf(value as Container, layout.names);
    if (!members) return undefined;
    const part = new Part(value, rule);
    part.kind = PLAIN_OBJECT;
    part.layout = layout;
    part.members = members;
    part.size = members.length;
    part.isTree = true;
    part.key = readPartKey(part, this.objects);
    this.parts.set(value, part);
    return part;
  }

  private share(part: Part, rule: KeyRule): Part {
    // A long chain of shared objects is as deep as it is long, for a print that begins at its far end.
    if (!part.isShared && !part.isCyclic) void part.print;
    part.isShared = true;
    this.shot.references.push([part, rule]);
    return part;
  }

  /** Gives the object's earlier part in place of a new one that says the same. */
  private settle(part: Part, known: Part | undefined, isBelowPattern: boolean): Part {
    const { number } = this.shot;
    const isTrimmed = isBelowPattern && part.hasOmitted;
    const parts = isTrimmed ? this.trimmedParts : this.parts;
    const earlier = isTrimmed ? parts.get(part.value as object) : known;
    if (earlier?.takenIn === number) return isTrimmed || earlier.isCyclic ? part : this.share(earlier, part.rule!);
    const settled = earlier && saysTheSame(earlier, part) ? earlier : part;
    settled.takenIn = number;
    parts.set(part.value as object, settled);
    return settled;
  }

  private object(part: Part, kind: string, patterns: Pattern[], depth: number): void {
    const object = part.value as Container;
    const rule = part.rule!;
    let names = keysOf(object);
    if (patterns.length || this.shot.alwaysOmitted) names = names.filter((name) => this.enter(part, name, patterns));
    const members = new Array<Member>(names.length);
    for (let i = 0; i < names.length; i++) {
      const field = object[names[i]];
      members[i] = isPrimitive(field)
        ? field
        : this.take(field, rule.below(names[i]), below(patterns, names[i])!, depth + 1);
    }
    const last = this.layouts[depth];
    part.layout = last && hasSameItems(last.names, names) ? last : (this.layouts[depth] = new Layout(names));
    fill(part, kind, members);
    part.key = readPartKey(part, this.objects);
  }

  private list(part: Part, kind: string, values: unknown[], patterns: Pattern[], depth: number): void {
    const members = new Array<Member>(values.length);
    const mayOmit = patterns.length > 0 || !!this.shot.alwaysOmitted;
    for (let i = 0; i < values.length; i++) {
      const rest = mayOmit ? this.enter(part, i, patterns) : patterns;
      // An omitted item keeps its position.
      const value = !rest ? undefined : i in values ? values[i] : HOLE;
      members[i] = this.take(value, part.rule!.below(i), rest ?? NO_PATTERNS, depth + 1);
    }
    fill(part, kind, members);
  }

  private other(part: Part, tag: string, patterns: Pattern[], depth: number): void {
    const value = part.value as Container;
    if (tag === 'Map' || tag === 'Set') {
      let members: unknown[] = [...(value as unknown as Iterable<unknown>)];
      if (tag === 'Map') members = (members as unknown[][]).map(([id, item]) => ({ id, item }));
      // No path enters a Map, so no declaration can name its entries, which go by their `id`.
      if (tag === 'Map') part.rule = BY_ID;
      this.list(part, tag, members, NO_PATTERNS, depth);
      // These are leaves, unless they lead into a cycle, which a leaf would drag along as a second copy.
      if (part.isCyclic) return;
      part.closeAs(part.print);
    } else if (tag === 'Object' && this.objects.handlingOf(value).stores === 'fields') {
      part.isInstance = true;
      const kind = this.objects.handlingOf(value).restoresClass ? `class ${value.constructor?.name}` : PLAIN_OBJECT;
      return this.object(part, kind, patterns, depth);
    } else {
      const content = this.objects.contentOf(value);
      // Without its content, a leaf is unchanged only if it is the same object and shows the same fields.
      if (content === undefined) this.object(part, this.objects.identityOf(value), NO_PATTERNS, depth);
      part.closeAs(content === undefined ? part.print : new Hash().addText(content).toPrint());
      part.members = [];
      part.isTree = true;
    }
    part.hasOmitted = patterns.some(([key]) => key === null || key in value);
  }

  /** The patterns that go on below a key. If the key itself is omitted, it is noted, and there are none. */
  private enter(part: Part, key: Key, patterns: Pattern[]): Pattern[] | undefined {
    const { alwaysOmitted, omittedKeys } = this.shot;
    const rest = below(patterns, key);
    if (rest && !alwaysOmitted?.get(part.value)?.has(key)) return rest;
    (part.omitted ??= new Map()).set(key, (part.value as Container)[key]);
    omittedKeys.set(part.value, (omittedKeys.get(part.value) ?? new Set<Key>()).add(key));
    return undefined;
  }
}

/** What is known only while one snapshot is being taken. */
class Shot {
  isTooDeep: boolean = false;
  readonly omittedKeys: Map<unknown, Set<Key>> = new Map();
  /** The parts that were reached again, and the key rule of that path. */
  readonly references: [Part, KeyRule][] = [];

  constructor(
    readonly number: number,
    readonly alwaysOmitted?: Map<unknown, Set<Key>>,
  ) {}
}

function leafOf(value: unknown, print: string): Part {
  const part = new Part(value);
  part.closeAs(print);
  return part;
}

function fill(part: Part, kind: string, members: Member[]): void {
  let isCyclic = false;
  let hasOmitted = !!part.omitted;
  let size = members.length;
  for (let i = 0; i < members.length; i++) {
    const member = members[i];
    if (!(member instanceof Part)) continue;
    isCyclic ||= member.isCyclic;
    hasOmitted ||= member.hasOmitted;
    if (!member.isCyclic) size += member.size;
  }
  part.kind = kind;
  part.members = members;
  part.size = size;
  part.isCyclic = isCyclic;
  part.hasOmitted = hasOmitted;
  part.isTree = true;
}

/** Sharing shows only at the second reference, when the parts above the first are complete. So it costs all their flag. */
function untree(root: Part): void {
  const parts = new Set([root]);
  for (const part of parts) {
    part.isTree = false;
    for (const member of part.members) if (member instanceof Part) parts.add(member);
  }
}

/** Such an array is a leaf, as walking it could take minutes. */
function isMostlyHoles(array: unknown[]): boolean {
  return array.length > 1000 && array.includes(undefined) && array.length > 100 * Object.keys(array).length;
}
