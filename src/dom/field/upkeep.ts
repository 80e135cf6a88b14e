// Shows a control its value again when the control has lost it, or was not ready for it.

import { weakRef } from '../../store/adapter';
import { isElement, watchTree } from '../nodes';
import { isSameList, type Control } from './control';
import { isCustom, isTickable, optionsOf, peek, type Kind } from './kinds';
import { optionValue } from './picker-control';
import { isUnready, retryLater, retrySoon, retryWhenDefined, upgrade, type Waiter } from './readiness';

/** What Upkeep needs of a Field. */
export interface Kept {
  readonly element: Element;
  readonly kind: Kind | undefined;
  readonly control: Control | undefined;
  /** Finds out anew which kind of control the element is. */
  fit(): void;
  /** Hears that the element has rendered, and is now all that it will be. */
  onReady(): void;
  showAgain(): void;
}

/** An element that tidies each value never seems to take one, so the attempts end. These span about two seconds. */
const MAX_ATTEMPTS = 11;

export class Upkeep implements Waiter {
  private observer: MutationObserver | undefined;
  private optionValues: unknown[] = [];
  private isReady: boolean;
  /** An element that is shown a value before it is connected may start over when it is. */
  private readonly wasConnected: boolean;
  private isWaiting: boolean = false;
  /** Whether the element may not have taken what it was last shown. */
  private isInDoubt: boolean = false;
  private isRetrying: boolean = false;
  private isStopped: boolean = false;
  private attempts: number = 0;

  constructor(private readonly field: Kept) {
    upgrade(field.element);
    this.isReady = !isUnready(field.element);
    this.wasConnected = field.element.isConnected;
    if (!this.isReady) this.wait();
  }

  /** Watches for what makes the browser change a control with no event: other options, limits, names or values. */
  watch(): void {
    const { element, kind } = this.field;
    this.observer?.disconnect();
    if (kind === 'select') {
      this.observer = watchOptions(element, ['value', 'multiple'], (records) => {
        // A customizable select copies the option that is picked into its button, before it says `input`.
        if (!records.every(isInSelectedContent)) this.field.showAgain();
      });
    } else if (kind === 'picker') {
      this.observer = watchOptions(element, ['value', 'role'], () => this.checkOptions());
    } else if (isTickable(kind)) {
      // A radio button that is renamed into a group clears that group's tick.
      this.observer = watchTree(element, ['name', 'value'], () => this.field.showAgain(), false);
    } else if (kind === 'value' || peek(element, 'type') === 'range') {
      this.observer = watchTree(element, ['min', 'max', 'step', 'role'], () => this.refit(), false);
    }
  }

  /** An element that renders in its own time may say only then, by its role, that it is a group of choices. */
  private refit(): void {
    this.field.fit();
    this.field.showAgain();
  }

  private checkOptions(): void {
    const values = optionsOf(this.field.element).map(optionValue);
    // A picker also changes its children when someone picks, and that must not be undone.
    if (!isSameList(values, this.optionValues)) this.field.showAgain();
    else this.awaitOptions();
    this.optionValues = values;
  }

  private awaitOptions(): void {
    const option = this.field.element.querySelector('[value]:not(:defined)');
    if (option) retryWhenDefined(option, weakRef(this.optionWaiter));
  }

  private readonly optionWaiter: Waiter = { retry: () => this.isStopped || this.field.showAgain() };

  afterShow(): void {
    const { element, kind, control } = this.field;
    this.observer?.takeRecords();
    if (!isCustom(element) || this.isRetrying) return;
    if (kind === 'picker') this.awaitOptions();
    this.attempts = 0;
    this.isInDoubt = !!control?.isFickle || control?.hasTaken?.() === false;
    if (this.isInDoubt) this.wait();
  }

  /** After an edit, the element is meant to hold something other than what it was shown. */
  afterEdit(): void {
    this.isInDoubt = false;
  }

  private wait(): void {
    const { element } = this.field;
    if (this.isWaiting) return;
    this.isWaiting = true;
    if (retryWhenDefined(element, weakRef(this))) return;
    // The second attempt is for an element that was upgraded by the first, and has its rendering ahead.
    if (++this.attempts <= 2) retrySoon(element, weakRef(this));
    else retryLater(weakRef(this), this.attempts === 3);
  }

  retry(): void {
    this.isWaiting = false;
    this.check();
  }

  /** Does not wait for the poll, as someone is about to use the element. */
  hurry(): void {
    if (!this.isReady) this.check();
  }

  private check(): void {
    const { field } = this;
    if (this.isStopped || (this.isReady && !this.isInDoubt)) return;
    upgrade(field.element);
    field.fit();
    if (isUnready(field.element)) return this.wait();
    if (!this.isReady) {
      this.isReady = true;
      if (!this.wasConnected || this.isInDoubt) field.showAgain();
      return field.onReady();
    }
    if (field.control?.hasTaken?.() !== false) return void (this.isInDoubt = false);
    this.isRetrying = true;
    try {
      field.showAgain();
    } finally {
      this.isRetrying = false;
    }
    if (this.attempts < MAX_ATTEMPTS) this.wait();
  }

  stop(): void {
    this.isStopped = true;
    this.observer?.disconnect();
  }
}

/** An option with no value stands for its text, which a framework may rewrite in place. */
function watchOptions(
  element: Element,
  attributeFilter: string[],
  callback: (records: MutationRecord[]) => void,
): MutationObserver {
  const observer = watchTree(element, attributeFilter, callback);
  observer.observe(element, { childList: true, subtree: true, characterData: true, attributeFilter });
  return observer;
}

const isInSelectedContent = ({ target }: MutationRecord): boolean =>
  !!(isElement(target) ? target : target.parentElement)?.closest('selectedcontent');
