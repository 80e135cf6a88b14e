import { buildSync } from 'esbuild';
import { ROOT } from '../support/shell';

const bundle = (contents) =>
  buildSync({ stdin: { contents, resolveDir: ROOT }, bundle: true, minify: true, format: 'esm', write: false })
    .outputFiles[0].text;

test('a program with a plain list gets nothing of compareBy, groupBy or the virtual list', () => {
  const marks = ['Intl.Collator', 'rowsOf', 'overflow-anchor'];
  const list = bundle(`export { collection } from 'bindable-ts'; export { bindList } from 'bindable-ts/dom';`);
  const table = bundle(`export * from 'bindable-ts'; export * from 'bindable-ts/virtual';`);
  expect(marks.filter((mark) => table.includes(mark))).toEqual(marks);
  expect(marks.filter((mark) => list.includes(mark))).toEqual([]);
});
