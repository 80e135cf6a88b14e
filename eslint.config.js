import js from '@eslint/js';
import globals from 'globals';
import typescript from 'typescript-eslint';

// A folder of src may import only from the folders listed for it.
const CORE = ['path', 'data', 'reactive', 'store', 'observe', 'object', 'collection', 'draft', 'undo', 'model'];
const ENGINE = ['path', 'data', 'reactive', 'store'];
const DOOR = ['path', 'data', 'index', 'store/adapter'];
const ENTRIES = ['rxjs', 'react', 'form', 'dom', 'persist', 'sync', 'virtual', 'lit', 'devtools'];
const layers = {
  path: [],
  data: ['path'],
  reactive: [],
  store: ['path', 'data', 'reactive'],
  observe: ENGINE,
  // `configure` holds back the deliveries of an observed object, and `clone` copies it without its traps.
  object: ['path', 'data', 'reactive', 'observe'],
  // These three get what they need of an observed object from its store, so that they bring no traps into a bundle.
  collection: ENGINE,
  draft: ENGINE,
  undo: ENGINE,
  model: ENGINE,
  ...Object.fromEntries(ENTRIES.map((entry) => [entry, DOOR])),
  // An outbox needs nothing that a user's own code could not import.
  sync: ['index'],
  dom: [...DOOR, 'collection/keyed-rows', 'form'],
  virtual: [...DOOR, 'collection/keyed-rows', 'collection/viewport', 'dom/list', 'dom/nodes'],
  lit: [...DOOR, 'collection/keyed-rows', 'dom/index'],
};

// The layers are checked by how a path is spelled, and only in `import` and `export` statements. These two rules refuse
// the other ways to name a module.
const detours = {
  regex: '^\\./\\.\\.|[^./]/\\.\\.?(/|$)|//|^(\\.\\./)+src(/|$)|^(\\.\\./)*\\.\\./?$',
  message: 'Name the module by its shortest path, so that the layers can be checked.',
};
const inlineImports = {
  selector: ':matches(ImportExpression, TSImportType)',
  message: 'Use an import statement, so that the layers can be checked.',
};

const ENGINE_NAME = '/^(_node|PathNode|Observer|Store)$/';
const engineNames = {
  selector: `:matches(Identifier[name=${ENGINE_NAME}], Literal[value="_node"], TemplateElement[value.cooked="_node"])`,
  message: 'An entry reaches the engine through store/adapter.ts.',
};

function layerRules([folder, allowed]) {
  const others = [...CORE, ...ENTRIES, 'index'].filter((other) => other !== folder);
  const exceptions = allowed.map((name) => `(?!${name}(/|$))`).join('');
  const regex = `^(\\.\\./)+${exceptions}(${others.join('|')})(/|$)`;
  const patterns = [{ regex, message: 'See the layers in docs/architecture.md.' }, detours];
  const syntax = ENTRIES.includes(folder) ? [inlineImports, engineNames] : [inlineImports];
  return {
    files: [`src/${folder}/**`],
    rules: { 'no-restricted-imports': ['error', { patterns }], 'no-restricted-syntax': ['error', ...syntax] },
  };
}

export default [
  { ignores: ['**/dist/', '.scratch/'] },
  js.configs.recommended,
  ...typescript.configs.recommended,
  {
    languageOptions: { globals: { ...globals.node, ...globals.browser } },
    rules: { '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_', ignoreRestSiblings: true }] },
  },
  {
    files: ['src/**'],
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      // Bindable takes the signatures that it shares with ReadonlyBindable from a merged interface.
      '@typescript-eslint/no-unsafe-declaration-merging': 'off',
      '@typescript-eslint/no-empty-object-type': ['error', { allowInterfaces: 'with-single-extends' }],
    },
  },
  ...Object.entries(layers).map(layerRules),
  { files: ['**/*.cjs'], rules: { '@typescript-eslint/no-require-imports': 'off' } },
  { files: ['__tests__/**'], languageOptions: { globals: globals.jest } },
];
