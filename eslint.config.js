import js from '@eslint/js';
import globals from 'globals';
import typescript from 'typescript-eslint';

// A folder of src may import only from the folders listed for it.
const CORE = ['path', 'reactive', 'store', 'model'];
const ENTRIES = ['rxjs', 'react', 'dom', 'persist'];
const layers = {
  path: [],
  reactive: [],
  store: ['path', 'reactive'],
  model: ['path', 'reactive', 'store'],
  ...Object.fromEntries(ENTRIES.map((entry) => [entry, CORE])),
};

function importRule([folder, allowed]) {
  const others = [...CORE, ...ENTRIES, 'index'].filter((other) => !allowed.includes(other));
  const patterns = [{ regex: `^\\.\\./(${others.join('|')})\\b`, message: 'See the layers in docs/architecture.md.' }];
  return { files: [`src/${folder}/**`], rules: { 'no-restricted-imports': ['error', { patterns }] } };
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
  ...Object.entries(layers).map(importRule),
  { files: ['**/*.cjs'], rules: { '@typescript-eslint/no-require-imports': 'off' } },
  { files: ['__tests__/**'], languageOptions: { globals: globals.jest } },
];
