// The texts that closing pages left (see storage/shelf.ts), and what is to become of each. All here works on the data as
// it was stored, before any migration, as the reader may be a later version of the program than the page was.

import type { KeyRule } from '../../data/keys';
import { build } from '../merge/build';
import { join } from '../merge/join';
import type { State } from '../merge/marks';
import { Objects } from '../merge/objects';
import { Camera } from '../merge/snapshot';
import { randomId } from '../merge/stamps';
import type { AnyPersistOptions } from '../options';
import { isEnvelope, open, originOf, parseJson, seal, type Envelope } from './envelope';
import type { History } from './history';

export interface Leftover {
  name: string;
  text: string;
  /** The text that the page's unsaved changes were made to, or null for none. It is missing if that is not known. */
  base: string | null | undefined;
}

/** What the key should hold, the leftovers that this makes needless, and those that only a store can take in. */
export interface Sorted {
  text: string | null;
  spent: string[];
  waiting: Leftover[];
}

type Opened = Envelope & { history: History };

const baseField = (base: string | null): string => `{"base":${JSON.stringify(base)},`;

/** With its base, a leftover can be merged into any text, whatever was saved meanwhile. */
export function withBase(text: string, base: string | null): string {
  return baseField(base) + text.slice(1);
}

export class LeftoverSorter {
  constructor(
    private readonly options: AnyPersistOptions,
    private readonly rule: KeyRule,
  ) {}

  /** With `areCopies`, the pages also wrote to the key, so a text that one began from can only have been put back. */
  sort(text: string | null, leftovers: Map<string, string>, areCopies: boolean): Sorted {
    const sorted: Sorted = { text, spent: [], waiting: [] };
    const waiting: History[] = [];
    for (const { leftover, left } of this.newestFirst(leftovers)) {
      // A page leaves another text each time that it is hidden, and the last has the changes of all.
      const isNeedless = waiting.some((history) => includes(history, left.history));
      const next = isNeedless ? sorted.text : this.textWith(sorted.text, leftover, left, areCopies);
      if (next === undefined) {
        sorted.waiting.push(leftover);
        waiting.push(left.history);
      } else {
        sorted.text = next;
        sorted.spent.push(leftover.name);
      }
    }
    return sorted;
  }

  /** One that cannot be read is not listed. It stays for a program that can, such as a later release. */
  private newestFirst(leftovers: Map<string, string>): { leftover: Leftover; left: Opened }[] {
    const readable = [...leftovers].flatMap(([name, whole]) => {
      const left = this.open(whole);
      if (!left?.history) return [];
      const { base } = left;
      const text = base === undefined ? whole : `{${whole.slice(baseField(base).length)}`;
      return { leftover: { name, text, base }, left: left as Opened };
    });
    return readable.sort((a, b) => (a.left.history.seen.latest < b.left.history.seen.latest ? 1 : -1));
  }

  /** The text that has the changes of both, if that can be had without a store. */
  private textWith(text: string | null, leftover: Leftover, left: Opened, isCopy: boolean): string | null | undefined {
    const { history } = left;
    const wasSaved = isCopy && leftover.base === undefined;
    if (leftover.text === text || (text === null && wasSaved) || !history.seen.hasChanges) return text;
    if (history.origin === originOf(text) && !isCopy) return leftover.text;

    const held = text === null ? undefined : this.open(text);
    if (held?.history?.origin !== history.origin || held.version !== left.version) {
      return wasSaved && !(held && mayCross(held, left)) ? text : undefined;
    }
    if (includes(held.history, history)) return text;
    if (history.seen.covers(held.history.seen)) return leftover.text;
    // A store that can read both as they are also checks the result against its schema.
    const isForStore =
      left.version === (this.options.version ?? 0) ||
      !!(left.edits ?? held.edits) ||
      held.history.seen.isFading(history.seen.latest);
    return isForStore ? undefined : this.join(left, held as Opened);
  }

  private join(left: Opened, held: Opened): string {
    const { serializer } = this.options;
    const objects = new Objects(serializer);
    const camera = new Camera(objects, this.rule);
    const [ours, theirs] = [left, held].map(({ data, history }): State => ({
      ...history,
      part: camera.snapshot(data),
    }));
    const joined = join(ours, theirs);
    return seal(
      {
        version: held.version,
        data: build(joined, theirs, objects),
        deleted: [...held.deleted, ...left.deleted],
        revisions: [randomId(), ...held.revisions],
        history: { origin: held.history.origin, seen: joined.seen, mark: joined.mark },
      },
      serializer,
    );
  }

  private open(text: string): (Envelope & Pick<Leftover, 'base'>) | undefined {
    try {
      const json = parseJson(text);
      if (!isEnvelope(json)) return undefined;
      const envelope = open(json, text, Infinity, this.options.serializer);
      return envelope && { ...envelope, base: text.startsWith('{"base":') ? (json.base as string | null) : undefined };
    } catch {
      return undefined;
    }
  }
}

/** The last change of a leftover may never have been stored, so it counts as seen only if its writer is listed. */
function includes(history: History, { origin, seen }: History): boolean {
  return history.origin === origin && history.seen.covers(seen) && history.seen.lists(seen.latest);
}

/** Whether a text of another history may have overwritten the save that `copy` is of, and not have followed it. */
function mayCross({ revisions }: Envelope, copy: Envelope): boolean {
  return !revisions.includes(copy.revisions[0]) && (!revisions.length || revisions.includes(copy.revisions[1]));
}
