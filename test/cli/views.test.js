import { once } from 'node:events';
import { appendFileSync, existsSync, readdirSync, readFileSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { bykey, folderWith, start } from './command.js';

const SQL = 'SELECT k, SUM(x) AS x FROM logs GROUP BY k ORDER BY k';
const FOLLOW = ['--every', '20ms', '--format', 'jsonl', 'SELECT SUM(x) AS x FROM stdin'];

describe('--state', () => {
  const ARGS = ['--state', 'totals.bykey', '-t', 'logs=*.csv*', SQL];

  test('adds each file once', async () => {
    const cwd = folderWith({ '1.csv': 'k,x\na,1\n' });
    const answer = async () => (await bykey(ARGS, { cwd })).stdout;
    expect([await answer(), await answer()]).toEqual(['k,x\na,1\n', 'k,x\na,1\n']);
    writeFileSync(join(cwd, '2.csv.gz'), gzipSync('k,x\na,2\nb,4\n'));
    utimesSync(join(cwd, '1.csv'), 1, 1);
    expect([await answer(), await answer()]).toEqual(['k,x\na,3\nb,4\n', 'k,x\na,3\nb,4\n']);
    expect(readdirSync(cwd).sort()).toEqual(['1.csv', '2.csv.gz', 'totals.bykey']);
  });

  test('stays as it was after a changed file, a bad one, or another query', async () => {
    const cwd = folderWith({ '1.csv': 'k,x\na,1\n' });
    await bykey(ARGS, { cwd });
    const before = readFileSync(join(cwd, 'totals.bykey'));
    const refusal = async (args) => {
      const { status, stderr } = await bykey(args, { cwd });
      expect([status, readFileSync(join(cwd, 'totals.bykey'))]).toEqual([1, before]);
      return stderr;
    };
    expect(await refusal(ARGS.with(-1, SQL.replace('SUM', 'AVG')))).toMatch(/totals\.bykey.*another query/);
    writeFileSync(join(cwd, '2.csv'), 'k,x\na,1\nb,2,3\n');
    expect(await refusal(ARGS)).toMatch(/2\.csv/);
    appendFileSync(join(cwd, '1.csv'), 'a,1\n');
    expect(await refusal(ARGS)).toMatch(/1\.csv.* has changed/);
  });

  test('refuses a second process, and outlasts a kill', async () => {
    const cwd = folderWith();
    const args = ['--state', 's.bykey', ...FOLLOW];
    const { child, ended } = start(args, { cwd });
    child.stdin.write('{"x":1}\n');
    await expect.poll(() => existsSync(join(cwd, 's.bykey')), { timeout: 20_000 }).toBe(true);
    expect((await bykey(args, { cwd, input: '{"x":10}\n' })).stderr).toMatch(/Another process/);
    child.kill('SIGKILL');
    await ended;
    expect((await bykey(args, { cwd, input: '{"x":100}\n' })).stdout).toBe('{"x":101}\n');
  });
});

describe('--every', () => {
  test.for([
    ['JSON Lines', ['{"x":1}\n{"x"', ':2}\n', '{"x":4}']],
    ['CSV', ['note,x\n,1\n"two\n', 'lines",2\n', ',4']],
  ])('prints each refresh of %s in a pipe', async ([, pieces]) => {
    const { child, ended } = start(FOLLOW);
    const lines = createInterface({ input: child.stdout });
    const shown = [];
    for (const [i, piece] of pieces.entries()) {
      child.stdin[i === pieces.length - 1 ? 'end' : 'write'](piece);
      shown.push(...(await once(lines, 'line')));
    }
    expect(shown).toEqual(['{"x":1}', '{"x":3}', '{"x":7}']);
    expect(await ended).toEqual({ status: 0, stderr: '' });
  });

  test('needs a time and standard input', async () => {
    expect((await bykey(FOLLOW.with(1, 'often'))).stderr).toMatch(/such as 2s/);
    const cwd = folderWith({ '1.csv': 'k,x\na,1\n' });
    expect((await bykey(['--every', '1s', '-t', 'logs=1.csv', SQL], { cwd })).stderr).toMatch(/FROM stdin/);
  });
});
