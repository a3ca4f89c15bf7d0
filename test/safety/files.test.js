import { spawnSync } from 'node:child_process';
import { appendFileSync, chmodSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { file, query, stream } from 'bykey';
import { describe, expect, test } from 'vitest';
import { CLI } from '../cli/command.js';
import { collect, failure, scratchFolder } from '../library/support.js';

const folder = scratchFolder();

describe('a glob', () => {
  const root = join(folder.path, 'm (1)');
  for (const [year, v] of Object.entries({ 2023: 1, 2024: 10, 2025: 100 })) {
    mkdirSync(join(root, year, 'inner'), { recursive: true });
    writeFileSync(join(root, year, 'a.csv'), `v\n${v}\n`);
  }
  const sum = (pattern, from) => {
    const args = [CLI, '--format', 'csv', `SELECT SUM(v) AS s FROM '${pattern}'`];
    const { stdout, stderr } = spawnSync(process.execPath, args, { cwd: join(root, from), encoding: 'utf8' });
    return stderr || Number(stdout.split('\n')[1]);
  };

  test.each([
    ['../*/a.csv', '2024'],
    ['../../**/*.csv', '2024/inner'],
    ['../{2023,2024,2025}/a.csv', '2024'],
    ['{../2023,.,../2025,../2023}/a.csv', '2024'],
    ['{a.csv,../202[35]/a.csv}', '2024'],
    [`${root}/*/a.csv`, '2024'],
    [`${root}/**/a.csv`, '2024/inner'],
  ])('%s from %s loses no file', (pattern, from) => {
    expect(sum(pattern, from)).toBe(111);
  });

  test('takes ! and | as they are, and follows links', async () => {
    for (const name of ['!a.csv', 'b|c.csv', 'c.csv']) folder.write(name, 'v\n1\n');
    symlinkSync(join(root, '2025'), join(folder.path, 'latest'), 'junction');
    const count = async (pattern) => (await query(`SELECT v FROM '${pattern}'`, {}, { files: folder.path })).length;
    expect([await count('!*.csv'), await count('b|c*.csv'), await count('l*/a.csv')]).toEqual([1, 1, 1]);
  });

  test('stays inside the folder of the files option', async () => {
    for (const pattern of ['../*/a.csv', '{.,../2023}/a.csv', `${root}/**/a.csv`]) {
      const error = await failure(query(`SELECT * FROM '${pattern}'`, {}, { files: join(root, '2024') }));
      expect(error.message).toContain('leads outside');
    }
  });
});

describe('a file that changes during a query', () => {
  const ROWS = 400_000;
  const lines = (digit, rows = ROWS) => `v\n${`${digit}-some-text\n`.repeat(rows)}`;
  async function readWhile(change) {
    const path = folder.write('changing.csv', lines(1));
    const rows = stream('SELECT v FROM t', { t: file(path) });
    await rows.next();
    change(path);
    return 1 + (await collect(rows)).length;
  }
  const oneEdit = (path) => writeFileSync(path, readFileSync(path).fill('2', 2 + 12 * 300_001, 3 + 12 * 300_001));

  test.each([
    ['at the same size', (path) => writeFileSync(path, lines(2))],
    ['larger', (path) => writeFileSync(path, lines(2, ROWS + 10))],
    ['with no truncation', (path) => writeFileSync(path, lines(2), { flag: 'r+' })],
    ['in one byte', oneEdit],
  ])('is an error if it is rewritten %s', async (_, change) => {
    const error = await failure(readWhile(change));
    expect(error).toMatchObject({ code: 'input', message: expect.stringContaining('was rewritten') });
  });

  test('is an error on threads too', async () => {
    const path = folder.write('threads.csv', lines(1));
    const options = { threads: 2, partitions: 8, onProgress: () => writeFileSync(path, lines(2), { flag: 'r+' }) };
    const error = await failure(query('SELECT v, COUNT(*) FROM t GROUP BY v', { t: file(path) }, options));
    expect(error.message).toContain('was rewritten');
  });

  test('may grow, or have its permissions changed', async () => {
    expect(await readWhile((path) => appendFileSync(path, 'more\n'))).toBe(ROWS);
    expect(await readWhile((path) => chmodSync(path, 0o600))).toBe(ROWS);
  });
});
