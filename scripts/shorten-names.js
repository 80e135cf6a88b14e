// A Rollup plugin that gives the internal properties of the core short names, which a user's minifier cannot safely do.
// Renaming goes by name alone, so a name is left as it is if any one use of it might be seen from outside.

import { transform } from 'esbuild';
import { resolve } from 'node:path';
import ts from 'typescript';

const SOURCE = resolve('src').replaceAll('\\', '/');
const CORE = [`${SOURCE}/reactive/`, `${SOURCE}/store/`];
const isOurs = (path) => path.replaceAll('\\', '/').startsWith(`${SOURCE}/`);
const isInCore = (node) => CORE.some((folder) => node.getSourceFile().fileName.startsWith(folder));

// A WeakRef is passed as a `Ref`, JSON calls `toJSON`, and `_node` shares an object with the fields of users' subclasses.
// A browser's console shows a store's value under `cached`, and `__bindable` is a global that every version must agree on.
const RESERVED = ['deref', 'toJSON', '_node', 'cached', '__bindable'];

// Uses count most where every program has them: outside types, and outside the modules that a bundler can drop.
const OPTIONAL = /\/(adapter|effect|fed|feed|guard|key-rule|scope|splice|tracker)\.ts$/;
const weightOf = (node) => (ts.isTypeElement(node) || OPTIONAL.test(node.getSourceFile().fileName) ? 1 : 100);

function visit(node, action) {
  action(node);
  ts.forEachChild(node, (child) => visit(child, action));
}

/** The property name that `node` declares, reads or writes, if any. */
function propertyOf(node) {
  if (ts.isBindingElement(node)) return ts.isObjectBindingPattern(node.parent) && (node.propertyName ?? node.name).text;
  const isProperty =
    ts.isClassElement(node) ||
    ts.isTypeElement(node) ||
    ts.isObjectLiteralElement(node) ||
    ts.isPropertyAccessExpression(node) ||
    (ts.isParameter(node) && ts.isParameterPropertyDeclaration(node, node.parent));
  return isProperty && node.name?.text;
}

/** The declarations of the property that `node` names. None if the compiler does not know it. */
function declarationsOf(node, name, checker) {
  const ofType = (type) => {
    const whole = type && checker.getApparentType(checker.getNonNullableType(type));
    return (whole?.isUnion() ? whole.types : [whole]).flatMap((part) => part?.getProperty(name)?.declarations ?? []);
  };
  if (ts.isPropertyAccessExpression(node)) return ofType(checker.getTypeAtLocation(node.expression));
  if (ts.isBindingElement(node)) return ofType(checker.getTypeAtLocation(node.parent));
  return ts.isObjectLiteralExpression(node.parent) ? ofType(checker.getContextualType(node.parent)) : [node];
}

/** Outside the core only our classes count: a type there may describe a DOM object, a schema or stored data. */
function isInternal(declaration) {
  const isOfClass = ts.isClassLike(declaration.parent) || ts.isParameter(declaration);
  return isInCore(declaration) || (isOfClass && isOurs(declaration.getSourceFile().fileName));
}

/** The names that only the library uses, most used first. */
export const findInternalNames = (publishedTypes) => sortNames(publishedTypes).internal;

function sortNames(publishedTypes) {
  const { options, fileNames } = ts.getParsedCommandLineOfConfigFile(resolve('tsconfig.json'), {}, ts.sys);
  const program = ts.createProgram(fileNames, options);
  const checker = program.getTypeChecker();
  const uses = new Map();
  const kept = new Set(RESERVED);
  for (const path of ts.sys.readDirectory(publishedTypes, ['.d.cts'])) {
    const file = ts.createSourceFile(path, ts.sys.readFile(path), ts.ScriptTarget.Latest, true);
    visit(file, (node) => kept.add(propertyOf(node)));
  }
  for (const path of fileNames) {
    visit(program.getSourceFile(path), (node) => {
      if (ts.isStringLiteralLike(node) && !ts.isLiteralTypeNode(node.parent)) kept.add(node.text);
      const name = propertyOf(node);
      if (!name) return;
      const declarations = declarationsOf(node, name, checker);
      if (!declarations.length || !declarations.every(isInternal)) kept.add(name);
      if (isInCore(node)) uses.set(name, (uses.get(name) ?? 0) + weightOf(node));
    });
  }
  const internal = [...uses.keys()].filter((name) => !kept.has(name)).sort((a, b) => uses.get(b) - uses.get(a));
  return { internal, kept };
}

// The letters that minified code has most of come first, as they compress best.
const LETTERS = 'tersinoaucdhflpmygbvwkxjqzTERSINOAUCDHFLPMYGBVWKXJQZ_$';
const SHORT_NAMES = [
  ...LETTERS,
  ...[...LETTERS].flatMap((last) => [...LETTERS.slice(0, 26)].map((first) => first + last)),
];

/** The short name of each internal one. */
function chooseNames(publishedTypes) {
  const { internal, kept } = sortNames(publishedTypes);
  const free = SHORT_NAMES.filter((name) => !kept.has(name));
  return Object.fromEntries(internal.map((name, rank) => [name, free[rank]]));
}

/** `publishedTypes` is a folder that holds the built declarations. Whatever they name is public. */
export function shortenNames(publishedTypes) {
  let options;
  return {
    name: 'shorten-names',
    buildStart() {
      const names = chooseNames(publishedTypes);
      options = { mangleProps: anyOf(Object.keys(names)), mangleCache: names, sourcemap: true };
    },
    transform: (code, path) => (isOurs(path) ? transform(code, options) : undefined),
  };
}

const anyOf = (names) => new RegExp(`^(${names.join('|').replaceAll('$', '\\$&')})$`);
