// A getter may hand out a stored object, or one that it has just made. A write into the second kind would vanish.

import { fail } from '../../errors';
import { isContainer, readKeys } from '../../path/access';
import type { Key } from '../../path/types';
import type { PathNode } from '../../store/node';
import { inheritedDescriptor } from '../descriptors';
import { pathTo, valueAt } from '../nodes';
import { ownDescriptor, Trap } from '../trap';
import { peekThroughGetters } from './observed-getter';

/** Whether a write to `key` of the object at `node` would go into something that a getter makes anew at each read. */
export function isLostOnCopy(node: PathNode, key: Key): boolean {
  const holder = valueAt(node);
  if (!isContainer(holder) || !pathTo(node).some(isGetter)) return false;
  // A setter of a new wrapper may pass the write on to the model.
  if ((ownDescriptor(holder, String(key)) ?? inheritedDescriptor(holder, key))?.set) return false;
  return peekThroughGetters(() => readKeys(node.store.cached, node.keysFrom())) !== holder;
}

function isGetter({ parent, segment }: PathNode): boolean {
  return isContainer(parent?.cached) && !!Trap.getterOf(parent.cached, segment);
}

export function rejectCopy(node: PathNode): never {
  fail('READ_ONLY', node, 'a getter makes this anew at each read; write to the data that it is made from');
}
