// The build must not shorten a name that can be seen from outside, whichever way its object gets there.

import { run } from '../support/shell';

/** In each of these, a property called `seen…` reaches the outside, and one called `own…` does not. */
const SOURCES = {
  'is stored as JSON, at any depth': `
    interface Saved { seenRows: { seenName: string }[] }
    export const text = (saved: Saved) => JSON.stringify(saved);`,
  'is read from JSON': `
    export const read = (text: string): { seenCount: number } => JSON.parse(text);`,
  'is sent to another tab': `
    const message = { seenGreeting: 1 };
    new BroadcastChannel('a').postMessage(message);`,
  'is stored by a generic function': `
    const store = <T>(value: T) => JSON.stringify(value);
    store({ seenInside: 1 });`,
  'goes along under a type that does not name it': `
    interface Base { seenBase: number }
    const wide = { seenBase: 1, seenExtra: 2 };
    const narrow: Base = wide;
    JSON.stringify(narrow);`,
  'is spread into what is stored': `
    const head = { seenHead: 1 };
    JSON.stringify({ ...head });`,
  'belongs to another library’s object': `
    export const call = (element: Element) => (element as { seenPicker?: { seenSet(to: { seenDay: 1 }): void } }).seenPicker;`,
  'is found by a type guard': `
    export const isPicker = (value: unknown): value is { seenOpen(): void } => !!value;`,
  'is listed by its name': `
    const handlers = { seenEvent() {} };
    for (const type in handlers) console.log(type);`,
  'is a method of a custom element': `
    export class Box extends HTMLElement { seenCallback() {} }`,
  'is a method of a mixin': `
    export const mix = (base: new () => { toString(): string }) => class extends base { seenHook() {} };`,
  'stays in the library': `
    interface Pair { ownLeft: number }
    class Pairs { ownAll: Map<string, Pair> = new Map(); ownAdd(pair: Pair) { this.ownAll.set('a', pair); } }
    const first = <T>(items: T[]) => items[0];
    new Pairs().ownAdd(first([{ ownLeft: 1 }]));`,
};

const FIND = `import ts from 'typescript';
  import { ExposedNames } from './scripts/exposed-names.js';
  const texts = new Map(JSON.parse(process.argv[1]).map((text, i) => [\`/sample\${i}.ts\`, text + 'export {};']));
  const options = { strict: true, target: ts.ScriptTarget.ES2022, types: [] };
  const host = ts.createCompilerHost(options);
  host.readFile = (path) => texts.get(path) ?? ts.sys.readFile(path);
  const program = ts.createProgram([...texts.keys()], options, host);
  const isOurs = (node) => texts.has(node.getSourceFile().fileName);
  const exposed = new ExposedNames(program.getTypeChecker(), isOurs, (node) => ts.isClassLike(node.parent));
  const visit = (node) => (exposed.read(node), ts.forEachChild(node, (child) => void visit(child)));
  for (const path of texts.keys()) visit(program.getSourceFile(path));
  console.log([...exposed.names].join(' '));`;

let exposed;
beforeAll(() => {
  exposed = run(process.execPath, ['--input-type=module', '-e', FIND, JSON.stringify(Object.values(SOURCES))]).split(
    ' ',
  );
});

test.each(Object.keys(SOURCES))('the build knows of a name that %s', (title) => {
  const names = [...new Set(SOURCES[title].match(/\b(seen|own)[A-Z]\w*/g))];
  expect(names.filter((name) => exposed.includes(name))).toEqual(names.filter((name) => name.startsWith('seen')));
});
