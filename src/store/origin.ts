// Tells a load from an edit. A write is a load if it is made in `batch(fn, { load: true })`, or if an observer makes it
// in reply to such a load, in a store that was loaded.
//
// A computed, a list or a link finds its changes later, and could not tell the loads of a batch from its edits by then.
// So these *followers* catch up at both edges of each load:
//
//   edit, edit │ load, load │ edit │ delivery
//              ↑            ↑      ↑

import { MAX_LAPS } from '../limits';
import { clock, delivery, lastTicket, lastWritten, report, runningTicket, type Ticket } from '../reactive/queue';
import { untracked } from '../reactive/tracking';
import { weakRef, type Ref } from '../reactive/weak';
import { batch, hearLoadEdges, isLoading, setLoading } from './batch';
import type { Bindable } from './bindable';
import type { PathNode } from './node';
import type { Store } from './store';

export interface Follower {
  /** Takes in the changes so far. */
  catchUp(): void;
}

const followers = /* @__PURE__ */ new Set<Ref<Follower>>();
let isCatchingUp = false;
/** The last ticket that was waiting when the present load began. */
let beforeLoad: Ticket | undefined;
/** Whether a load set off a ticket, directly or through other tickets. */
const fromLoad = /* @__PURE__ */ new WeakMap<Ticket, boolean>();
/** The delivery in which each store was last loaded, and in which any was. */
const loadedIn = /* @__PURE__ */ new WeakMap<Store, number>();
let anyLoadedIn = 0;

/** Must be called before `isLoad` is asked. Until then a load costs nothing. */
export function watchOrigins(): void {
  hearLoadEdges(onEdge);
}

/** Has `follower` catch up at the edges of each load, for as long as it lives. Returns the function that stops that. */
export function followLoads(follower: Follower): () => void {
  const ref = weakRef(follower);
  watchOrigins();
  followers.add(ref);
  return followers.delete.bind(followers, ref);
}

function onEdge(): void {
  if (!isCatchingUp && followers.size) untracked(catchUpAll);
  if (!isLoading) return void (beforeLoad = lastTicket);
  anyLoadedIn = delivery;
  for (let ticket = beforeLoad?.nextTicket; ticket; ticket = ticket.nextTicket) {
    fromLoad.set(ticket, true);
    if (ticket.trigger) loadedIn.set((ticket.trigger as PathNode).store, delivery);
  }
  beforeLoad = undefined;
}

/** A link writes when it catches up, so this goes round until nothing more is written. */
function catchUpAll(): void {
  isCatchingUp = true;
  for (let laps = 0, start = -1; start !== clock && laps < MAX_LAPS; laps++) {
    start = clock;
    for (const ref of followers) {
      try {
        const follower = ref.deref();
        if (follower) follower.catchUp();
        else followers.delete(ref);
      } catch (error) {
        report(error);
      }
    }
  }
  isCatchingUp = false;
}

function repliesToLoad(start: Ticket | undefined): boolean {
  if (!start || anyLoadedIn !== delivery) return false;
  let ticket = start;
  while (ticket.causedBy && !fromLoad.has(ticket)) ticket = ticket.causedBy;
  const answer = !!fromLoad.get(ticket);
  // This keeps the walk short in a long chain of replies.
  fromLoad.set(start, answer);
  return answer;
}

/** Whether a change that `store` finds now is a load. */
export function isLoad(store: Store): boolean {
  if (isLoading) return !!loadedIn.set(store, delivery);
  if (!repliesToLoad(runningTicket)) return false;
  // A store that shows others has the origin of the write that changed it.
  const isOwnTicket = (runningTicket!.job as PathNode).store === store;
  const written = store.isDerived && ((isOwnTicket ? runningTicket!.trigger : lastWritten) as PathNode | undefined);
  return loadedIn.get(written ? written.store : store) === delivery;
}

/** Runs `write` as a load of the store behind `view`. */
export function asLoad(view: Bindable<unknown>, write: () => void): void {
  loadedIn.set(view._node.store, delivery);
  batch(write, { load: true });
}

/** Marks the changes that `fn` finds as a load. It is for a store that takes in what its source shows, and writes nothing. */
export function whileLoading(fn: () => void): void {
  const outer = setLoading(true);
  try {
    fn();
  } finally {
    setLoading(outer);
  }
}
