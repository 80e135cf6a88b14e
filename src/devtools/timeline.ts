import type { Bindable } from '../index';
import { takeSnapshot, type Snapshot } from './snapshot';

/** How many states the extension keeps, and so how many it can ask for. */
export const MAX_AGE = 50;

/** How the extension names a state: by its place in the list, or by the action that led to it. */
export interface Position {
  index?: number;
  actionId?: number;
}

/** The states that the extension lists, in its order, as they really were. */
export class Timeline {
  private states: { actionId: number; text: string; snapshot: Snapshot }[] = [];

  constructor(private readonly view: Bindable<unknown>) {}

  /** Starts the list again. */
  clear(): void {
    this.states = [];
  }

  /**
   * The present state, to be sent. It joins the list when the extension turns it into JSON, which is the only sign that
   * the extension took it: a user can have that hide actions, and the later ones then have other indexes.
   */
  offer(): { toJSON(): unknown } {
    const [text, snapshot] = takeSnapshot(this.view);
    return {
      toJSON: () => {
        const last = this.states.at(-1);
        if (last?.snapshot !== snapshot) this.states.push({ actionId: last ? last.actionId + 1 : 0, text, snapshot });
        if (this.states.length > MAX_AGE) this.states.shift();
        return JSON.parse(text);
      },
    };
  }

  /** The state at `position`, which the extension shows as `text`. */
  find({ index, actionId }: Position, text: string | undefined): Snapshot | undefined {
    const { states } = this;
    // The oldest state always counts as that of action 0.
    const at = index ?? (actionId ? actionId - states[0].actionId : 0);
    // The list may have dropped its oldest states while the message was on its way, which moves the rest up.
    const candidates = states.slice(0, Math.max(at + 1, 0)).reverse();
    return (candidates.find((state) => state.text === text) ?? states[at])?.snapshot;
  }
}
