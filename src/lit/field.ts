import { AsyncDirective, directive, type ElementPart } from 'lit/async-directive.js';
import { bindField, type FieldOptions } from '../dom/index';
import { isDeepEqual } from '../data/equal';
import { demand } from '../errors';
import { scope, type Bindable, type Binding, type Path, type PathInput, type ValidPath } from '../index';
import { isObject } from '../path/access';
import type { Fits, Misfit, Probe, StepAside } from '../path/overloads';
import { currentValue, hasSameSources, isSameView, pathOf, viewAt, whileRowLeaves } from '../store/adapter';

type Options = Record<string, unknown>;
type Target = [view: Bindable<unknown>, options: Options];
type Directive = (...target: Target) => object;
/** Options where a path would be. */
type NoPath = object & { length?: never };

/** Lit's `PartType.ELEMENT`. */
const ELEMENT_PART = 6;
/** A custom element may have no validity, and then has only the attribute. */
const BAD_TEXT = ':invalid,[aria-invalid=true]';

let fieldDirective: Directive | undefined;

/**
 * Binds the control that it stands in to a path, as `bindField` does, for as long as Lit keeps that element connected.
 *
 * @example
 * html`<input ${field(user, 'name')} />`;
 */
export function field<T, const P extends Path>(
  store: Bindable<T>,
  path: ValidPath<T, P>,
  options?: NoInfer<FieldOptions<PathInput<T, P>>>,
): object;
/** Binds the control that it stands in to the whole value of a store or view. */
export function field<T, A extends Misfit<Path> = Fits>(
  store: Bindable<T>,
  options?: NoInfer<FieldOptions<T>> | Probe<A>,
  ...aside: StepAside<A>
): object;
// The first signature again: `Parameters` and TypeScript 7's errors go by the last one.
/** Binds the control that it stands in to a path, as `bindField` does, for as long as Lit keeps that element connected. */
export function field<T, const P extends Path, A extends Misfit<NoPath> = Fits>(
  store: Bindable<T>,
  path: ValidPath<T, P> | Probe<A>,
  options?: NoInfer<FieldOptions<PathInput<T, P>>>,
  ...aside: StepAside<A>
): object;
export function field(store: object, ...rest: unknown[]): object {
  const isOptions = rest.length < 2 && isObject(rest[0]) && !Array.isArray(rest[0]);
  const [path, options] = isOptions ? ['', ...rest] : rest;
  demand(options === undefined || isObject(options), 'options, as in { codec }');
  // Lit is first used here, which lets the CommonJS build put off loading it: see `lazyLit` in rollup.config.js.
  return (fieldDirective ??= makeDirective())(viewAt(store, path), { ...(options as Options) });
}

/** Whether two views are bound to be the same value, as are two computeds or items that `render` makes one after another. */
function isRemade(a: Bindable<unknown>, b: Bindable<unknown>): boolean {
  return isDeepEqual([pathOf(a), currentValue(a)], [pathOf(b), currentValue(b)]) && hasSameSources(a, b);
}

function makeDirective(): Directive {
  return directive(
    class extends AsyncDirective {
      #element!: Element;
      #binding: Binding | undefined;
      #bound: Target | undefined;
      /** What the last render asked for. It differs from `#bound` while binding anew would wipe typed text. */
      #wanted!: Target;
      #isTyping: boolean = false;

      // Lit's server renderer calls only this.
      render(_view: Bindable<unknown>, _options: Options): void {}

      override update({ element, type }: ElementPart, wanted: Target): void {
        demand(type === ELEMENT_PART, 'field inside a tag: <input ${field(…)}>');
        const isFirst = !this.#bound;
        this.#element = element;
        this.#wanted = wanted;
        this.#catchUp();
        if (!isFirst) return;
        for (const type of ['input', 'change', 'focusout']) element.addEventListener(type, this);
        // Lit has yet to set the attributes that follow the directive, and to render a select's options.
        queueMicrotask(() => this.reconnected());
      }

      handleEvent({ type }: Event): void {
        this.#isTyping = type === 'input' || (type === 'change' && this.#bound![1].updateOn === 'blur');
        // The field has yet to hear this event.
        if (!this.#isTyping && this.#wanted !== this.#bound) setTimeout(() => this.#catchUp());
      }

      #catchUp(): void {
        const [view, options] = this.#wanted;
        const [lastView, last] = this.#bound ?? [];
        // A codec or a computed that `render` makes is new each time.
        if (lastView && isSameView(lastView, view)) {
          const isSame = Object.keys({ ...last, ...options }).every((key) => last![key] === options[key]);
          if (isSame) return void (this.#bound = this.#wanted);
          if (this.#element.matches(`:focus-within,${BAD_TEXT}`)) return;
        } else if (
          lastView &&
          (this.#isTyping || this.#element.matches('[aria-invalid=true]')) &&
          isRemade(lastView, view)
        ) {
          return;
        }
        // In a list with no keys, a row leaves by giving its input to another.
        whileRowLeaves(() => this.reconnected());
      }

      override disconnected(): void {
        this.#binding?.unsubscribe();
      }

      override reconnected(): void {
        const [view, options] = (this.#bound = this.#wanted);
        this.disconnected();
        this.#isTyping = false;
        // A field that is ended by its own handle would not write the text that it holds back when its row leaves.
        if (this.isConnected)
          this.#binding = scope(() => bindField(view, '', this.#element, options), { detached: true });
      }
    },
  );
}
