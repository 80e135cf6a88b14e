// A list or a `bindWhen` that ends leaves its elements in the container. This lets its successor take them out.

import type { Bindable } from '../index';
import { pathOf, rootOf, scopeMark, weakRef, type Ref } from '../store/adapter';
import { member } from './nodes';

/** What an ended binding showed, and which `whileConnected` made it. */
interface Origin {
  /** Weak, as an element must not keep a dropped store alive. */
  root: Ref<object>;
  path: string;
  maker: object | undefined;
}

const originsByContainer = new WeakMap<object, WeakMap<Node, Origin>>();

/** One binding's dealings with the elements that are left in its container. */
export class Leftovers {
  private readonly maker: object | undefined = scopeMark();

  constructor(
    private readonly container: Element | ShadowRoot,
    private readonly source: Bindable<unknown>,
  ) {}

  /** Notes the elements that the binding leaves behind. */
  leave(elements: Element[]): void {
    const origins = originsByContainer.get(this.container) ?? new WeakMap<Node, Origin>();
    const origin = { root: weakRef(rootOf(this.source)), path: this.path(), maker: this.maker };
    originsByContainer.set(this.container, origins);
    for (const element of elements) origins.set(element, origin);
  }

  /** Notes that the binding shows `node`, which is then nobody's leftover. */
  claim(node: Node): void {
    originsByContainer.get(this.container)?.delete(node);
  }

  /** Removes what the binding's predecessors left. Returns the node that its own elements go before, to take that place. */
  takeOut(): Node | null {
    const origins = originsByContainer.get(this.container);
    if (!origins) return null;
    const path = this.path();
    const showedTheSame = (node: Node): boolean =>
      origins.get(node)?.path === path && origins.get(node)!.root.deref() === rootOf(this.source);
    const isLeft = (node: Node): boolean =>
      showedTheSame(node) || (!!this.maker && origins.get(node)?.maker === this.maker);
    const left = [...member(this.container, 'children')].filter(isLeft);
    let anchor: Node | null = left.find(showedTheSame) ?? left[0] ?? null;
    while (anchor && isLeft(anchor)) anchor = member(anchor, 'nextSibling');
    for (const element of left) member(element, 'remove')();
    return anchor;
  }

  private path(): string {
    return JSON.stringify(pathOf(this.source));
  }
}
