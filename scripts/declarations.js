// Rewrites the source's top-level declarations, so that a bundler can drop an unused class and a write checks less. A
// user's minifier cannot do that, as it does not know that no variable is used before its line.

import ts from 'typescript';

const { factory } = ts;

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

/**
 * A transformer for the `before` stage, with `useDefineForClassFields` off. The engine defines a field slowly once its class
 * has many subclasses, and assigns it quickly. A field with no value gets one, so that its objects keep their shape.
 */
export const initializeFields = (context) => (file) => {
  const visit = (node) => {
    if (!ts.isPropertyDeclaration(node)) return ts.visitEachChild(node, visit, context);
    if (node.initializer || ts.getCombinedModifierFlags(node) & (ts.ModifierFlags.Ambient | ts.ModifierFlags.Abstract))
      return node;
    return factory.updatePropertyDeclaration(
      node,
      node.modifiers,
      node.name,
      undefined,
      node.type,
      factory.createVoidZero(),
    );
  };
  return visit(file);
};

/** A transformer for the compiler's `after` stage. */
export const rewriteDeclarations = () => (file) =>
  factory.updateSourceFile(file, file.statements.map(toVar).map(toPure));
