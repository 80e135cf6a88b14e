import { join } from 'node:path';
import latest from 'typescript';
import oldest from 'typescript-oldest';

export const compilers = [latest, oldest].map((ts) => [ts.version, ts]);
export const fixture = (name) => join(__dirname, 'fixtures', name);

/** A language service over `files`, which import the built package by its name. `texts` stand in for files. */
export function serviceFor(ts, files, texts = {}, options = {}) {
  const read = (file) => texts[file] ?? ts.sys.readFile(file);
  return ts.createLanguageService({
    ...ts.sys,
    useCaseSensitiveFileNames: () => true,
    readFile: read,
    fileExists: (file) => file in texts || ts.sys.fileExists(file),
    getScriptFileNames: () => files,
    getScriptVersion: () => '1',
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
  });
}

export function errorsIn(ts, service, file) {
  return [...service.getSyntacticDiagnostics(file), ...service.getSemanticDiagnostics(file)].map((error) => {
    const line = error.file.getLineAndCharacterOfPosition(error.start).line + 1;
    return `${line}: ${ts.flattenDiagnosticMessageText(error.messageText, '\n')}`;
  });
}
