import { weakRef } from '../../store/adapter';
import { isUnready, retryLater, retrySoon, type Waiter } from './readiness';

/** How often to try an element that throws, in case it renders late and has no way to say so. */
const MAX_ATTEMPTS = 10;

const marks = new WeakMap<Element, Marks>();

/** An element's custom validity and `aria-invalid`, which both its own field and the form around it may set. */
export class Marks implements Waiter {
  private fromField: string = '';
  private fromForm: string = '';
  private isFlaggedByForm: boolean = false;
  /** The custom validity that the element was given. */
  message: string = '';
  private isFlagged: boolean = false;
  private attempts: number = 0;

  constructor(private readonly element: Element) {}

  setByField(message: string): void {
    this.fromField = message;
    this.apply();
  }

  setByForm(message: string, isFlagged: boolean = this.isFlaggedByForm): void {
    this.fromForm = message;
    this.isFlaggedByForm = isFlagged;
    this.apply();
  }

  /** `isForced` is for an element that may have dropped its message, as some do when their form is reset. */
  apply(isForced?: boolean): void {
    const { element } = this;
    const isFlagged = !!this.fromField || this.isFlaggedByForm;
    if (isFlagged !== this.isFlagged) {
      if ((this.isFlagged = isFlagged)) element.setAttribute('aria-invalid', 'true');
      else element.removeAttribute('aria-invalid');
    }
    const message = this.fromField || this.fromForm;
    if (message === this.message && !(isForced && message)) return;
    // A custom element mostly hands the message to an input that it has yet to render.
    if (isUnready(element)) return;
    try {
      (element as Partial<HTMLInputElement>).setCustomValidity?.(message);
      this.message = message;
    } catch (error) {
      if (++this.attempts > MAX_ATTEMPTS) throw error;
      if (this.attempts === 1) retrySoon(element, weakRef(this));
      else retryLater(weakRef(this), this.attempts === 2);
    }
  }

  retry(): void {
    this.apply();
  }
}

export function marksOf(element: Element): Marks {
  const found = marks.get(element) ?? new Marks(element);
  marks.set(element, found);
  return found;
}
