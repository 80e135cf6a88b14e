import { isDeepEqual } from '../path/equal';
import { batch, report, type ErrorHandler } from '../reactive/queue';
import { dottedPath, type Schema, type SchemaResult } from '../schema';
import { FedStore } from '../store/fed';

/** What a form knows about its value. It refers to no element, so that holding it keeps none alive. */
export class FormStatus {
  readonly errors: FedStore = new FedStore();
  readonly valid: FedStore = new FedStore();
  readonly dirty: FedStore = new FedStore();

  constructor() {
    this.errors.fill({});
    this.valid.fill(false);
    this.dirty.fill(false);
  }

  publish(messages: Map<string, string>, isSettled: boolean, isDirty: boolean): void {
    const errors = Object.fromEntries(messages);
    batch(() => {
      if (!isDeepEqual(errors, this.errors.cached)) this.errors.feed(errors);
      this.valid.feed(isSettled && !messages.size);
      this.dirty.feed(isDirty);
    });
  }
}

/** Runs a schema over one value after another. Only the result for the latest value counts. */
export class Validation {
  /** The first message for each dotted path. */
  messages: Map<string, string> = new Map();
  isPending: boolean = false;
  private latest: number = 0;

  constructor(
    private readonly schema: Schema | undefined,
    private readonly onResult: () => void,
    private readonly onError: ErrorHandler | undefined,
  ) {}

  check(value: unknown): void {
    const turn = ++this.latest;
    const settle = (result: SchemaResult): void => {
      if (turn !== this.latest) return;
      this.isPending = false;
      this.messages = new Map();
      for (const issue of result.issues ?? []) {
        if (!this.messages.has(dottedPath(issue))) this.messages.set(dottedPath(issue), issue.message);
      }
      this.onResult();
    };
    // A schema that throws has not passed the value.
    const settleFailed = (error: unknown): void =>
      batch(() => {
        settle({ issues: [{ message: 'The form could not be checked.' }] });
        report(error, this.onError);
      });

    let result: SchemaResult | Promise<SchemaResult>;
    try {
      result = this.schema?.['~standard'].validate(value) ?? {};
    } catch (error) {
      return settleFailed(error);
    }
    if (!('then' in result)) return settle(result);
    this.isPending = true;
    this.onResult();
    result.then(settle, settleFailed);
  }

  /** Ignores any result that is still to come. */
  cancel(): void {
    this.latest++;
  }
}
