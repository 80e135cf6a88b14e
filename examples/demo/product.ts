// The rules of a product, for the form, the table and the server.

import * as v from 'valibot';

export const ORIGINS = ['China', 'India', 'Japan', 'Kenya', 'Nepal', 'Sri Lanka', 'Taiwan'];

const amount = v.pipe(
  v.number('Enter a number.'),
  v.minValue(0, 'Enter 0 or more.'),
  v.maxValue(9999, 'Enter 9999 or less.'),
);

export const productSchema = v.object({
  name: v.pipe(v.string(), v.trim(), v.nonEmpty('Enter a name.')),
  code: v.pipe(v.string(), v.regex(/^T-\d+$/, 'Enter a code like T-42.')),
  origin: v.picklist(ORIGINS),
  price: v.pipe(
    amount,
    v.check((price) => Math.round(price * 100) / 100 === price, 'Enter whole cents.'),
  ),
  units: v.pipe(amount, v.integer('Enter a whole number.')),
  organic: v.boolean(),
});

/** The server's number for a product. A new product has a UUID until the server has answered. */
export type Id = number | string;

export interface Product extends v.InferOutput<typeof productSchema> {
  id: Id;
  /** The server raises this at each change. */
  version: number;
}

/** The answer to a poll. */
export interface News {
  version: number;
  /** The version that the server began with. It knows nothing of what happened before. */
  firstVersion: number;
  changed: Product[];
  removed: number[];
}

export const worthOf = ({ price, units }: Product): number => price * units;
