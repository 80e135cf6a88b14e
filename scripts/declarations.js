// Rewrites the source's top-level declarations into forms that are smaller or faster. A user's minifier does not do that,
// as it cannot know that none is used before its line, and no function with `new`.

import ts from 'typescript';

const { factory } = ts;

function usesOwnScope(node) {
  if (node.kind === ts.SyntaxKind.ThisKeyword || (ts.isIdentifier(node) && node.text === 'arguments')) return true;
  return ts.forEachChild(node, usesOwnScope);
}

/** Arrow functions are smaller once minified. */
function toArrow(statement) {
  if (!ts.isFunctionDeclaration(statement) || statement.asteriskToken || usesOwnScope(statement)) return statement;
  const { name, parameters, body, modifiers = [] } = statement;
  const isAsync = ({ kind }) => kind === ts.SyntaxKind.AsyncKeyword;
  const arrow = factory.createArrowFunction(
    modifiers.filter(isAsync),
    undefined,
    parameters,
    undefined,
    undefined,
    body,
  );
  const declaration = factory.createVariableDeclaration(name, undefined, undefined, arrow);
  // With `const`, each call would first check that the function exists, which slows a chain of computeds by a third.
  const list = factory.createVariableDeclarationList([declaration]);
  return factory.createVariableStatement(
    modifiers.filter((one) => !isAsync(one)),
    list,
  );
}

/** The engine checks at each use of a module's `let` that it has been initialized, and a write uses a dozen. */
function toVar(statement) {
  if (!ts.isVariableStatement(statement) || !(statement.declarationList.flags & ts.NodeFlags.Let)) return statement;
  const list = factory.createVariableDeclarationList(statement.declarationList.declarations);
  return factory.updateVariableStatement(statement, statement.modifiers, list);
}

/** A bundler takes a computed key for a side effect, and would keep the class in a program that does not use it. */
function toPure(statement) {
  if (!ts.isClassDeclaration(statement)) return statement;
  const { modifiers, name, heritageClauses, members } = statement;
  if (!members.some((member) => member.name && ts.isComputedPropertyName(member.name))) return statement;
  const value = factory.createClassExpression(undefined, name, undefined, heritageClauses, members);
  const make = factory.createArrowFunction(undefined, undefined, [], undefined, undefined, value);
  const call = factory.createCallExpression(make, undefined, []);
  ts.addSyntheticLeadingComment(call, ts.SyntaxKind.MultiLineCommentTrivia, ' @__PURE__ ');
  return factory.createVariableStatement(modifiers, [
    factory.createVariableDeclaration(name, undefined, undefined, call),
  ]);
}

/** A transformer for the compiler's `after` stage. The functions go straight after the imports, as if hoisted. */
export const rewriteDeclarations = () => (file) => {
  const rank = (statement) => (ts.isImportDeclaration(statement) ? 0 : ts.isFunctionDeclaration(statement) ? 1 : 2);
  return factory.updateSourceFile(
    file,
    file.statements
      .toSorted((a, b) => rank(a) - rank(b))
      .map(toVar)
      .map(toPure)
      .map(toArrow),
  );
};
