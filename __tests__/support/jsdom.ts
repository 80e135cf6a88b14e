import { runInThisContext } from 'node:vm';

// jsdom depends on ES modules, which Node's own `require` can load and Jest's cannot.
export const nodeRequire = runInThisContext('process').getBuiltinModule('module').createRequire(__filename);
const { document } = new (nodeRequire('jsdom').JSDOM)().window;

/** The first element of some markup, in a document that needs no browser. */
export function elementFrom(html) {
  const box = document.createElement('div');
  box.innerHTML = html;
  return box.firstElementChild;
}
