import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { build, type Plugin } from 'esbuild';
import { defineConfig } from 'tsup';

const typed = { index: 'src/index.ts', rdd: 'src/rdd/index.ts', spark: 'src/spark/index.ts' };

/**
 * A program that is bundled to one file may have no `require` (as ES modules) or no `import.meta` (as CommonJS), and
 * iconv-lite and tinyglobby need one each. So they are bundled here, without those needs.
 */
const noRequire: Plugin = {
  name: 'no-require',
  setup({ onResolve, onLoad }) {
    onResolve({ filter: /^(buffer|stream|string_decoder|module)$/ }, ({ path, importer }) =>
      importer.includes('node_modules') ? { path, namespace: 'built-in' } : undefined,
    );
    onLoad({ filter: /./, namespace: 'built-in' }, ({ path }) => ({
      contents:
        path === 'module'
          ? 'export const createRequire = () => {};'
          : `module.exports = process.getBuiltinModule('${path}');`,
    }));
  },
};

/** Chevrotain's parser imports its whole lexer, which we do not use, for one constant. */
const noLexer: Plugin = {
  name: 'no-lexer',
  setup({ onLoad }) {
    onLoad({ filter: /chevrotain.*lexer_public\.js$/ }, () => ({
      contents: 'export const Lexer = { NA: /NOT_APPLICABLE/ }, LexerDefinitionErrorType = {};',
    }));
  },
};

/** The tables of code pages are large, so the ES modules and the CommonJS build share one file of them. */
const codePagesApart: Plugin = {
  name: 'code-pages-apart',
  setup({ onResolve }) {
    onResolve({ filter: /^iconv-lite$/ }, () => ({ path: './iconv-lite.cjs', external: true }));
  },
};

/** Leaves out the module of hyparquet-compressors that compiles WebAssembly, as nothing of it is used. */
const noSideEffects: Plugin = {
  name: 'no-side-effects',
  setup({ onResolve }) {
    onResolve({ filter: /^(\.\/compressors\.js|hysnappy)$/ }, ({ path }) => ({
      path,
      external: true,
      sideEffects: false,
    }));
  },
};

/**
 * The libraries that are copied into `dist`, at the versions of the lock file.
 * - Chevrotain takes ten times as long to import as it does bundled.
 * - The Parquet reader decodes pages into our own columns, with parts of hyparquet that only its `src/` files export.
 *   Those may change in any release, so `package.json` names one version.
 * - So it is with flechette, whose `src/` files read and write Arrow's messages one at a time.
 * - Of the libraries for formats, the packages are many times larger than the parts that are used.
 * - For iconv-lite, tinyglobby and what they use, see `noRequire`.
 */
const BUNDLED = [
  ...[
    'chevrotain',
    'hyparquet',
    '@uwdata/flechette',
    '@uwdata/wk-geojson',
    'hyparquet-writer',
    'hyparquet-compressors',
    'fzstd',
  ],
  ...['iconv-lite', 'safer-buffer', 'tinyglobby', 'fdir', 'picomatch'],
];

function licenceOf(name: string): string {
  const file = readdirSync(`node_modules/${name}`).find((entry) => entry.startsWith('LICENSE'));
  return `${name}\n\n${readFileSync(`node_modules/${name}/${file}`, 'utf8')}`;
}

export default defineConfig(({ env }) => ({
  entry: { ...typed, node: 'src/node.ts', cli: 'src/cli/main.ts', 'bykey-worker': 'src/host/worker.ts' },
  // Declarations take ten times as long as the rest, and only a package needs them.
  dts: env?.TYPES ? { entry: typed } : false,
  format: 'esm',
  target: 'es2023',
  clean: true,
  silent: true,
  removeNodeProtocol: false,
  // Less text is quicker to start. Names are kept, for stack traces and profiles.
  minifyWhitespace: true,
  minifySyntax: true,
  // Node prints the whole line from which an uncaught error was thrown.
  esbuildOptions: (options) => Object.assign(options, { lineLimit: 120 }),
  noExternal: BUNDLED.map((name) => new RegExp(`^${name}($|/)`)),
  esbuildPlugins: [codePagesApart, noLexer, noRequire, noSideEffects],
  async onSuccess() {
    writeFileSync('dist/LICENSES.txt', BUNDLED.map(licenceOf).join('\n\n'));
    await build({
      entryPoints: ['iconv-lite'],
      outfile: 'dist/iconv-lite.cjs',
      bundle: true,
      minify: true,
      charset: 'utf8',
      platform: 'node',
      plugins: [noRequire],
    });
    // Spark's executors are sent one file, which can share no chunk with the rest.
    await build({
      entryPoints: ['src/spark/executor/main.ts'],
      outfile: 'dist/bykey-executor.js',
      bundle: true,
      packages: 'external',
      minifyWhitespace: true,
      lineLimit: 120,
      platform: 'node',
      format: 'esm',
    });
  },
}));
