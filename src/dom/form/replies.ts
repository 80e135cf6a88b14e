import type { Baseline } from '../../form/baseline';
import type { FedChange } from '../../store/adapter';

/**
 * Tells what `onSubmit` writes when its answer comes from what was edited while it waited. The first is part of the save,
 * as in `store.set('id', await post(value))`. It is written in the task in which the save ends, and by no control.
 */
export class Replies {
  private recent: FedChange[] = [];
  private timer: ReturnType<typeof setTimeout> | undefined;

  /** Hears the changes that are made during a save. */
  note(changes: FedChange[]): void {
    this.recent = this.recent.concat(changes);
    this.timer ??= setTimeout(() => this.forget());
  }

  /** Makes the replies part of the value that was sent. A row that has come or gone is someone's edit. */
  addTo(sent: Baseline): void {
    sent.takeIn(this.recent, ({ origin, isSplice }) => origin === 'edit' && !isSplice);
    this.forget();
  }

  forget(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
    this.recent = [];
  }
}
