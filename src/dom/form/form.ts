import { batch, type Bindable } from '../../index';
import { hasKey, readKeys } from '../../path/access';
import { isDeepEqual } from '../../path/equal';
import { parsePath } from '../../path/parse';
import type { Schema } from '../../schema';
import { NO_VALUE, reportError, unscoped, viewAt, weakRef, type Handle, type Ref } from '../../store/adapter';
import type { Codec } from '../field/codec';
import { isControl } from '../field/controls';
import { Field } from '../field/field';
import { afterReset, membersIn, problemWatchers } from '../field/form-events';
import { detacher, member, watchTree } from '../nodes';
import { Validation, type FormStatus } from './form-status';

export interface FormSettings {
  schema?: Schema | undefined;
  codecs?: Record<string, Codec<unknown> | undefined> | undefined;
}

/** Binds the named controls of a form as they come and go, and keeps the form's status. */
export class Form implements EventListenerObject {
  readonly binding: Handle;
  private readonly fields: Map<Element, { field: Field; name: string; kind: string }> = new Map();
  private readonly validation: Validation;
  private readonly controls: MutationObserver;
  private value: unknown = NO_VALUE;
  private initial: unknown = NO_VALUE;
  /** The first value under each name. Inside a class instance it is overwritten in place, and `initial` forgets it. */
  private readonly initialByName: Map<string, unknown> = new Map();
  private readonly awaitedTags: Set<string> = new Set();

  constructor(
    private readonly view: Bindable<unknown>,
    private readonly form: HTMLFormElement,
    private readonly status: FormStatus,
    private readonly settings: FormSettings,
  ) {
    this.validation = new Validation(
      settings.schema,
      () => this.publish(),
      (error) => reportError(view, error),
    );
    this.controls = watchTree(form, ['name', 'type'], () => this.refresh());
    member(form, 'addEventListener')('reset', this);
    problemWatchers.set(form, () => this.publish());
    try {
      this.binding = view.bind('', (value: unknown) => this.receive(value), { owner: form }) as Handle;
    } catch (error) {
      this.detach();
      throw error;
    }
    this.binding.onClose(detacher(weakRef(this)));
  }

  handleEvent(event: Event): void {
    if (event.target === this.form) afterReset(event, () => this.reset());
  }

  reset(): void {
    if (this.initial === NO_VALUE || this.binding.closed) return;
    batch(() => {
      if (this.value !== this.initial) this.view.update(this.initial);
      for (const [name, first] of this.changedInPlace(this.initial)) viewAt(this.view, name).update(first);
    });
    for (const { field } of this.fields.values()) field.showStored();
  }

  private changedInPlace(value: unknown): [name: string, first: unknown][] {
    return [...this.initialByName].filter(([name, first]) => !isDeepEqual(readKeys(value, parsePath(name)), first));
  }

  private receive(value: unknown): void {
    this.value = value;
    if (this.initial === NO_VALUE) this.initial = value;
    this.matchControls();
    this.validation.check(value);
  }

  private refresh(): void {
    if (this.binding.closed) return;
    batch(() => {
      this.matchControls();
      this.publish();
    });
  }

  /** Binds each control whose name is a path of the value, and no other. */
  private matchControls(): void {
    const named = new Map<Element, string>();
    const counts = new Map<string, number>();
    for (const element of new Set([
      ...member(this.form, 'elements'),
      ...member(this.form, 'querySelectorAll')('[name]'),
    ])) {
      const name = element.getAttribute('name');
      const owner = (element as HTMLInputElement).form;
      if (!name || (owner && owner !== this.form)) continue;
      // A bound control stays bound if its key goes, or it would go on showing the old value.
      if (this.fields.get(element)?.name !== name && !hasPath(this.value, name)) continue;
      if (isControl(element)) {
        named.set(element, name);
        counts.set(name, (counts.get(name) ?? 0) + 1);
      } else {
        this.awaitDefinition(element);
      }
    }
    const kindOf = (element: Element, name: string): string =>
      `${name} ${(element as HTMLInputElement).type} ${counts.get(name)! > 1}`;
    for (const [element, { field, kind }] of this.fields) {
      if (named.has(element) && kindOf(element, named.get(element)!) === kind) continue;
      field.binding.unsubscribe();
      this.fields.delete(element);
    }
    for (const [element, name] of named) {
      if (this.fields.has(element)) continue;
      this.fields.set(element, {
        field: this.bind(element, name, counts.get(name)! > 1),
        name,
        kind: kindOf(element, name),
      });
    }
  }

  private bind(element: Element, name: string, isGroup: boolean): Field {
    const { codecs = {} } = this.settings;
    if (!this.initialByName.has(name) && hasPath(this.initial, name)) {
      this.initialByName.set(name, readKeys(this.initial, parsePath(name)));
    }
    const codec = Object.hasOwn(codecs, name) ? codecs[name] : undefined;
    return unscoped(
      () => new Field(viewAt(this.view, name), element, { codec, isGroup, onProblem: () => this.publish() }),
    );
  }

  /** A custom element has no `value` until its class is defined. */
  private awaitDefinition({ localName, ownerDocument }: Element): void {
    if (!localName.includes('-') || this.awaitedTags.has(localName)) return;
    this.awaitedTags.add(localName);
    void ownerDocument.defaultView?.customElements.whenDefined(localName).then(Form.refresher(weakRef(this)));
  }

  private static refresher(ref: Ref<Form>): () => void {
    return () => ref.deref()?.refresh();
  }

  private publish(): void {
    const { messages, isPending } = this.validation;
    const all = new Map(messages);
    // Also from the fields inside the form that bindField has bound.
    let hasBadText = membersIn(this.form).some((field) => field.problem);
    for (const { field, name } of this.fields.values()) {
      // A group of choices also answers for its members' errors.
      field.setSchemaProblem(
        messages.get(name) ?? [...messages].find(([path]) => path.startsWith(`${name}.`))?.[1] ?? '',
      );
      if (field.problem) all.set(name, field.problem);
      hasBadText ||= !!field.problem;
    }
    const isDirty = hasBadText || !isDeepEqual(this.value, this.initial) || this.changedInPlace(this.value).length > 0;
    this.status.publish(all, !isPending && !hasBadText && this.value !== NO_VALUE, isDirty);
  }

  detach(): void {
    member(this.form, 'removeEventListener')('reset', this);
    problemWatchers.delete(this.form);
    this.controls.disconnect();
    this.validation.cancel();
    for (const { field } of this.fields.values()) field.binding.unsubscribe();
    this.fields.clear();
  }
}

function hasPath(value: unknown, name: string): boolean {
  try {
    const keys = parsePath(name);
    const holder = readKeys(value, keys, keys.length - 1);
    // A control named after a method, or an array's length, names nothing that can be edited.
    const key = keys.at(-1)!;
    return (
      hasKey(holder, key, keys) &&
      typeof holder[key] !== 'function' &&
      !(Array.isArray(holder) && key === 'length') &&
      value !== NO_VALUE
    );
  } catch {
    // Names such as `tags[]` are for the server.
    return false;
  }
}
