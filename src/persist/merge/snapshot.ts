// A snapshot is what a value held at one moment, as a graph of parts. A later change made in place does not reach it,
// and two parts are compared by their prints alone, so no comparison walks a value twice.

import { isObject, isPlain, type Container } from '../../path/access';
import type { Key } from '../../path/types';
import { NO_VALUE } from '../../store/adapter';
import { below, type Pattern } from '../../data/omit';
import { KeyRule } from '../../data/keys';
import { Hash } from './hash';
import { keysOf, tagOf, type Objects } from './objects';
import { HOLE, Part, PLAIN_OBJECT } from './part';
import { readPartKey, shareKeys } from './part-keys';

/** The serializer and the merge both use the stack for each level. */
export const MAX_DEPTH = 1000;
/** An earlier release saved as deep as the stack allowed, which was less than this, and its texts must still open. */
const MAX_LOADED_DEPTH = 2000;
export const TOO_DEEP = `It is nested more than ${MAX_DEPTH} levels deep; keep long chains in an array, linked by ID`;

const BY_ID = /* @__PURE__ */ KeyRule.everywhere();

/** Throws if the value is nested too deeply even to be loaded. */
export function snapshot(value: unknown, objects: Objects, rule: KeyRule, patterns: Pattern[] = []): Part {
  let camera = new Camera(objects);
  let part = camera.take(value, rule, patterns, 0);
  // In a cycle there are endless paths to an object, so its omitted keys are omitted wherever it is reached.
  if (part.isCyclic && camera.omittedKeys.size) {
    camera = new Camera(objects, camera.omittedKeys);
    part = camera.take(value, rule, [], 0);
  }
  shareKeys(camera.references, objects);
  part.isTooDeep = camera.isTooDeep;
  return part;
}

class Camera {
  isTooDeep: boolean = false;
  readonly omittedKeys: Map<unknown, Set<Key>> = new Map();
  /** The parts that were reached again, under another key rule. */
  readonly references: [Part, KeyRule][] = [];
  private readonly parts: Map<unknown, Part> = new Map();

  constructor(
    private readonly objects: Objects,
    private readonly alwaysOmitted?: Map<unknown, Set<Key>>,
  ) {}

  take(value: unknown, rule: KeyRule, patterns: Pattern[], depth: number): Part {
    if (!isObject(value) || value === NO_VALUE) return this.primitive(value);
    // What is omitted depends on the path, so such a part stands for one path only.
    const known = patterns.length ? undefined : this.parts.get(value);
    if (known && known.rule !== rule) this.references.push([known, rule]);
    if (known) return ((known.isShared = true), known);
    if (depth >= MAX_LOADED_DEPTH) throw new RangeError(TOO_DEEP);
    this.isTooDeep ||= depth >= MAX_DEPTH;
    const part = new Part(value);
    if (!patterns.length) this.parts.set(value, part);
    // A reference back to this part, while it is being filled, finds this flag set.
    part.isCyclic = true;
    part.rule = rule;
    const tag = isPlain(value) ? '' : tagOf(value);
    if (!tag && !Array.isArray(value)) this.object(part, PLAIN_OBJECT, patterns, depth);
    else if (!tag && !isMostlyHoles(value as unknown[])) this.list(part, 'array', value as unknown[], patterns, depth);
    else this.other(part, tag, patterns, depth);
    return part;
  }

  private primitive(value: unknown): Part {
    const part = new Part(value);
    if (value === NO_VALUE) part.print = 'Symbol(empty)';
    else if (typeof value === 'function') part.print = this.objects.identityOf(value);
    else part.print = typeof value === 'string' ? `"${value}` : Object.is(value, -0) ? '-0' : String(value);
    if (typeof value === 'bigint') part.print += 'n';
    return part;
  }

  private object(part: Part, kind: string, patterns: Pattern[], depth: number): void {
    const object = part.value as Container;
    const fields = new Map<string, Part>();
    const hash = new Hash().addText(kind);
    let isCyclic = false;
    for (const key of keysOf(object)) {
      const rest = this.enter(part, key, patterns);
      if (!rest) continue;
      const field = this.take(object[key], part.rule!.below(key), rest, depth + 1);
      fields.set(key, field);
      isCyclic ||= field.isCyclic;
      hash.addMember(new Hash().addText(key).addText(field.isCyclic ? '' : field.print));
    }
    part.kind = kind;
    part.fields = fields;
    part.key = readPartKey(part, (part.reader = part.rule!.reader), this.objects);
    part.isCyclic = isCyclic;
    part.print = hash.toPrint();
  }

  private list(part: Part, kind: string, values: unknown[], patterns: Pattern[], depth: number): void {
    const items: Part[] = [];
    const hash = new Hash().addText(kind);
    let isCyclic = false;
    for (let i = 0; i < values.length; i++) {
      const rest = this.enter(part, i, patterns);
      // An omitted item keeps its position.
      const item = this.take(
        !rest ? undefined : i in values ? values[i] : HOLE,
        part.rule!.below(i),
        rest ?? [],
        depth + 1,
      );
      items.push(item);
      isCyclic ||= item.isCyclic;
      hash.addText(item.isCyclic ? '' : item.print);
    }
    part.kind = kind;
    part.items = items;
    part.isCyclic = isCyclic;
    part.print = hash.toPrint();
  }

  private other(part: Part, tag: string, patterns: Pattern[], depth: number): void {
    const value = part.value as Container;
    if (tag === 'Map' || tag === 'Set') {
      const members = [...(value as unknown as Iterable<[unknown, unknown]>)];
      // No path enters a Map, so no declaration can name its entries, which go by their `id`.
      if (tag === 'Map') part.rule = BY_ID;
      this.list(part, tag, tag === 'Map' ? members.map(([id, item]) => ({ id, item })) : members, [], depth);
      // These are leaves, unless they lead into a cycle, which a leaf would drag along as a second copy.
      if (part.isCyclic) return;
    } else if (tag === 'Object' && this.objects.handlingOf(value).stores === 'fields') {
      part.isInstance = true;
      const kind = this.objects.handlingOf(value).restoresClass ? `class ${value.constructor?.name}` : PLAIN_OBJECT;
      return this.object(part, kind, patterns, depth);
    } else {
      const content = this.objects.contentOf(value);
      // Without its content, a leaf is unchanged only if it is the same object and shows the same fields.
      if (content === undefined) this.object(part, this.objects.identityOf(value), [], depth);
      else part.print = new Hash().addText(content).toPrint();
    }
    part.hidesOmitted = patterns.some(([key]) => key === null || key in value);
    part.kind = '';
    part.isCyclic = false;
    part.fields = part.items = part.key = undefined;
  }

  /** The patterns that go on below a key. If the key itself is omitted, it is noted, and there are none. */
  private enter(part: Part, key: Key, patterns: Pattern[]): Pattern[] | undefined {
    const rest = below(patterns, key);
    if (rest && !this.alwaysOmitted?.get(part.value)?.has(key)) return rest;
    (part.omitted ??= new Map()).set(key, (part.value as Container)[key]);
    this.omittedKeys.set(part.value, (this.omittedKeys.get(part.value) ?? new Set<Key>()).add(key));
    return undefined;
  }
}

/** Such an array is a leaf, as walking it could take minutes. */
function isMostlyHoles(array: unknown[]): boolean {
  return array.length > 1000 && array.includes(undefined) && array.length > 100 * Object.keys(array).length;
}
