import { readFileSync, rmSync } from 'node:fs';
import { relative } from 'node:path';
import { nodeResolve } from '@rollup/plugin-node-resolve';
import typescript from '@rollup/plugin-typescript';
import { transform } from 'esbuild';
import { dts } from 'rollup-plugin-dts';
import { initializeFields, rewriteDeclarations } from './scripts/declarations.js';
import { shortenNames } from './scripts/shorten-names.js';

const manifest = JSON.parse(readFileSync('package.json', 'utf8'));
const external = Object.keys(manifest.peerDependencies).map((name) => new RegExp(`^${name}(/|$)`));

// One entry for each subpath that package.json exports.
const input = Object.fromEntries(
  Object.keys(manifest.exports)
    .filter((subpath) => subpath !== './package.json')
    .map((subpath) =>
      subpath === '.' ? ['index', 'src/index.ts'] : [subpath.slice(2), `src${subpath.slice(1)}/index.ts`],
    ),
);

/**
 * What `require` gets from a resolver that is not Node's and does not know the `module` condition. That is a bundler,
 * whose `import` gets the ES modules, or a test runner that can load only CommonJS. Only the second has `module.require`.
 */
const requireOf = (name) => `// The alias keeps bundlers from adding the CommonJS build, which they would never run.
const loader = module;
module.exports = loader.require ? loader.require('./${name}.cjs') : require('../esm/${name}.js');
`;

/**
 * Two copies of the library would have two delivery queues, and two Bindable types. So Node's `import` gets a thin module
 * over the CommonJS build and over its declarations, and a bundler's `require` gets one over the ES modules.
 */
const wrappers = {
  name: 'wrappers',
  generateBundle(_options, bundle) {
    for (const { isEntry, name, exports } of Object.values(bundle)) {
      if (!isEntry) continue;
      const emit = (extension, source) => this.emitFile({ type: 'asset', fileName: `${name}.${extension}`, source });
      emit('mjs', `export { ${exports.join(', ')} } from './${name}.cjs';\n`);
      emit('require.cjs', requireOf(name));
      emit('d.mts', `export * from './${name}.cjs';\n`);
    }
  },
};

/**
 * Lit is an optional peer that ships only ES modules, which `require` cannot load before Node 20.19. So the CommonJS
 * build loads it at the first use of a directive, and a server can import the entry, and use `Tracked`, in any case.
 */
const lazyLit = {
  name: 'lazy-lit',
  renderChunk(code, { isEntry, name }) {
    if (!isEntry || name !== 'lit') return null;
    for (const [line, variable, load] of code.matchAll(/^(?:var|const) (\w+) = (require\('lit\/[^']+'\));$/gm)) {
      code = code.replace(line, '').replaceAll(`${variable}.`, `${load}.`);
    }
    // No line moves, so the source map still holds.
    return { code, map: null };
  },
};

/** devalue is built in: it ships only ES modules, which `require` cannot load on every Node 20. */
const licences = {
  name: 'licences',
  generateBundle() {
    const source = `The persist entry includes devalue.\n\n${readFileSync('node_modules/devalue/LICENSE', 'utf8')}`;
    this.emitFile({ type: 'asset', fileName: 'THIRD-PARTY-LICENSE', source });
  },
};

const minify = {
  name: 'minify',
  renderChunk: (code) => transform(code, { minify: true, format: 'esm', target: 'es2022', sourcemap: true }),
};

/** Calls `fail` if following `importsOf` from one of `ids` leads round in a circle. */
function findCycle(ids, importsOf, fail) {
  const done = new Set();
  const follow = (id, trail) => {
    if (trail.includes(id)) fail(`Import cycle: ${[...trail.slice(trail.indexOf(id)), id].join(' -> ')}`);
    if (!done.has(id)) for (const next of importsOf(id)) follow(next, [...trail, id]);
    done.add(id);
  };
  for (const id of ids) follow(id, []);
}

/** Fails the build on a cycle of run-time imports, in the source or the output. Metro can leave such an import undefined. */
const noCycles = {
  name: 'no-cycles',
  buildEnd() {
    findCycle(this.getModuleIds(), (id) => this.getModuleInfo(id).importedIds, this.error);
  },
  generateBundle(_options, bundle) {
    findCycle(Object.keys(bundle), (name) => bundle[name]?.imports ?? [], this.error);
  },
};

const IN_CORE = /[\\/]src[\\/](path|data|reactive|store|observe|object|collection|draft|undo|model)[\\/]/;
const coreChunkOf = (id) => (IN_CORE.test(id) ? 'core' : undefined);

const ENGINE = /^(errors|same|path(?!\/messages)|reactive|store(?!\/reach))\b/;

// Tools skip or drop a folder named node_modules.
const nameOf = (id) =>
  relative('src', id)
    .replaceAll('\\', '/')
    .replace(/.*node_modules/, 'vendor')
    .replace(/\.\w+$/, '');

/**
 * A file for each module, so that bundlers drop whole modules that a program does not use. Every program uses the engine,
 * which is one file, except for its constants: a minifier inlines those only from a module that imports nothing.
 */
function esChunkOf(id, { getModuleInfo }) {
  // A folder's index has no code of its own.
  if (/[\\/]index\.[jt]s$/.test(id) && !getModuleInfo(id).isEntry) return undefined;
  // A module that the engine imports, and that may import the engine, joins it. The two files would form a cycle.
  const isEngine = (id) => {
    const { importers, importedIds } = getModuleInfo(id);
    return ENGINE.test(nameOf(id)) || (importedIds.length > 0 && importers.some(isEngine));
  };
  return isEngine(id) ? 'engine' : nameOf(id);
}

rmSync('dist', { recursive: true, force: true });

export default [
  // The declarations come first: they tell `shortenNames` what is public.
  {
    input,
    external,
    plugins: [dts()],
    output: { dir: 'dist/cjs', entryFileNames: '[name].d.cts', chunkFileNames: 'shared/[name].d.cts' },
  },
  {
    input,
    external,
    // As package.json says. A bare import, kept for the sake of side effects, would make bundlers warn.
    treeshake: { moduleSideEffects: false },
    plugins: [
      licences,
      noCycles,
      nodeResolve(),
      typescript({
        noEmitOnError: true,
        outputToFilesystem: false,
        sourceMap: true,
        inlineSources: true,
        useDefineForClassFields: false,
        transformers: { before: [initializeFields], after: [rewriteDeclarations] },
      }),
      shortenNames('dist/cjs'),
    ],
    output: [
      {
        dir: 'dist/esm',
        format: 'es',
        sourcemap: true,
        chunkFileNames: '[name].js',
        manualChunks: esChunkOf,
        hoistTransitiveImports: false,
        minifyInternalExports: false,
      },
      {
        dir: 'dist/cjs',
        format: 'cjs',
        sourcemap: true,
        entryFileNames: '[name].cjs',
        chunkFileNames: 'shared/[name].cjs',
        // One file for the core, since a variable that CommonJS files share, such as the clock, is a property and slower.
        manualChunks: coreChunkOf,
        plugins: [wrappers, lazyLit],
      },
      // For pages with no bundler, which fetch all that an entry imports: few files, and one core for all entries.
      {
        dir: 'dist/browser',
        format: 'es',
        sourcemap: true,
        chunkFileNames: 'shared/[name].js',
        manualChunks: coreChunkOf,
        plugins: [minify],
      },
    ],
  },
];
