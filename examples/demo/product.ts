// The rules of a product, for the form, the table and the server.

import * as v from 'valibot';

export const ORIGINS = ['China', 'India', 'Japan', 'Kenya', 'Nepal', 'Sri Lanka', 'Taiwan'];

const amount = v.pipe(
  v.number('Enter a number.'),
  v.minValue(0, 'Enter 0 or more.'),
  v.maxValue(9999, 'Enter 9999 or less.'),
);

export const productSchema = v.object({
  id: v.number(),
  name: v.pipe(v.string(), v.trim(), v.nonEmpty('Enter a name.')),
  code: v.pipe(v.string(), v.regex(/^T-\d+$/, 'Enter a code like T-42.')),
  origin: v.picklist(ORIGINS),
  price: amount,
  units: v.pipe(amount, v.integer('Enter a whole number.')),
  organic: v.boolean(),
});

export type Product = v.InferOutput<typeof productSchema>;
export type Field = keyof Product;

export const pick = (product: Product, fields: Field[] = []): Partial<Product> =>
  Object.fromEntries(['id' as const, ...fields].map((field) => [field, product[field]]));
