import { buildSync } from 'esbuild';
import { ROOT } from '../support/shell';

/** The built modules that leave code in a bundle of `contents`. */
function modulesIn(contents) {
  const { metafile } = buildSync({
    stdin: { contents, resolveDir: ROOT },
    absWorkingDir: ROOT,
    bundle: true,
    format: 'esm',
    write: false,
    metafile: true,
  });
  const { inputs } = Object.values(metafile.outputs)[0];
  return Object.keys(inputs).filter((name) => inputs[name].bytesInOutput > 0);
}

test('lists, drafts and undo bring in nothing that intercepts an object, unless observe is used', () => {
  const intercepting = (names) =>
    modulesIn(`export { ${names} } from 'bindable-ts'; export { bindList } from 'bindable-ts/dom';`).filter((name) =>
      name.includes('/observe/'),
    );
  expect(intercepting('collection, draft, undoable')).toEqual([]);
  expect(intercepting('collection, observe')).not.toEqual([]);
});
