import type { Bindable } from '../../index';
import { dotted, hasPath } from '../../form/paths';
import { readKeys } from '../../path/access';
import { parsePath } from '../../path/parse';
import { unscoped, viewAt } from '../../store/adapter';
import type { Codec } from '../field/codec';
import type { ControlOptions } from '../field/conversion';
import { claimFirstBinding } from '../field/early-input';
import { Field, type FieldOwner } from '../field/field';
import { groupOf } from '../field/groups';
import { isCustom, kindOf, peek } from '../field/kinds';
import { isUnready } from '../field/readiness';
import { lookupIn, type Lookup } from './lookup';

export interface ConversionSettings {
  codecs?: Record<string, Codec<unknown> | undefined> | undefined;
  empty?: Record<string, unknown> | undefined;
}

/** The fields of a form: one for each control whose name is a path of the value. */
export class NamedFields {
  private readonly entries: Map<Element, { field: Field; name: string }> = new Map();
  private byName: Map<string, Field[]> = new Map();
  private readonly codecFor: Lookup<Codec<unknown> | undefined>;
  private readonly emptyFor: Lookup<unknown>;

  constructor(
    private readonly view: Bindable<unknown>,
    private readonly owner: FieldOwner,
    settings: ConversionSettings,
  ) {
    this.codecFor = lookupIn(settings.codecs);
    this.emptyFor = lookupIn(settings.empty);
  }

  names(): Iterable<string> {
    return this.byName.keys();
  }

  named(name: string): Field[] {
    return this.byName.get(name) ?? [];
  }

  /** The name by which an element is bound, if it is. */
  nameOf(element: Element): string | undefined {
    return this.entries.get(element)?.name;
  }

  /** Binds, moves and unbinds fields until they fit `elements`. `onNames` runs before any new field can write. */
  match(elements: Element[], value: unknown, onNames: () => void): void {
    // A field whose codec threw when it started gets another try.
    for (const [element, { field }] of this.entries) if (field.isClosed) this.entries.delete(element);
    const groups = new Map<string, Element[]>();
    for (const element of elements) {
      const name = nameOf(element);
      if (!name || !this.isControl(element)) continue;
      // A bound control stays bound if its key goes, or it would go on showing the old value.
      if (this.nameOf(element) === name || hasPath(value, name, !!this.emptyFor(name))) {
        if (!groups.get(name)?.push(element)) groups.set(name, [element]);
      } else if (value === undefined || value === null) {
        // What is typed while there is no record must not go into the next one.
        claimFirstBinding(element);
      }
    }

    const stale = new Map(this.entries);
    const added: Field[] = [];
    const moves: (() => void)[] = [];
    this.byName = new Map();
    for (const [name, namesakes] of groups) {
      const { bound, options } = groupOf(namesakes);
      const all = { ...options, ...this.conversionFor(name, value) };
      const fields = bound.map((element) => {
        const known = stale.get(element);
        const field = known?.field ?? new Field(viewAt(this.view, name), element, all, this.owner);
        if (known) moves.push(() => field.retarget(known.name === name ? undefined : viewAt(this.view, name), all));
        else added.push(field);
        stale.delete(element);
        this.entries.set(element, { field, name });
        return field;
      });
      this.byName.set(name, fields);
    }
    for (const [element, { field }] of stale) {
      this.entries.delete(element);
      field.stop();
    }
    onNames();
    unscoped(() => {
      for (const move of moves) move();
      Field.startAll(added);
    });
  }

  private isControl(element: Element): boolean {
    const field = this.entries.get(element)?.field;
    if (field && !isCustom(element)) field.fit();
    const kind = field ? field.kind : kindOf(element);
    return kind ? kind !== 'button' && kind !== 'file' : isUnready(element);
  }

  private conversionFor(name: string, value: unknown): ControlOptions {
    // The codec of a group of choices converts one member, so `tags.*` names it as well as `tags` does.
    const [codec] =
      this.codecFor(name) ?? (Array.isArray(valueAt(value, name)) ? this.codecFor(`${name}.*`) : []) ?? [];
    const empty = this.emptyFor(name);
    return empty ? { codec, empty: empty[0] } : { codec };
  }

  stop(): void {
    for (const { field } of this.entries.values()) field.stop();
    this.entries.clear();
    this.byName.clear();
  }
}

/** A control's name, spelled as a dotted path. Some custom elements keep their name in a property alone. */
export function nameOf(element: Element): string {
  const name = element.getAttribute('name') ?? (isCustom(element) && peek(element, 'name'));
  return typeof name === 'string' ? dotted(name) : '';
}

/** The value at a dotted path, or `undefined` if that is malformed. */
function valueAt(value: unknown, path: string): unknown {
  try {
    return readKeys(value, parsePath(path));
  } catch {
    return undefined;
  }
}
