import type { Bindable, Binding, Key } from '../index';
import {
  canTurn,
  currentValue,
  followOrigins,
  followRecord,
  isObservedRoot,
  lacksRecord,
  NO_VALUE,
  peekValue,
  reportError,
  ruleOf,
  sourceOf,
  viewAt,
  weakRef,
  type FedChange,
  type Feed,
  type Ref,
} from '../store/adapter';
import { Baseline } from './baseline';
import { Checks } from './checks';
import { hasPath, isWithin } from './paths';
import { Publisher } from './publisher';
import { ServerErrors, type KnownPaths } from './server-errors';
import { byPath, SpotTree, type Spot } from './spots';
import { setEntries, type FormStatus } from './status';
import { Submission } from './submission';
import type { FormSettings } from './types';
import { Validation, type Checked } from './validation';
import { Visibility } from './visibility';
import { writeWhole } from './write-whole';

const EVERYTHING: Set<string> = /* @__PURE__ */ new Set(['']);

/** What must hear of each change as it is made. The feed holds it strongly, so it refers to no element. */
interface Records {
  spots: SpotTree;
  /** The value to go back to, and the one that takes its place if the save that is under way succeeds. */
  clean?: Baseline | undefined;
  sent?: Baseline | undefined;
}

/**
 * Connects the parts of a form: the value to go back to, its errors and its submission. It follows the store's changes and
 * not its value, so that a key costs the same in a form of any size. `bindForm` adds controls in a subclass.
 */
export class Form implements Checked, KnownPaths {
  binding!: Feed;
  readonly records: Records;
  readonly serverErrors: ServerErrors;
  readonly validation: Validation | undefined;
  readonly checks: Checks;
  visibility!: Visibility;
  readonly submission: Submission = new Submission(this);
  readonly publisher: Publisher = new Publisher((isStale) => this.publish(isStale));
  hasRecord: boolean = false;
  /** The paths of the errors that stop a submit. */
  faults: string[] = [];
  private hasErrors: boolean = false;
  private touched: Set<string> | undefined;
  private sourceFeed: Binding | undefined;

  constructor(
    readonly view: Bindable<unknown>,
    readonly status: FormStatus,
    readonly settings: FormSettings,
  ) {
    const spots = new SpotTree(ruleOf(view));
    this.records = { spots };
    this.serverErrors = new ServerErrors(spots);
    this.validation = settings.schema && new Validation(settings.schema, spots.root, this);
    this.checks = new Checks(settings.checks ?? {}, view, spots.root, this);
    this.hideErrors();
  }

  /** Begins to follow the store, for as long as `owner` lives if there is one. */
  start(owner?: object): void {
    const { view } = this;
    const source = sourceOf(view);
    this.binding = followRecord(view, (changes) => this.hear(changes), { owner, onNote: noterFor(this.records) });
    this.sourceFeed = source && followOrigins(source, () => this.hearSource(), { owner });
    this.binding.onClose(stopperFor(weakRef(this)));
    try {
      this.publisher.step(() => this.takeRecord());
    } catch (error) {
      this.binding.unsubscribe();
      throw error;
    }
  }

  /** Hears of the changes that wait to be delivered, as they do inside a batch. */
  catchUp(): void {
    this.hear(this.binding.takeWaiting());
  }

  /** Hears of a change that the feed has not listed. */
  protected hearUnlisted(change: FedChange): void {
    this.catchUp();
    noterFor(this.records)(change);
    this.hear([change]);
  }

  private hear(changes: FedChange[]): void {
    if (changes.some(({ turn }) => turn && turn !== 'place')) return this.startAfresh();
    if (!changes.length) return;
    const { records, checks } = this;
    const { spots } = records;
    this.publisher.step(() => {
      if (!this.hasRecord && (canTurn(this.view) || !records.clean!.hasValue)) return this.takeRecord();
      this.noteInBaselines(changes);
      if (spots.settle(peekValue(this.view))) this.reshape();
      if (checks.hear(spots.changed)) this.publisher.request();
      spots.changed.clear();
      this.afterChanges(changes);
      this.checkValue();
    }, this.serverErrors.isEmpty);
  }

  private hearSource(): void {
    this.catchUp();
    if (this.hasRecord) this.publisher.step(() => this.noteInBaselines([]), true);
  }

  private noteInBaselines(changes: FedChange[]): void {
    this.records.clean!.note(changes);
    this.records.sent?.note(changes);
  }

  /** Follows paths that have come, gone or moved. */
  private reshape(): void {
    const { view } = this;
    const value = currentValue(view);
    this.hasRecord = value !== NO_VALUE && !((value === undefined || value === null) && lacksRecord(view));
    this.visibility.forgetPaths();
    this.checks.match();
    this.status.shape.set(this.records.spots.time);
    this.publisher.request();
  }

  /** Takes the present value as the one to go back to. */
  private takeRecord(): void {
    const { records } = this;
    this.binding.takeWaiting();
    records.clean = this.newBaseline();
    records.spots.settle(undefined);
    records.spots.changed.clear();
    this.reshape();
    this.checks.cancel();
    this.afterChanges();
    this.checkValue();
  }

  /** Forgets all about the last record. */
  private startAfresh(): void {
    this.publisher.step(() => {
      this.submission.forget();
      this.validation?.cancel();
      this.dropInput();
      this.records.spots.root.children.clear();
      this.takeRecord();
    });
  }

  checkValue(): void {
    if (this.hasRecord) this.validation?.check(currentValue(this.view));
    else this.validation?.cancel();
  }

  touch(path: Key[]): void {
    this.catchUp();
    this.touchSpot(this.records.spots.root.at(path));
  }

  protected touchSpot(spot: Spot): void {
    if (this.hasRecord && this.visibility.touch(spot)) this.publisher.request();
  }

  /** Shows the errors at and below a path, but not those of rows that come later. */
  reveal(path: Key[]): void {
    if (!this.hasRecord) return;
    this.visibility.reveal(this.records.spots.root.at(path), currentValue(viewAt(this.view, path)));
    this.publisher.request();
  }

  revealMessages(paths: string[]): void {
    for (const path of paths) this.visibility.reveal(this.records.spots.root.at(path ? path.split('.') : []));
  }

  /** Forgets the touches, and that anyone has tried to submit. */
  hideErrors(): void {
    const { onSubmit, showErrors = onSubmit ? 'touched' : 'always' } = this.settings;
    this.visibility = new Visibility(this.records.spots.root, showErrors);
  }

  reset(): void {
    this.publisher.step(() => {
      this.catchUp();
      if (this.hasRecord) this.records.clean!.restore();
      this.submission.noteReset();
      this.dropInput();
      // The clean value is not checked until a submit asks, as it was not at the start.
      this.catchUp();
      this.checks.cancel();
    });
  }

  resetTo(next: unknown): void {
    this.publisher.step(() => {
      if (isObservedRoot(this.view)) writeWhole(this.view, next);
      else this.view.update(next);
      this.startAfresh();
    });
  }

  onResult(): void {
    this.publisher.step();
  }

  report(error: unknown): void {
    if (this.settings.onError) this.settings.onError(error);
    else reportError(this.view, error);
  }

  /** Whether the schema, or a check within `tops`, has yet to answer. */
  isValidating(tops: Set<string> = EVERYTHING): boolean {
    return !!this.validation?.isPending || this.checks.isPending(tops);
  }

  /** Whether nothing within `tops` stands in the way of a submit. */
  isRight(tops: Set<string>): boolean {
    return this.hasRecord && !this.binding.closed && !this.faults.some((path) => isWithin(path, tops));
  }

  private publish(isStale: boolean): void {
    const { status, hasRecord } = this;
    if (isStale) this.show(this.gather());
    const isValidating = this.isValidating();
    status.validating.set(isValidating);
    status.valid.set(hasRecord && !this.hasErrors && !isValidating);
    status.dirty.set(hasRecord && this.isDirty());
    this.submission.wake();
  }

  /** Finds one message for each path, and starts the checks that nothing stands in the way of. Its work follows the errors. */
  private gather(): Map<string, string> {
    const { validation, checks, serverErrors, hasRecord } = this;
    for (;;) {
      const fromSchema = byPath(validation?.messages ?? []);
      const fromChecks = byPath(checks.messages);
      const fromServer = serverErrors.current();
      // A later entry replaces an earlier one.
      const all = new Map(hasRecord ? [...fromChecks, ...fromSchema, ...fromServer] : []);
      const faults = [...fromSchema.map(([path]) => path), ...this.addControlErrors(all)];
      // A check may answer at once.
      if (hasRecord && !validation?.isPending && checks.start(faults)) continue;
      const others = serverErrors.isBlocking ? [...fromChecks, ...fromServer] : fromChecks;
      this.faults = [...faults, ...others.map(([path]) => path)];
      this.hasErrors = all.size > 0 || faults.length > 0;
      return all;
    }
  }

  // The rest is what `bindForm` extends.

  submit(): Promise<boolean> {
    return this.submission.submit({});
  }

  protected show(errors: Map<string, string>): void {
    const { status, visibility } = this;
    setEntries(status.errors, errors);
    setEntries(
      status.shownErrors,
      [...errors].filter(([path]) => visibility.isShown(path)),
    );
    // The set is a new one only after a touch or a move, so a key does not pay for each control that was touched.
    if (this.touched === visibility.touched) return;
    const paths = [...(this.touched = visibility.touched)].filter((path) => this.isListed(path));
    setEntries<true>(
      status.touched,
      paths.map((path) => [path, true]),
    );
  }

  /** Whether a touched path belongs in `touched`. */
  protected isListed(_path: string): boolean {
    return true;
  }

  protected isDirty(): boolean {
    // A value that is typed back during a save is not what the server is about to have.
    return this.records.clean!.isDirty() || !!this.records.sent?.isDirty();
  }

  newBaseline(): Baseline {
    return new Baseline(this.view, sourceOf(this.view));
  }

  /** Runs once the form has heard some changes or, without any, has taken a record. */
  protected afterChanges(_changes?: FedChange[]): void {}

  /** Adds the controls' own errors to `errors`, and returns their paths. */
  protected addControlErrors(_errors: Map<string, string>): string[] {
    return [];
  }

  protected dropInput(): void {
    this.hideErrors();
    this.serverErrors.clear();
  }

  isPath(path: string): boolean {
    return hasPath(peekValue(this.view), path);
  }

  isEditable(_path: string): boolean {
    return true;
  }

  /** Brings the store up to date before it is checked. It gives a promise if that takes time. */
  readInput(): Promise<unknown> | undefined {
    this.catchUp();
    return undefined;
  }

  /** Whether the controls themselves stop a submit, so that it need wait for no check. */
  isInputWrong(_skipsRules?: boolean): boolean {
    return false;
  }

  takeAsClean(sent: Baseline): void {
    this.records.clean = sent;
    this.records.sent = undefined;
  }

  afterRefusal(): void {}

  stop(): void {
    this.publisher.stop();
    this.sourceFeed?.unsubscribe();
    this.validation?.cancel();
    this.checks.cancel();
    this.status.validating.set(false);
    this.submission.stop();
  }
}

// These two stand apart so that the store, which holds them strongly, holds no form and so no element.

function noterFor(records: Records): (change: FedChange) => void {
  return (change) => {
    records.spots.note(change);
    records.clean?.watch(change.path, change);
    records.sent?.watch(change.path, change);
  };
}

function stopperFor(form: Ref<Form>): () => void {
  return () => form.deref()?.stop();
}
