// A Rollup plugin that puts the engine's functions first in its module, in the order of function-order.json. Any order
// is correct. With similar functions side by side, a bundle compresses about 2% better.

import MagicString from 'magic-string';
import { readFileSync } from 'node:fs';

export const ORDER = 'scripts/function-order.json';

/** The name of the arrow function that a statement declares, if that is all it does. */
function functionIn({ kind, declarations }) {
  const isFunction = kind === 'var' && declarations.length === 1;
  return isFunction && declarations[0].init?.type === 'ArrowFunctionExpression' && declarations[0].id.name;
}

export const orderFunctions = (chunkName) => ({
  name: 'order-functions',
  renderChunk(code, { name }) {
    if (name !== chunkName) return null;
    const { body } = this.parse(code);
    const functions = new Map(body.map((statement) => [functionIn(statement), statement]));
    const front = body.findLast(({ type }) => type === 'ImportDeclaration').end;
    const text = new MagicString(code);
    for (const name of JSON.parse(readFileSync(ORDER, 'utf8'))) {
      const statement = functions.get(name);
      // Each takes the line break before it along.
      if (statement) text.move(statement.start - 1, statement.end, front);
    }
    return { code: text.toString(), map: text.generateMap({ hires: true }) };
  },
});
