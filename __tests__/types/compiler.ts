import { join } from 'node:path';
import latest from 'typescript';
import oldest from 'typescript-oldest';

export const compilers = [latest, oldest].map((ts) => [ts.version, ts]);
export const fixture = (name) => join(__dirname, 'fixtures', name);

// The services of one compiler share what they have parsed, as parsing the DOM's declarations takes most of their time.
const registries = new Map(compilers.map(([, ts]) => [ts, ts.createDocumentRegistry(true)]));

/** A language service over `files`, which import the built package by its name. `texts` stand in for files. */
export function serviceFor(ts, files, texts = {}, options = {}) {
  const read = (file) => texts[file] ?? ts.sys.readFile(file);
  const host = {
    ...ts.sys,
    useCaseSensitiveFileNames: () => true,
    readFile: read,
    fileExists: (file) => file in texts || ts.sys.fileExists(file),
    getScriptFileNames: () => files,
    getScriptVersion: (file) => texts[file] ?? 'on disk',
    getScriptSnapshot: (file) => (read(file) === undefined ? undefined : ts.ScriptSnapshot.fromString(read(file))),
    getDefaultLibFileName: (options) => ts.getDefaultLibFilePath(options),
    getCompilationSettings: () => ({
      strict: true,
      target: ts.ScriptTarget.ES2022,
      module: ts.ModuleKind.ESNext,
      moduleResolution: ts.ModuleResolutionKind.Bundler,
      types: [],
      ...options,
    }),
  };
  return ts.createLanguageService(host, registries.get(ts));
}

export function errorsIn(ts, service, file) {
  return [...service.getSyntacticDiagnostics(file), ...service.getSemanticDiagnostics(file)].map((error) => {
    const line = error.file.getLineAndCharacterOfPosition(error.start).line + 1;
    return `${line}: ${ts.flattenDiagnosticMessageText(error.messageText, '\n')}`;
  });
}
