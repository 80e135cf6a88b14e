import { AsyncDirective, directive, type ChildPart } from 'lit/async-directive.js';
import { clearPart, insertPart, setCommittedValue } from 'lit/directive-helpers.js';
import { noChange, nothing, render, type RootPart } from 'lit/html.js';
import { isList, showList } from '../collection/keyed-rows';
import { demand, demandFunction } from '../errors';
import type { Bindable, Binding, LiveList, ReadonlyBindable, ReadonlyLiveList } from '../index';
import { unscoped } from '../store/adapter';
import { PartHost, type Setup } from './part-host';

type Directive = (list: object, setup: Setup) => object;

/** Lit's `PartType.CHILD`. */
const CHILD_PART = 2;

let eachDirective: Directive | undefined;

/**
 * Shows a row for each item of a collection or a query. `setup` runs once for each key, in a scope that ends with the row.
 * The function that it returns renders the row, and runs again, alone, when a store that it read changes.
 *
 * @example
 * html`<ul>${each(todos, (todo) => () => html`<li>${todo.get('title')}</li>`)}</ul>`;
 */
export function each<Item>(
  list: LiveList<Item>,
  setup: (item: Bindable<Item>, index: ReadonlyBindable<number>) => () => unknown,
): object;
/** The same for a list over a read-only store. Its items are read-only too. */
export function each<Item>(
  list: ReadonlyLiveList<Item>,
  setup: (item: ReadonlyBindable<Item>, index: ReadonlyBindable<number>) => () => unknown,
): object;
export function each(list: object, setup: Setup): object {
  demand(isList(list), 'a collection or a query; for an array, pass collection(store, path)');
  demandFunction(setup, 'the second argument');
  // Lit is first used here, which lets the CommonJS build put off loading it: see `lazyLit` in rollup.config.js.
  return (eachDirective ??= makeDirective())(list, setup);
}

function makeDirective(): Directive {
  return directive(
    class extends AsyncDirective {
      #part!: ChildPart;
      #list: object | undefined;
      #setup!: Setup;
      #binding: Binding | undefined;
      #rows: RootPart | undefined;

      // Lit's server renderer calls only this.
      render(_list: object, _setup: Setup): void {}

      override update(part: ChildPart, [list, setup]: Parameters<Directive>): unknown {
        demand(part.type === CHILD_PART, 'each between tags: <ul>${each(…)}</ul>');
        this.#part = part;
        this.#setup = setup;
        // A start that threw is made again.
        if (list !== this.#list || (this.isConnected && (this.#binding?.closed ?? true))) {
          this.#list = list;
          this.reconnected();
        }
        return noChange;
      }

      override disconnected(): void {
        this.#binding?.unsubscribe();
        this.#rows?.setConnected(false);
      }

      override reconnected(): void {
        this.disconnected();
        this.#rows = rootIn(this.#part);
        const host = new PartHost(this, this.#rows, (item, index) => (0, this.#setup)(item, index));
        this.#binding = unscoped(() => showList(this.#list!, host));
        // A template that is not connected still gets its rows, but nothing would end them.
        if (!this.isConnected) this.disconnected();
      }
    },
  );
}

/** Fills `part` with an empty root. Unlike other parts a root can be disconnected, with all the directives in it. */
function rootIn(part: ChildPart): RootPart {
  clearPart(part);
  // This tells Lit to clear the part before it shows anything else there.
  setCommittedValue(part);
  const renderBefore = insertPart(part).endNode as ChildNode;
  return render(nothing, renderBefore.parentNode as HTMLElement, { ...part.options, renderBefore, isConnected: true });
}
