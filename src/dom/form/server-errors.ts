import { isDeepEqual } from '../../data/equal';
import { valueAt, type NamedFields } from './named-fields';
import { pathsUpFrom } from '../../form/patterns';

/** A form as it was when it was sent. A row may move before the answer comes, so each name is noted with its control. */
export interface Sent {
  value: unknown;
  controls: Map<string, { element: Element; value: unknown }>;
}

interface Entry {
  message: string;
  /** The control that the message is about. There is none for one about the whole form, or about a part of it. */
  element: Element | undefined;
  /** The path, or what follows the control's name in it. */
  rest: string;
  /** What the control, or else the path, held when the form was sent. */
  value: unknown;
}

/** A server's messages. Each stays with its control, and lasts until the value that it is about has changed. */
export class ServerErrors {
  private entries: Entry[] = [];

  constructor(private readonly fields: NamedFields) {}

  get isEmpty(): boolean {
    return !this.entries.length;
  }

  take(messages: [path: string, message: string][], sent: Sent): void {
    this.entries = messages.map(([path, message]) => {
      const name = pathsUpFrom(path).find((name) => sent.controls.has(name));
      if (name === undefined) return { message, element: undefined, rest: path, value: valueAt(sent.value, path) };
      return { message, rest: path.slice(name.length), ...sent.controls.get(name)! };
    });
  }

  /** The messages that still hold. While names are in doubt, the others are left out but not forgotten. */
  current(read: (path: string) => unknown, areNamesInDoubt: boolean): [path: string, message: string][] {
    const holding = this.entries.filter(({ element, rest, value }) => {
      const path = element ? this.fields.nameOf(element) : rest;
      return path !== undefined && isDeepEqual(read(path), value);
    });
    if (!areNamesInDoubt) this.entries = holding;
    return holding.map(({ element, rest, message }) => [(element ? this.fields.nameOf(element) : '') + rest, message]);
  }

  /** No edit may be able to clear a message that has no control, so it must not stand in the way of another try. */
  dropGeneral(): void {
    this.entries = this.entries.filter(({ element }) => element);
  }

  clear(): void {
    this.entries = [];
  }
}
