import { AsyncDirective, directive, type ElementPart } from 'lit/async-directive.js';
import { bindField, type FieldOptions } from '../dom/index';
import { demand } from '../errors';
import { untracked, type Bindable, type Binding, type Path, type PathInput, type ValidPath } from '../index';
import { isSameView, unscoped, viewAt } from '../store/adapter';

type Options = Record<string, unknown>;
type Directive = (view: Bindable<unknown>, options: Options) => object;

/** Lit's `PartType.ELEMENT`. */
const ELEMENT_PART = 6;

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
): object {
  // Lit is first used here, which lets the CommonJS build put off loading it: see `lazyLit` in rollup.config.js.
  return (fieldDirective ??= makeDirective())(viewAt(store, path), { ...options });
}

function makeDirective(): Directive {
  return directive(
    class extends AsyncDirective {
      #binding: Binding | undefined;
      #bound: [element: Element, view: Bindable<unknown>, options: Options] | undefined;

      // Lit's server renderer calls only this.
      render(_view: Bindable<unknown>, _options: Options): void {}

      override update({ element, type }: ElementPart, [view, options]: Parameters<Directive>): void {
        demand(type === ELEMENT_PART, 'field inside a tag: <input ${field(…)}>');
        const [, lastView, last] = this.#bound ?? [];
        if (lastView && isSameView(lastView, view)) {
          const isSame = Object.keys({ ...last, ...options }).every((key) => last![key] === options[key]);
          // A codec that `render` makes is new each time, and binding anew would wipe text that is not stored.
          if (isSame || element.matches(':focus-within,:invalid')) return;
        }
        this.#bound = [element, view, options];
        this.reconnected();
        // Lit has yet to set the attributes that follow the directive, and to render a select's options.
        if (!lastView) queueMicrotask(() => this.reconnected());
      }

      override disconnected(): void {
        this.#binding?.unsubscribe();
      }

      override reconnected(): void {
        const [element, view, options] = this.#bound!;
        this.disconnected();
        if (this.isConnected) this.#binding = unscoped(() => untracked(() => bindField(view, '', element, options)));
      }
    },
  );
}
