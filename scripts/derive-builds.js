// Derives two more forms of the library from the ES modules in dist, for the tools that cannot take those.
import { copyFileSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { transformSync } from 'esbuild';

/** An import of one of our own chunks. The first group is set for a dynamic one. */
const CHUNK_IMPORT = /\b(?:(import\(\s*)|from\s*|import\s*)"\.\/([\w-]+\.js)"(?:\s*\))?/g;

const chunks = new Map(
  readdirSync('dist')
    .filter((name) => name.endsWith('.js'))
    // No chunk has side effects, and a bundler that is told so warns of each import that is only for those.
    .map((name) => [name, readFileSync(`dist/${name}`, 'utf8').replace(/\bimport\s*"\.\/chunk-\w+\.js";/g, '')]),
);

const importsOf = (name) =>
  Array.from(chunks.get(name).matchAll(CHUNK_IMPORT), ([, lazy, target]) => ({ lazy, target }));

function reachedFrom(...entries) {
  const reached = new Set(entries);
  for (const name of reached) for (const { target } of importsOf(name)) reached.add(target);
  return [...reached];
}

/** Minifying drops the comments that tell bundlers to leave the import of a plugin alone. */
function markPluginImport(code) {
  return code.replace(/\bawait import\((?=\s*\w+\))/g, '$&/* webpackIgnore: true */ /* @vite-ignore */ ');
}

/** For Jest, and other loaders that can neither `require` an ES module nor run `import()`. */
function writeCommonJs() {
  mkdirSync('dist/cjs', { recursive: true });
  writeFileSync('dist/cjs/package.json', '{ "type": "commonjs" }\n');
  for (const name of reachedFrom('index.js', 'node.js', 'rdd.js', 'spark.js')) {
    const source = chunks.get(name);
    const { code } = transformSync(source, {
      format: 'cjs',
      minifyWhitespace: true,
      lineLimit: 120,
      // Threads run the ES modules, which are found from this address.
      define: { 'import.meta.url': 'moduleUrl' },
      banner: `"use strict";${source.includes('import.meta') ? 'const moduleUrl=require("node:url").pathToFileURL(__dirname).href;' : ''}`,
    });
    const required = code
      .replace(/\bimport\(\s*"\.(\/[\w-]+\.cjs)"\s*\)/g, 'Promise.resolve({default:require("..$1")})')
      .replace(/\bimport\(\s*("[^"]+")\s*\)/g, 'Promise.resolve().then(()=>require($1))');
    writeFileSync(`dist/cjs/${name}`, markPluginImport(required));
  }
  for (const name of readdirSync('dist')) if (name.endsWith('.d.ts')) copyFileSync(`dist/${name}`, `dist/cjs/${name}`);
}

/**
 * For Vite, which before version 8 cannot build a worker that has a dynamic import. Only the chunks that lead to one are
 * copied. What a program does not use is still left out, as only `file` and the writers lead to any.
 */
function writeStatic() {
  const leadsToLazy = (name) => reachedFrom(name).some((other) => importsOf(other).some(({ lazy }) => lazy));
  const copied = new Set(reachedFrom('index.js').filter(leadsToLazy));
  const nameOf = (name) => (copied.has(name) ? name.replace(/js$/, 'static.js') : name);
  for (const name of copied) {
    const hoisted = [];
    const code = chunks.get(name).replace(CHUNK_IMPORT, (text, lazy, target) => {
      if (!lazy) return text.replace(target, nameOf(target));
      const namespace = `lazy$${hoisted.length}`;
      hoisted.push(`import * as ${namespace} from "./${nameOf(target)}";\n`);
      return `Promise.resolve(${namespace})`;
    });
    writeFileSync(`dist/${nameOf(name)}`, hoisted.join('') + markPluginImport(code));
  }
}

writeCommonJs();
writeStatic();
for (const [name, code] of chunks) writeFileSync(`dist/${name}`, markPluginImport(code));
