import { checkKeys, type DeclaredKeys, type KeyOption } from '../data/key-option';
import { KeyRule } from '../data/keys';
import { demand } from '../errors';
import type { Bindable } from './bindable';
import type { PathNode } from './node';
import type { Store } from './store';

const rules = /* @__PURE__ */ new WeakMap<Store, KeyRule>();

/** The key rule at a node. A list's `key` option goes first, and applies to its own rows alone. */
export function ruleAt(node: PathNode, key?: KeyOption): KeyRule {
  const { store } = node;
  let rule = store.lens?.rule ?? rules.get(store);
  if (!rule) rules.set(store, (rule = KeyRule.declared(store.declaredKeys)));
  rule = rule.at(node.keysFrom());
  return key === undefined ? rule : rule.withKey(key);
}

/** The key rule of a view. A call's own `key` option goes first, and applies at any depth. */
export function ruleOf(view: Bindable<unknown>, key?: KeyOption): KeyRule {
  return key === undefined ? ruleAt(view._node) : KeyRule.everywhere(key);
}

/** Adds to the keys of a store that many callers share. What began before this goes on with the keys of its time. */
export function declareKeys(store: Store, keys: DeclaredKeys | undefined): void {
  const known = store.declaredKeys ?? {};
  const added = Object.keys(checkKeys(keys) ?? {}).filter((path) => !Object.hasOwn(known, path));
  for (const path in keys) {
    // A function that is written inline is a new one at each call, so these are compared as text.
    demand(
      added.includes(path) || `${known[path]}` === `${keys[path]}`,
      `the same key for '${path}' as was declared before`,
    );
  }
  if (!added.length) return;
  store.declaredKeys = { ...keys, ...known };
  rules.delete(store);
}
