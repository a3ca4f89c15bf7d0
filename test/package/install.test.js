import { execFileSync, spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, readdirSync, readFileSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { build } from 'esbuild';
import { beforeAll, describe, expect, test } from 'vitest';
import { range, scratchFolder } from '../library/support.js';
import { TOOLCHAINS, testToolchains } from './toolchains.js';

const folder = scratchFolder();
const tool = (name) => resolve('node_modules/.bin', name);
const run = (command, args, cwd) =>
  execFileSync(command, args, { cwd, encoding: 'utf8', stdio: ['ignore', 'pipe', 'inherit'] });
const data = folder.write('t.csv', `key,v\n${range(4000, (i) => `k${i % 2},${i}\n`).join('')}`);

const SQL = 'SELECT key, SUM(v) AS total FROM t GROUP BY key ORDER BY key';
const ANSWER = '[{"key":"k0","total":3998000},{"key":"k1","total":4000000}]';

/** Prints the answer, and then the number of threads that the scan used. */
const program = (imports, path = data) => `${imports}
  const args = [${JSON.stringify(SQL)}, { t: file(${JSON.stringify(path)}) }];
  query(...args, { threads: 2, partitions: 4 }).then(async (rows) => {
    const { root } = await explain(...args, { threads: 2, partitions: 4, analyze: true });
    console.log(JSON.stringify(rows), root.inputs[0].inputs[0].threads, parallelize([1, 2]).count(), typeof spark);
  });`;
const IMPORTS = `import { explain, file, query } from 'bykey';
  import { parallelize } from 'bykey/rdd';
  import { spark } from 'bykey/spark';`;
const REQUIRES = IMPORTS.replace(/import (.*) from (.*);/g, 'const $1 = require($2);');

function project(name, ...packages) {
  const path = join(folder.path, name);
  mkdirSync(path);
  writeFileSync(join(path, 'package.json'), '{ "private": true }');
  writeFileSync(join(path, 'main.mjs'), program(IMPORTS));
  writeFileSync(join(path, 'main.cjs'), program(REQUIRES));
  run('npm', ['install', '--no-audit', '--no-fund', '--loglevel=error', ...packages], path);
  return path;
}

const projects = {};
let tarball;
let node24;

beforeAll(() => {
  // A repository of the files as they are now, so that uncommitted work is tested and dist/ here is left alone.
  const repository = join(folder.path, 'repository');
  for (const path of run('git', ['ls-files', '-z', '--cached', '--others', '--exclude-standard']).split('\0')) {
    if (path && statSync(path, { throwIfNoEntry: false })) cpSync(path, join(repository, path));
  }
  for (const args of [
    ['init', '-q'],
    ['add', '-A'],
    ['-c', 'user.name=test', '-c', 'user.email=test@example.com', 'commit', '-qm', 'Test'],
  ]) {
    run('git', args, repository);
  }
  projects['a git URL'] = project('from-git', `git+file://${repository}`);
  symlinkSync(resolve('node_modules'), join(repository, 'node_modules'));
  run('npm', ['pack', '--loglevel=error', '--pack-destination', folder.path], repository);
  tarball = join(
    folder.path,
    readdirSync(folder.path).find((name) => name.endsWith('.tgz')),
  );
  projects['the tarball'] = project('from-tarball', tarball);
  projects.toolchains = project('toolchains', tarball, ...TOOLCHAINS);
  const binary = `node-${process.platform}-${process.arch}`;
  node24 = join(project('node-24', `${binary}@24`), 'node_modules', binary, 'bin/node');
}, 900_000);

describe.each(['the tarball', 'a git URL'])('installed from %s', (source) => {
  test.each(['main.mjs', 'main.cjs'])('%s runs on threads, on this Node and on Node 24', (main) => {
    expect(run(node24, ['--version'])).toMatch(/^v24\./);
    for (const node of [process.execPath, node24])
      expect(run(node, [main], projects[source])).toBe(`${ANSWER} 2 2 function\n`);
  });

  test('the command runs on threads', () => {
    const bykey = (sql) =>
      run(join(projects[source], 'node_modules/.bin/bykey'), ['-t', `t=${data}`, '--threads=2', '--partitions=4', sql]);
    expect(bykey(SQL)).toBe('key,total\nk0,3998000\nk1,4000000\n');
    expect(bykey(`EXPLAIN ANALYZE ${SQL}`)).toContain('2 threads');
  });
});

test('the install is under 6 MB, with no native code and no install script', () => {
  const modules = join(projects['the tarball'], 'node_modules');
  const paths = readdirSync(modules, { recursive: true });
  const bytes = paths.reduce((sum, path) => sum + statSync(join(modules, path)).size, 0);
  console.log(`Installed with its dependencies: ${(bytes / 1e6).toFixed(1)} MB.`);
  expect(bytes).toBeLessThan(6e6);
  expect(paths.filter((path) => /\.node$|binding\.gyp$/.test(path))).toEqual([]);
  expect(readFileSync(join(modules, '.package-lock.json'), 'utf8')).not.toContain('hasInstallScript');
});

test('publint and Are The Types Wrong find nothing', () => {
  expect(spawnSync(tool('publint'), ['run', tarball, '--strict'], { encoding: 'utf8' })).toMatchObject({ status: 0 });
  expect(spawnSync(tool('attw'), [tarball, '--profile', 'node16'], { encoding: 'utf8' })).toMatchObject({
    status: 0,
  });
});

function compile(files, ...flags) {
  for (const [name, code] of Object.entries(files)) writeFileSync(join(projects['the tarball'], name), code);
  const args = ['--noEmit', '--strict', '--module', 'nodenext', ...flags, ...Object.keys(files)];
  const { status, stdout } = spawnSync(tool('tsc'), args, { cwd: projects['the tarball'], encoding: 'utf8' });
  expect([stdout, status]).toEqual(['', 0]);
}

test('the types hold for both import and require', () => {
  const typed = readFileSync('test/package/typed.ts', 'utf8');
  compile({ 'typed.mts': typed, 'typed.cts': typed });
});

test('every example in the docs compiles', () => {
  const examples = [
    'README.md',
    ...readdirSync('docs')
      .filter((name) => name.endsWith('.md'))
      .map((name) => `docs/${name}`),
  ].flatMap((page) =>
    Array.from(readFileSync(page, 'utf8').matchAll(/^```[jt]s\b.*\n([\s\S]*?)^```$/gm), ([, code], i) => [
      `${basename(page, '.md')}-${i + 1}.mts`,
      code,
    ]),
  );
  mkdirSync(join(folder.path, 'node_modules'));
  symlinkSync(resolve('node_modules/apache-arrow'), join(folder.path, 'node_modules/apache-arrow'));
  // The examples are JavaScript, so their parameters have no annotations.
  const flags = [
    '--noImplicitAny',
    'false',
    '--skipLibCheck',
    '--types',
    'node',
    '--typeRoots',
    resolve('node_modules/@types'),
  ];
  compile(Object.fromEntries(examples), ...flags);
});

testToolchains(() => projects.toolchains, `${ANSWER} 2 2 function\n`);

test.each(['esm', 'cjs'])('bundled to one file as %s, it uses one thread and warns once', async (format) => {
  const outfile = join(folder.path, format, `bundle.${format === 'esm' ? 'mjs' : 'cjs'}`);
  // Globs and code pages load libraries of their own. Such a file is not split, so it takes two to want two threads.
  const [header, ...lines] = readFileSync(data, 'utf8').split('\n');
  for (const half of [0, 1]) folder.write(`legacy-${half}.csv`, [header, ...lines.splice(0, 2000)].join('\n'));
  const contents = program(IMPORTS, join(folder.path, 'legacy-*.csv')).replace(
    '.csv")',
    '.csv", { encoding: "windows-1252" })',
  );
  await build({
    stdin: { contents, resolveDir: projects['the tarball'] },
    bundle: true,
    platform: 'node',
    format,
    outfile,
    logLevel: 'error',
  });
  const { stdout, stderr } = spawnSync(process.execPath, [outfile], { encoding: 'utf8' });
  expect(stderr).toMatch(/^bykey is using one thread.*\n$/);
  expect(stdout).toBe(`${ANSWER} 1 2 function\n`);
});
