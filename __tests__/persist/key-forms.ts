/** Each way to say what identifies a record. `make(n)` gives the fields of a key, and `property` is the one with `n`. */
export const KEY_FORMS = [
  { name: 'id', key: 'id', property: 'id', make: (id) => ({ id }) },
  { name: 'another name', key: 'sku', property: 'sku', make: (sku) => ({ sku }) },
  { name: 'several names', key: ['shop', 'sku'], property: 'sku', make: (sku) => ({ shop: 'one', sku }) },
  { name: 'a function', key: (row) => row.sku, property: 'sku', make: (sku) => ({ sku }) },
];
