import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { gzipSync } from 'node:zlib';
import { build } from 'esbuild';
import { parquetWriteBuffer } from 'hyparquet-writer';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { launchChromium } from './chromium.js';

const PAGE = `<meta http-equiv="Content-Security-Policy" content="default-src 'self'"><script type="module" src="stdin.js"></script>`;

let browser;
let page;
const loaded = [];

// The built package, bundled into a page whose policy forbids both eval and WebAssembly.
beforeAll(async () => {
  const { outputFiles } = await build({
    stdin: { contents: "import { file, query } from 'bykey'; globalThis.bykey = { file, query };", resolveDir: '.' },
    bundle: true,
    splitting: true,
    minify: true,
    write: false,
    format: 'esm',
    outdir: 'unwritten',
  });
  browser = await launchChromium();
  page = await browser.newPage();
  await page.route('**', (route) => {
    const script = outputFiles.find(({ path }) => basename(path) === basename(route.request().url()));
    if (script) loaded.push(script.text);
    return route.fulfill({ contentType: script ? 'text/javascript' : 'text/html', body: script?.text ?? PAGE });
  });
  await page.addInitScript(() => {
    globalThis.refused = [];
    document.addEventListener('securitypolicyviolation', ({ blockedURI }) => globalThis.refused.push(blockedURI));
  });
  await page.goto('http://localhost/');
});

afterAll(() => browser?.close());

const refused = () => page.evaluate(() => globalThis.refused);

function queryFile(sql, name, content) {
  return page.evaluate(
    ([sql, name, base64]) => {
      const bytes = Uint8Array.from(atob(base64), (character) => character.charCodeAt(0));
      return globalThis.bykey.query(sql, { t: globalThis.bykey.file(new File([bytes], name)) });
    },
    [sql, name, Buffer.from(content).toString('base64')],
  );
}

test('an array is aggregated where eval is forbidden', async () => {
  const t = [
    { fruit: 'apple', kg: 3 },
    { fruit: 'pear', kg: 2 },
    { fruit: 'apple', kg: 4.5 },
  ];
  const rows = await page.evaluate(
    (t) => globalThis.bykey.query('SELECT fruit, SUM(kg) AS kg FROM t GROUP BY 1 ORDER BY 1', { t }),
    t,
  );
  expect(rows).toEqual([
    { fruit: 'apple', kg: 7.5 },
    { fruit: 'pear', kg: 2 },
  ]);
  await expect.poll(refused).toContain('eval');
});

test('a CSV File is aggregated where WebAssembly is forbidden', async () => {
  const kilobytes = () => loaded.reduce((sum, text) => sum + gzipSync(text).length / 1000, 0).toFixed(0);
  const forArrays = kilobytes();
  const late = `k,v\n${'"a",1\n'.repeat(200_000)}b,2.5\n`;
  expect(await queryFile('SELECT k, SUM(v) AS s FROM t GROUP BY k ORDER BY k', 'late.csv', late)).toEqual([
    { k: 'a', s: 200_000 },
    { k: 'b', s: 2.5 },
  ]);
  await expect.poll(refused).toContain('wasm-eval');
  console.log(`Minified and gzipped: ${forArrays} KB loaded for arrays, ${kilobytes()} KB with CSV.`);
});

test.each([
  ['sales.csv.gz', () => gzipSync(readFileSync('examples/sales.csv')), 300],
  ['rows.jsonl', () => '{"k":"a"}\n{"k":"b"}\n', 2],
  ['rows.parquet', () => parquetWriteBuffer({ columnData: [{ name: 'k', data: ['a', 'b', 'a'] }] }), 3],
])('%s is read', async (name, content, n) => {
  expect(await queryFile('SELECT COUNT(*) AS n FROM t', name, content())).toEqual([{ n }]);
});

test('a query over arrays brings no reader and no writer into a bundle', async () => {
  const { outputFiles } = await build({
    stdin: { contents: "export { query } from 'bykey'", resolveDir: '.' },
    bundle: true,
    minify: true,
    write: false,
    format: 'esm',
  });
  expect(/PAR1|sheetData|ARROW1/.exec(outputFiles[0].text)?.[0]).toBeUndefined();
  console.log(
    `Minified and gzipped, for a query over arrays: ${(gzipSync(outputFiles[0].contents).length / 1000).toFixed(0)} KB.`,
  );
});

test('it bundles into one file with no configuration', async () => {
  const { outputFiles, warnings } = await build({
    stdin: { contents: "export * from 'bykey'", resolveDir: '.' },
    bundle: true,
    minify: true,
    write: false,
    format: 'esm',
  });
  expect(warnings).toEqual([]);
  console.log(
    `Minified and gzipped in one file, with every format and codec: ${(gzipSync(outputFiles[0].contents).length / 1000).toFixed(0)} KB.`,
  );
});
