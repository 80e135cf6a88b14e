import { demand } from '../errors';
import { Tracker } from '../store/adapter';

/** `LitElement`, or a class that extends it. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any -- TypeScript demands this of a mixin's base.
type LitClass = abstract new (...parameters: any[]) => { requestUpdate(): void; readonly hasUpdated: boolean };

/** What the mixin overrides. Lit declares `update` as protected, so the public type above cannot name it. */
interface Host {
  requestUpdate(): void;
  update(changed: unknown): void;
  connectedCallback(): void;
  disconnectedCallback(): void;
}

/**
 * Makes a Lit element render again when a store that its `render()` read changes. It lets go of the stores while it is
 * disconnected, and catches up when it is connected again.
 *
 * @example
 * class Greeting extends Tracked(LitElement) {
 *   render() {
 *     return html`Hello, ${user.get('name')}`;
 *   }
 * }
 */
export function Tracked<Base extends LitClass>(base: Base): Base {
  demand(base?.prototype?.requestUpdate, 'LitElement, or a subclass');
  return class extends (base as unknown as new () => Host) {
    readonly #tracker: Tracker = new Tracker(() => this.requestUpdate());

    // A subclass replaces `render`, so this wraps its caller. That also covers the callbacks of `repeat` and `when`.
    override update(changed: unknown): void {
      this.#tracker.run(() => super.update(changed));
    }

    override connectedCallback(): void {
      super.connectedCallback();
      this.#tracker.listen(true);
    }

    override disconnectedCallback(): void {
      super.disconnectedCallback();
      this.#tracker.listen(false);
    }
  } as unknown as Base;
}
