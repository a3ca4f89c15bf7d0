import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { launchChromium } from './chromium.js';

/** Vite is the last that cannot build a worker with a dynamic import. */
export const TOOLCHAINS = ['jest@30.5.2', 'webpack@5.114.1', 'vite@7', 'deno@2.9.6', 'bun@1.5.0'];

/** Reads what it has written in each format, each of which is loaded apart. */
const ROUND_TRIP = `async function roundTrip() {
  const totals = [];
  for (const format of ['csv', 'jsonl', 'parquet', 'arrow', 'xlsx']) {
    const chunks = [];
    await write('SELECT * FROM t', { t: { v: [1, 2] } }, new WritableStream({ write: (chunk) => void chunks.push(chunk) }), { format });
    totals.push((await query('SELECT SUM(v) AS n FROM t', { t: file(new Blob(chunks)) }))[0].n);
  }
  return totals.join();
}`;
const TOTALS = '3,3,3,3,3';
const IMPORT = "import { file, query, write } from 'bykey';";

/** `project()` is a folder with bykey and `TOOLCHAINS` installed, whose `main.mjs` prints `printed`. */
export function testToolchains(project, printed) {
  const save = (files) => Object.entries(files).map(([name, text]) => writeFileSync(join(project(), name), text));
  const run = (command, ...args) => {
    const env = {
      ...process.env,
      NODE_ENV: undefined,
      NO_COLOR: '1',
      DENO_NO_UPDATE_CHECK: '1',
      DENO_DIR: join(project(), '.deno'),
      DO_NOT_TRACK: '1',
    };
    const path = command === 'node' ? process.execPath : resolve(project(), 'node_modules/.bin', command);
    const { status, stdout, stderr } = spawnSync(path, args, { cwd: project(), env, encoding: 'utf8' });
    expect(status, stdout + stderr).toBe(0);
    return stdout;
  };

  test('Jest runs it with no set-up, on threads and in every format', () => {
    save({
      'legacy.csv': Buffer.from('k,day\né,2024-03-04\n', 'latin1'),
      'bykey.test.js': `const { BykeyError, file, query, write } = require('bykey');
        ${ROUND_TRIP}
        test('formats', async () => expect(await roundTrip()).toBe('${TOTALS}'), 60000);
        test('values', async () => {
          const t = file('legacy*.csv', { encoding: 'windows-1252' });
          expect(await query('SELECT * FROM t', { t })).toEqual([{ k: 'é', day: new Date('2024-03-04') }]);
          await expect(query('SELECT nope')).rejects.toBeInstanceOf(BykeyError);
        }, 60000);
        test('threads', async () => {
          const line = await new Promise((resolve) => {
            jest.spyOn(console, 'log').mockImplementation((...parts) => resolve(parts.join(' ')));
            require('./main.cjs');
          });
          expect(line).toBe(${JSON.stringify(printed.trim())});
        }, 60000);`,
    });
    run('jest', '--runInBand');
  });

  test('a Node that cannot require an ES module runs it', () => {
    expect(run('node', '--no-experimental-require-module', 'main.cjs')).toBe(printed);
  });

  test.each([
    ['bun', []],
    ['deno', ['run', '--allow-read']],
  ])('%s runs it, on threads and in every format', (runtime, flags) => {
    save({ 'formats.mjs': `${IMPORT} ${ROUND_TRIP} console.log(await roundTrip());` });
    expect(run(runtime, ...flags, 'main.mjs')).toBe(printed);
    expect(run(runtime, ...flags, 'formats.mjs')).toBe(`${TOTALS}\n`);
  });

  test('webpack bundles it with no warning, for the web and for Node', () => {
    save({
      'entry.mjs': `${IMPORT} ${ROUND_TRIP} roundTrip().then(console.log);`,
      'pack.cjs': `const configs = ['web', 'node'].map((target) => ({
          target, mode: 'production', entry: './entry.mjs', output: { path: __dirname + '/' + target },
          optimization: { minimize: false }, performance: false,
        }));
        require('webpack')(configs, (error, stats) => console.log(error ?? stats.toString('errors-warnings').trim()));`,
    });
    expect(run('node', 'pack.cjs')).toMatch(/^(webpack compiled successfully\s+){2}$/);
    expect(run('node', 'node/main.js')).toBe(`${TOTALS}\n`);
  });

  test("Vite builds a worker with no configuration, and gives a page of arrays no file's reader", async () => {
    save({
      'index.html': '<script type="module" src="./page.js"></script>',
      'worker.js': `${IMPORT} ${ROUND_TRIP} roundTrip().catch(String).then((text) => postMessage(text));`,
      'page.js': `import { querySync } from 'bykey';
        new Worker(new URL('./worker.js', import.meta.url), { type: 'module' }).onmessage = ({ data }) => {
          document.body.innerHTML = '<p>' + querySync('SELECT * FROM t', { t: [{ data }] })[0].data;
        };`,
    });
    run('vite', 'build');
    const assets = join(project(), 'dist/assets');
    const script = readFileSync(
      join(
        assets,
        readdirSync(assets).find((name) => name.startsWith('index')),
      ),
    );
    console.log(`Vite's page for a query over arrays: ${(gzipSync(script).length / 1000).toFixed(0)} KB gzipped.`);
    expect(/PAR1|sheetData|ARROW1/.exec(script)?.[0]).toBeUndefined();
    const browser = await launchChromium();
    try {
      const page = await browser.newPage();
      await page.route('**', (route) =>
        route.fulfill({ path: join(project(), 'dist', new URL(route.request().url()).pathname) }),
      );
      await page.goto('http://localhost/index.html');
      expect(await page.innerText('p')).toBe(TOTALS);
    } finally {
      await browser.close();
    }
  });
}
