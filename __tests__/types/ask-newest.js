// The other side of `askNewest`: reads a question from standard input, and prints TypeScript 7's answer.

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { createFileSystemLayer } from 'typescript-newest/fs';
import { API } from 'typescript-newest/sync';

const { files, texts, cursors, options } = JSON.parse(readFileSync(0, 'utf8'));
const config = join(process.cwd(), 'tsconfig.newest.json');
const compilerOptions = { strict: true, target: 'es2022', module: 'esnext', moduleResolution: 'bundler', types: [] };
texts[config] = JSON.stringify({ files, compilerOptions: { ...compilerOptions, ...options } });

const api = new API();
const fileSystem = createFileSystemLayer(Object.entries(texts));
const { program, languageService } = api
  .createSnapshot({ openProjects: [config], fileSystem })
  .getConfiguredProject(config);

const flatten = ({ text, messageChain = [] }, indent = '') =>
  [indent + text, ...messageChain.map((next) => flatten(next, `${indent}  `))].join('\n');

function errorsIn(file) {
  const text = texts[file] ?? readFileSync(file, 'utf8');
  return [
    ...program.getSyntacticDiagnostics(file),
    ...program.getSemanticDiagnostics(file),
    ...(options.declaration ? program.getDeclarationDiagnostics(file) : []),
  ].map((error) => `${text.slice(0, error.pos).split('\n').length}: ${flatten(error)}`);
}

const errors = Object.fromEntries(files.map((file) => [file, errorsIn(file)]));
const completions = cursors.map(
  ([file, position]) => languageService.getCompletionsAtPosition(file, position)?.entries.map(({ name }) => name) ?? [],
);
api.close();
console.log(JSON.stringify({ errors, completions }));
