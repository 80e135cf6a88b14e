import { batch } from '../../index';
import { dottedPath, type Schema, type SchemaResult } from '../../schema';

/** Runs a schema over one value after another. Only the result for the latest value counts. */
export class Validation {
  /** The first message for each dotted path. */
  messages: Map<string, string> = new Map();
  /** What the schema made of the last value that it passed. */
  output: unknown;
  isPending: boolean = false;
  private latest: number = 0;
  private waiting: (() => void)[] = [];

  constructor(
    private readonly schema: Schema,
    private readonly onResult: () => void,
    private readonly onError: (error: unknown) => void,
  ) {}

  check(value: unknown): void {
    const number = ++this.latest;
    const settle = (result: SchemaResult): void => {
      if (number !== this.latest) return;
      this.finish();
      this.output = 'value' in result ? result.value : value;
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
      result = this.schema['~standard'].validate(value) ?? {};
    } catch (error) {
      return settleFailed(error);
    }
    if (!('then' in result)) return settle(result);
    this.isPending = true;
    this.onResult();
    result.then(settle, settleFailed);
  }

  /** Resolves when the check that is running, or one that takes its place, has ended. */
  whenSettled(): Promise<void> {
    return new Promise((resolve) => this.waiting.push(resolve));
  }

  /** Drops the messages, and ignores any result that is still to come. */
  cancel(): void {
    this.latest++;
    this.finish();
  }

  private finish(): void {
    this.isPending = false;
    this.messages = new Map();
    for (const resolve of this.waiting.splice(0)) resolve();
  }
}
