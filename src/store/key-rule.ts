import type { KeyOption } from '../data/key-option';
import { KeyRule } from '../data/keys';
import type { Bindable } from './bindable';
import type { PathNode } from './node';
import type { Store } from './store';

const rules = /* @__PURE__ */ new WeakMap<Store, KeyRule>();

/** The key rule at a node. */
export function ruleAt(node: PathNode): KeyRule {
  const { store } = node;
  let rule = rules.get(store);
  if (!rule) rules.set(store, (rule = KeyRule.declared(store.declaredKeys)));
  return rule.at(node.keysFrom());
}

/** The key rule of a view. A call's own `key` option goes first, and applies at any depth. */
export function ruleOf(view: Bindable<unknown>, key?: KeyOption): KeyRule {
  return key === undefined ? ruleAt(view._node) : KeyRule.everywhere(key);
}
