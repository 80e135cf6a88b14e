// A Rollup plugin that gives the library's internal properties short names, which a user's minifier cannot safely do.
// Renaming goes by name alone, so a name is left as it is if any one use of it might be seen from outside.

import { transform } from 'esbuild';
import { resolve } from 'node:path';
import ts from 'typescript';
import { ExposedNames } from './exposed-names.js';

const SOURCE = resolve('src').replaceAll('\\', '/');
const CORE = [`${SOURCE}/reactive/`, `${SOURCE}/store/`];
const isOurs = (path) => path.replaceAll('\\', '/').startsWith(`${SOURCE}/`);
const isInSource = (node) => isOurs(node.getSourceFile().fileName);
const isInCore = (node) => CORE.some((folder) => node.getSourceFile().fileName.startsWith(folder));

const RESERVED = [
  // The language and JSON call these, and a WeakRef is passed as a `Ref`.
  ...['toString', 'valueOf', 'then', 'toJSON', 'deref'],
  // A browser's console shows a store as a `Bindable`, with its value under `cached`.
  ...['Bindable', 'cached'],
  // The first shares an object with the fields of users' subclasses, and the second is a global that all versions share.
  ...['_node', '__bindable'],
];

// Uses count most where every program has them: outside types, and outside the modules that a bundler can drop.
const OPTIONAL =
  /\/(adapter|behind|effect|fed|feed|guard|key-rule|origin|records|rekeys|row-names|scope|splice|tracker|write-edits)\.ts$/;
function weightOf(node) {
  if (!isInCore(node)) return ts.isTypeElement(node) ? 0 : 1;
  return ts.isTypeElement(node) || OPTIONAL.test(node.getSourceFile().fileName) ? 10 : 1000;
}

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
  const expected = ts.isObjectLiteralExpression(node.parent) && checker.getContextualType(node.parent);
  return expected ? ofType(expected) : [node];
}

/** No instance of our classes is stored or sent, and the engine's types describe only its own objects. */
function isPrivate(declaration, checker) {
  const isOfClass = (node) => ts.isClassLike(node.parent) || ts.isParameter(node);
  const declarations = declarationsOf(declaration, declaration.name?.text ?? '', checker);
  return (
    declarations.length > 0 &&
    declarations.every((node) => isOfClass(node) || (isInCore(node) && ts.isTypeElement(node)))
  );
}

/** The names that only the library uses, most used first. */
export const findInternalNames = (publishedTypes) => sortNames(publishedTypes).internal;

function sortNames(publishedTypes) {
  const { options, fileNames } = ts.getParsedCommandLineOfConfigFile(resolve('tsconfig.json'), {}, ts.sys);
  const program = ts.createProgram(fileNames, options);
  const checker = program.getTypeChecker();
  const uses = new Map();
  const kept = new Set(RESERVED);
  const exposed = new ExposedNames(checker, isInSource, (declaration) => isPrivate(declaration, checker));
  for (const path of ts.sys.readDirectory(publishedTypes, ['.d.cts'])) {
    const file = ts.createSourceFile(path, ts.sys.readFile(path), ts.ScriptTarget.Latest, true);
    visit(file, (node) => kept.add(propertyOf(node)));
  }
  for (const path of fileNames) {
    visit(program.getSourceFile(path), (node) => {
      if (ts.isStringLiteralLike(node) && !ts.isLiteralTypeNode(node.parent)) kept.add(node.text);
      exposed.read(node);
      const name = propertyOf(node);
      if (!name) return;
      const declarations = declarationsOf(node, name, checker);
      if (!declarations.length || !declarations.every(isInSource)) kept.add(name);
      uses.set(name, (uses.get(name) ?? 0) + weightOf(node));
    });
  }
  for (const name of exposed.names) kept.add(name);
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
