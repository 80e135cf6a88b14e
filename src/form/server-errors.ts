import { dotted, pathsUpFrom } from './paths';
import { byPath, listParts, type Spot, type SpotTree } from './spots';

/** A form's value as it was sent. A row may move before the answer comes, so each path is noted with its spot. */
export interface Sent {
  time: number;
  spots: Map<string, Spot>;
}

/** What a form knows about a dotted path. */
export interface KnownPaths {
  /** Whether it names a part of the value. */
  isPath(path: string): boolean;
  /** Whether someone can change what is there. */
  isEditable(path: string): boolean;
}

interface Entry {
  message: string;
  /** The message lasts while the value at this spot has not changed since that time. */
  lastsWith: Spot;
  since: number;
  /** Whether an edit can mend it. Any other message must not stand in the way of another try. */
  isMendable: boolean;
}

/** A server's messages. Each stays with its row, and lasts until the value that it is about has changed. */
export class ServerErrors {
  private readonly entries: Map<Spot, Entry> = new Map();
  private sentAt: number = 0;

  constructor(private readonly tree: SpotTree) {}

  get isEmpty(): boolean {
    return !this.entries.size;
  }

  /** Notes what is being sent, which ends all earlier messages. */
  send(value: unknown): Sent {
    const { root, time } = this.tree;
    this.clear();
    return { time, spots: new Map(byPath([...listParts(root, value).keys()].map((spot) => [spot, spot]))) };
  }

  take(messages: [string, string][], sent: Sent, form: KnownPaths): void {
    const { root, time } = this.tree;
    this.sentAt = sent.time;
    for (const [name, message] of messages) {
      const path = dotted(name);
      const known = pathsUpFrom(path).find((above) => sent.spots.has(above))!;
      const rest = known ? path.slice(known.length + 1) : path;
      const spot = sent.spots.get(known)!.at(rest ? rest.split('.') : []);
      if (this.entries.has(spot)) continue;
      // A message about no part in particular shows even if someone typed on while the form was on its way.
      const isAboutPart = !!path && (known === path || form.isPath(spot.path ?? path));
      const [lastsWith, since] = isAboutPart ? [spot, sent.time] : [root, time];
      const isMendable = isAboutPart && form.isEditable(spot.path ?? path);
      this.entries.set(spot, { message, lastsWith, since, isMendable });
    }
  }

  /** The messages that still hold. */
  current(): [path: string, message: string][] {
    for (const [spot, { lastsWith, since }] of this.entries) if (lastsWith.changedAt > since) this.entries.delete(spot);
    return byPath(this.entries).map(([path, { message }]) => [path, message]);
  }

  /** Whether the messages that are left stop a submit. The server may take a value that has changed anywhere. */
  get isBlocking(): boolean {
    return this.tree.root.changedAt <= this.sentAt;
  }

  /** Drops the messages that no edit may be able to end. */
  dropGeneral(): void {
    for (const [spot, entry] of this.entries) if (!entry.isMendable) this.entries.delete(spot);
  }

  clear(): void {
    this.entries.clear();
  }
}
