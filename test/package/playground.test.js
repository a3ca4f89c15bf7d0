import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createWriteStream, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { file, query, write } from 'bykey';
import { afterAll, afterEach, beforeAll, expect, test } from 'vitest';
import { python } from '../../scripts/python.js';
import { launchChromium } from './chromium.js';

const PATIENCE = { timeout: 30_000 };
const folder = mkdtempSync(join(tmpdir(), 'bykey-playground-'));
let server;
let browser;
let page;
const mishaps = [];

beforeAll(async () => {
  server = spawn(process.execPath, ['scripts/playground.js'], {
    env: { ...process.env, PORT: '0' },
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const [url] = /http\S+/.exec((await once(server.stdout, 'data')).join());
  browser = await launchChromium();
  page = await browser.newPage({ viewport: { width: 1440, height: 900 } });
  page.on('pageerror', ({ message }) => mishaps.push(message));
  page.on(
    'request',
    (request) =>
      request
        .url()
        .replace(/^blob:/, '')
        .startsWith(url) || mishaps.push(request.url()),
  );
  await page.goto(url);
  await settled();
});

// No script fails, and nothing is asked of another site.
afterEach(() => expect(mishaps.splice(0)).toEqual([]));

afterAll(async () => {
  await browser?.close();
  server?.kill();
  rmSync(folder, { recursive: true });
});

const status = () => page.innerText('#status');
const settled = () => page.locator('#status', { hasText: / in |Failed|Cancelled/ }).waitFor(PATIENCE);
const rows = async () =>
  (await page.locator('tbody [aria-rowindex]').allInnerTexts()).map((row) => row.split('\t').slice(1).join('|'));

async function ask(sql) {
  await page.fill('.cm-content', sql);
  await page.keyboard.press('Control+Enter');
  await settled();
  return rows();
}

async function download(format) {
  await page.selectOption('#format', format);
  const [saved] = await Promise.all([page.waitForEvent('download'), page.click('#download')]);
  await saved.saveAs(join(folder, saved.suggestedFilename()));
  return join(folder, saved.suggestedFilename());
}

test('it opens on the sample, and draws the shuffle beside that of groupByKey', async () => {
  expect((await rows())[0]).toBe('East|73|7,505.90');
  expect(await page.innerText('#tables')).toMatch(/region\s+text\s+West · South/);
  await page.getByRole('switch').press('Space');
  await settled();
  expect(await page.locator('.shuffle').evaluateAll((all) => all.map(({ ariaLabel }) => ariaLabel))).toEqual([
    '300 rows in 4 partitions, each combined first; 16 records shuffled; merged into 4 groups',
    '300 rows in 4 partitions, not combined; 300 records shuffled; gathered into 4 groups',
  ]);
  expect(await page.innerText('#verdict')).toContain('300 against 16');
});

test('every example runs, and fits a narrow screen', async () => {
  await page.setViewportSize({ width: 360, height: 700 });
  for (let index = 1; index < (await page.locator('#examples option').count()); index++) {
    await page.selectOption('#examples', { index });
    await settled();
    expect(await page.innerText('#messages')).toBe('');
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
  }
  await page.setViewportSize({ width: 1440, height: 900 });
  await page.getByRole('switch').uncheck();
  await settled();
});

test('it follows dark mode', async () => {
  const red = () => page.evaluate(() => Number(/\d+/.exec(getComputedStyle(document.body).backgroundColor)));
  expect(await red()).toBeGreaterThan(200);
  await page.emulateMedia({ colorScheme: 'dark' });
  expect(await red()).toBeLessThan(50);
});

test('the editor colours, completes and underlines, and Tab leaves it', async () => {
  await page.fill('.cm-content', 'SELECT amont FROM sales GROUP BY ');
  expect(await page.locator('.sql-keyword').allInnerTexts()).toEqual(['SELECT', 'FROM', 'GROUP', 'BY']);
  await page.keyboard.type('reg');
  await page.getByRole('option', { name: 'region', exact: true }).click();
  await expect.poll(() => page.locator('.cm-lintRange-error').allInnerTexts(), PATIENCE).toEqual(['amont']);
  await page.keyboard.press('Tab');
  await page.keyboard.press('Enter');
  await settled();
  expect(await page.innerText('#messages')).toContain('Did you mean "amount"?');
  expect(await rows()).toEqual([]);
});

test('several files of every kind are added at once, and a bad one is reported', async () => {
  const sales = { sales: file('examples/sales.csv') };
  const paths = ['a.jsonl', 'b.xlsx', 'c.arrow', 'd.parquet', 'e.csv.gz', 'bad.parquet'].map((name) =>
    join(folder, name),
  );
  for (const path of paths.slice(0, 3)) await write('SELECT * FROM sales', sales, createWriteStream(path));
  python(
    "import sys, pyarrow.csv as c, pyarrow.parquet as p; p.write_table(c.read_csv('examples/sales.csv'), sys.argv[1], compression='zstd')",
    paths[3],
  );
  writeFileSync(paths[4], gzipSync(readFileSync('examples/sales.csv')));
  writeFileSync(paths[5], 'PAR1 and no more');
  await page.setInputFiles('#files', paths);
  await settled();
  expect(await page.locator('#messages p').allInnerTexts()).toEqual([expect.stringContaining('bad.parquet')]);
  const sums = [...'abcde'].map((name) => `SELECT SUM(units) FROM ${name}`);
  expect(await ask(sums.join(' UNION ALL '))).toEqual(Array(5).fill('1,798'));
});

test('a dropped file stays text, in the list, the grid, the plan and the chart', async () => {
  const dataTransfer = await page.evaluateHandle(() => {
    const dropped = new DataTransfer();
    dropped.items.add(new File(['<i>k</i>,v\n<i>a</i>,1\n<i>a</i>,2\nb,-4\n'], 'marked.csv'));
    return dropped;
  });
  await page.dispatchEvent('.cm-content', 'drop', { dataTransfer });
  await settled();
  expect(await rows()).toEqual(['<i>a</i>|2|1.5', 'b|1|-4.0']);
  await page.getByLabel('Chart').check();
  await expect.poll(() => page.locator('[aria-label=bar] rect').count(), PATIENCE).toBe(2);
  expect(await page.locator('i').count()).toBe(0);
  await ask("SELECT region, DATE_TRUNC('month', date), SUM(amount) FROM sales GROUP BY ALL");
  expect(await page.locator('[aria-label=line] > path').count()).toBe(4);
  await page.getByRole('radio', { name: 'Table' }).check();
});

test('the option that an error names can be given to its file', async () => {
  await page.setInputFiles('#files', {
    name: 'old.csv',
    mimeType: 'text/csv',
    buffer: Buffer.from('k,v\ncafé,1\n', 'latin1'),
  });
  await settled();
  expect(await page.innerText('#messages')).toContain('(--encoding)');
  await page.getByLabel('Options for old').fill('--encoding windows-1252');
  await page.keyboard.press('Enter');
  await settled();
  expect(await page.innerText('#messages')).toBe('');
  expect(await rows()).toEqual(['café|1|1']);
});

test('the grid scrolls through 100,000 rows by keyboard, and a download has them all', async () => {
  expect((await ask('SELECT n AS id, n / 4 AS part FROM RANGE(100000) t(n)')).length).toBeLessThan(100);
  await page.locator('.grid').press('End');
  await expect.poll(async () => (await rows()).at(-1), PATIENCE).toBe('99999|24,999.75');
  for (const format of ['csv', 'parquet']) {
    const [totals] = await query('SELECT COUNT(*) AS n, MAX(part) AS most FROM t', { t: file(await download(format)) });
    expect(totals).toEqual({ n: 100_000, most: 24_999.75 });
  }
});

test('a long query shows progress, can be cancelled, and leaves the page working', async () => {
  await page.fill(
    '.cm-content',
    'SELECT SUM(a.units * b.units * c.units * d.units * e.units) FROM sales a, sales b, sales c, sales d, sales e',
  );
  await page.click('#run');
  await expect.poll(status, PATIENCE).toMatch(/rows? read|Failed/);
  expect(await page.innerText('#messages')).toBe('');
  await page.click('#cancel');
  await expect.poll(status).toBe('Cancelled');
  expect(await ask('SELECT COUNT(*) FROM sales')).toEqual(['300']);
});
