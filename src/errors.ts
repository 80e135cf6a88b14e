/** Why a call was rejected. */
export type ErrorCode =
  | 'INVALID_PATH'
  | 'MISSING_PARENT'
  | 'EMPTY'
  | 'INVALID_TARGET'
  | 'INVALID_ARGUMENT'
  | 'READ_ONLY'
  | 'CYCLE'
  | 'NOT_OBSERVABLE'
  | 'DUPLICATE_KEY'
  | 'UNSAFE'
  | 'INVALID_TEXT'
  | 'STORAGE_FAILED'
  | 'CORRUPT_DATA'
  | 'NEWER_DATA'
  | 'UNSAVABLE';

/** The error that this library throws. Branch on `code`; the message is for people. */
export class BindableError extends Error {
  override readonly name: string = 'BindableError';
  declare readonly code: ErrorCode;

  constructor(code: ErrorCode, message: string, options?: { cause?: unknown }) {
    super(message, options);
    this.code = code;
  }
}

/** Where an error happened: a path, or something that prints as one. */
export type Place = { toString(): string };

export function errorAt(code: ErrorCode, place: Place, problem: string): BindableError {
  return new BindableError(code, `Path '${Array.isArray(place) ? place.join('.') : place}': ${problem}.`);
}

export function fail(code: ErrorCode, place: Place, problem: string): never {
  throw errorAt(code, place, problem);
}

/** Rejects an argument unless `valid` holds. */
export function demand(valid: unknown, expected: string): asserts valid {
  if (!valid) throw new BindableError('INVALID_ARGUMENT', `Expected ${expected}.`);
}

export function demandFunction(value: unknown, name: string): void {
  if (typeof value !== 'function') demand(false, `${name} to be a function`);
}

/** Gives the options of a call. A number counts as none, as `forEach` passes its index to a function such as `effect`. */
export function optionsOf<Options>(given: Options | undefined): Options {
  demand(!given || typeof given === 'object' || typeof given === 'number', 'options to be an object');
  return given ?? ({} as Options);
}

export function hasMethods(object: unknown, names: string[]): boolean {
  return names.every((name) => typeof (object as Record<string, unknown> | undefined)?.[name] === 'function');
}
