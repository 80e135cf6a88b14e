import { batch } from '../index';
import { keysOfIssue, type Schema, type SchemaResult } from '../schema';
import type { Spot } from './spots';

/** What a schema or a check needs of its form. */
export interface Checked {
  /** Hears that messages have changed, or that something has begun or ended waiting. */
  onResult(): void;
  report(error: unknown): void;
}

/** Runs a schema over one value after another. Only the result for the latest value counts. */
export class Validation {
  /** The first message for each spot. */
  messages: Map<Spot, string> = new Map();
  /** What the schema made of the last value, or that value itself if it did not pass. */
  output: unknown;
  isPending: boolean = false;
  private latest: number = 0;

  constructor(
    private readonly schema: Schema,
    private readonly root: Spot,
    private readonly form: Checked,
  ) {}

  check(value: unknown): void {
    const number = ++this.latest;
    const settle = (result: SchemaResult): void => {
      if (number !== this.latest) return;
      const { issues } = result;
      this.cancel();
      this.output = !issues && 'value' in result ? result.value : value;
      // A list of issues means a failure, even an empty list.
      for (const issue of issues?.length === 0 ? [{ message: '' }] : (issues ?? [])) {
        const spot = this.root.at(keysOfIssue(issue));
        if (!this.messages.has(spot)) this.messages.set(spot, issue.message || 'This is not valid.');
      }
      this.form.onResult();
    };
    // A schema that throws has not passed the value.
    const settleFailed = (error: unknown): void =>
      batch(() => {
        settle({ issues: [{ message: 'The form could not be checked.' }] });
        this.form.report(error);
      });

    let result: SchemaResult | Promise<SchemaResult>;
    try {
      result = this.schema['~standard'].validate(value) ?? {};
    } catch (error) {
      return settleFailed(error);
    }
    if (!('then' in result)) return settle(result);
    this.isPending = true;
    this.form.onResult();
    result.then((late) => settle(late ?? {}), settleFailed);
  }

  /** Drops the messages, and ignores any result that is still to come. */
  cancel(): void {
    this.latest++;
    this.isPending = false;
    this.messages = new Map();
  }
}
