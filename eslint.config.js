import js from '@eslint/js';
import globals from 'globals';
import typescript from 'typescript-eslint';

// A folder of src may import only from the folders listed for it.
const CORE = ['path', 'object', 'reactive', 'store', 'collection', 'model'];
const ENTRIES = ['rxjs', 'react', 'dom', 'persist', 'lit', 'devtools'];
const layers = {
  path: [],
  reactive: [],
  // `configure` holds back the deliveries of an observed object.
  object: ['path', 'reactive'],
  store: ['path', 'reactive'],
  collection: ['path', 'object', 'reactive', 'store'],
  model: ['path', 'object', 'reactive', 'store', 'collection'],
  ...Object.fromEntries(ENTRIES.map((entry) => [entry, ['path', 'index', 'store/adapter']])),
  dom: ['path', 'index', 'store/adapter', 'collection/keyed-rows'],
  lit: ['path', 'index', 'store/adapter', 'dom/index'],
};

function importRule([folder, allowed]) {
  const others = [...CORE, ...ENTRIES, 'index'].filter((other) => other !== folder);
  const exceptions = allowed.map((name) => `(?!${name}(/|$))`).join('');
  const regex = `^(\\.\\./)+${exceptions}(${others.join('|')})(/|$)`;
  const patterns = [{ regex, message: 'See the layers in docs/architecture.md.' }];
  return { files: [`src/${folder}/**`], rules: { 'no-restricted-imports': ['error', { patterns }] } };
}

const behindTheDoor = {
  files: ENTRIES.map((entry) => `src/${entry}/**`),
  rules: {
    'no-restricted-syntax': [
      'error',
      {
        selector: ':matches(Identifier[name=/^(_node|PathNode|Store)$/], Literal[value="_node"])',
        message: 'An entry reaches the engine through store/adapter.ts.',
      },
    ],
  },
};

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
  ...Object.entries(layers).map(importRule),
  behindTheDoor,
  { files: ['**/*.cjs'], rules: { '@typescript-eslint/no-require-imports': 'off' } },
  { files: ['__tests__/**'], languageOptions: { globals: globals.jest } },
];
