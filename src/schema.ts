import { demand } from './errors';

/** The part of the Standard Schema interface that is used here. Zod, Valibot and ArkType schemas have it. */
export interface Schema {
  readonly '~standard': { readonly validate: (value: unknown) => SchemaResult | Promise<SchemaResult> };
}

export interface SchemaResult {
  readonly value?: unknown;
  readonly issues?: readonly SchemaIssue[] | undefined;
}

export interface SchemaIssue {
  readonly message: string;
  readonly path?: readonly (PropertyKey | { readonly key: PropertyKey })[] | undefined;
}

export function demandSchema(schema: Schema | undefined): void {
  demand(!schema || schema['~standard'], 'a Standard Schema, such as one of Zod or Valibot');
}

export function keysOfIssue({ path }: SchemaIssue): string[] {
  // ArkType's path is a subclass of Array, whose own `map` adds a segment to an empty one.
  return Array.from(path ?? [], (segment) => String(typeof segment === 'object' ? segment.key : segment));
}

export function dottedPath(issue: SchemaIssue): string {
  return keysOfIssue(issue).join('.');
}
