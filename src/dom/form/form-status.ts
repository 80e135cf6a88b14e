import { batch, untracked } from '../../index';
import { isDeepEqual } from '../../path/equal';
import { dottedPath, type Schema, type SchemaResult } from '../../schema';
import { fedStore, type Fed } from '../../store/adapter';

/** What a form knows about its value. It refers to no element, so that holding it keeps none alive. */
export class FormStatus {
  readonly errors: Fed<Record<string, string | undefined>> = fedStore({ initial: {} });
  readonly valid: Fed<boolean> = fedStore({ initial: false });
  readonly dirty: Fed<boolean> = fedStore({ initial: false });

  publish(messages: Map<string, string>, isSettled: boolean, isDirty: boolean): void {
    const errors = Object.fromEntries(messages);
    batch(() => {
      if (
        !isDeepEqual(
          errors,
          untracked(() => this.errors.view.value),
        )
      )
        this.errors.set(errors);
      this.valid.set(isSettled && !messages.size);
      this.dirty.set(isDirty);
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
    private readonly onError: (error: unknown) => void,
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
        this.onError(error);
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
