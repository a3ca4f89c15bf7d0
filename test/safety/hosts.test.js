import { spawnSync } from 'node:child_process';
import * as fs from 'node:fs';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { FileOutput } from '../../src/cli/file-output';
import { cpuQuota } from '../../src/host/cpu-quota';
import { moduleFlags } from '../../src/host/module-flags';
import { bykey, CLI, folderWith } from '../cli/command.js';
import { range } from '../library/support.js';
import { alone } from './alone.js';

vi.mock('node:fs', async (original) => {
  const real = await original();
  const spied = ['renameSync', 'openSync', 'writeSync'].map((name) => [name, vi.fn(real[name])]);
  return { ...real, ...Object.fromEntries(spied) };
});

const OLD = 'old content\n';
const read = (...path) => fs.readFileSync(join(...path), 'utf8');
const refusal = (code) => Object.assign(new Error(code), { code });

/** Makes a function of `fs` act as another system's does, for one test. */
function pretend(spy, act) {
  const real = spy.getMockImplementation();
  spy.mockImplementation((...args) => act(...args) ?? real(...args));
  onTestFinished(() => spy.mockImplementation(real));
}

describe.skipIf(process.platform === 'win32')('-o', () => {
  const write = (cwd, path, sql = 'SELECT 1 AS a') => bykey([sql, '-o', path], { cwd });

  test('keeps hard links, and leaves them alone after an error', async () => {
    const cwd = folderWith({ 'a.csv': OLD });
    fs.linkSync(join(cwd, 'a.csv'), join(cwd, 'b.csv'));
    await write(cwd, 'a.csv', 'SELECT 1 AS a; SELECT nope');
    expect(read(cwd, 'b.csv')).toBe(OLD);
    await write(cwd, 'a.csv');
    expect([read(cwd, 'b.csv'), fs.readdirSync(cwd)]).toEqual(['a\n1\n', ['a.csv', 'b.csv']]);
  });

  test.runIf(process.getuid?.() === 0)('keeps the owner', async () => {
    const cwd = folderWith({ 'a.csv': OLD });
    fs.chownSync(join(cwd, 'a.csv'), 1234, 5678);
    await write(cwd, 'a.csv');
    expect(fs.statSync(join(cwd, 'a.csv'))).toMatchObject({ uid: 1234, gid: 5678, size: 4 });
  });

  test('writes through a link to a file that does not exist yet', async () => {
    const cwd = folderWith();
    fs.symlinkSync('real.csv', join(cwd, 'link.csv'));
    await write(cwd, 'link.csv');
    expect(read(cwd, 'real.csv')).toBe('a\n1\n');
  });

  test.each(['/dev/stderr 2>>log', '/dev/fd/3 3>>log', '/dev/fd/1 >>log'])('%s adds to the log', (redirection) => {
    const cwd = folderWith({ log: OLD });
    const command = `"$0" "$1" --format csv 'SELECT 1 AS a' -o ${redirection}`;
    spawnSync('sh', ['-c', command, process.execPath, CLI], { cwd });
    expect(read(cwd, 'log')).toBe(`${OLD}a\n1\n`);
  });
});

describe('an output file', () => {
  const LONG = 'longer than the old content\n';
  const mounted = () =>
    pretend(fs.renameSync, () => {
      throw refusal('EBUSY');
    });

  async function session(folder) {
    const output = new FileOutput(join(folder, 'a.csv'));
    try {
      await output.write(LONG);
      output.commit();
      await output.write('half a result');
      output.rollback();
      await output.write('next\n');
      output.commit();
    } finally {
      output.close();
    }
    return [read(folder, 'a.csv'), fs.readdirSync(folder)];
  }

  test('may be mounted, so that nothing can be renamed over it', async () => {
    mounted();
    expect(await session(folderWith({ 'a.csv': OLD }))).toEqual([`${LONG}next\n`, ['a.csv']]);
  });

  test('may lie in a folder that is read-only', async () => {
    const folder = folderWith({ 'a.csv': OLD });
    pretend(fs.openSync, (path) => {
      if (dirname(path) === folder && path.endsWith('.tmp')) throw refusal('EROFS');
    });
    expect(await session(folder)).toEqual([`${LONG}next\n`, ['a.csv']]);
  });

  test('that is copied into keeps its content if the disk is full', async () => {
    const folder = folderWith({ 'a.csv': OLD });
    mounted();
    pretend(fs.writeSync, (descriptor, _bytes, _from, length, position) => {
      const isTarget = fs.fstatSync(descriptor).ino === fs.statSync(join(folder, 'a.csv')).ino;
      if (isTarget && position + length > OLD.length) throw refusal('ENOSPC');
    });
    await expect(session(folder)).rejects.toThrow(/a\.csv/);
    expect([read(folder, 'a.csv'), fs.readdirSync(folder)]).toEqual([OLD, ['a.csv']]);
  });

  test('is never opened for appending, as Windows could not truncate it', async () => {
    fs.openSync.mockClear();
    expect(await session(folderWith())).toEqual([`${LONG}next\n`, ['a.csv']]);
    expect(fs.openSync.mock.calls.map(([, flags]) => flags)).toEqual(['wx+']);
  });
});

describe('a plugin that needs a loader', () => {
  function run(how) {
    const folder = folderWith({
      't.csv': `v\n${range(2000, (i) => i).join('\n')}\n`,
      'plugin.typed': `import { isMainThread } from 'node:worker_threads';
        export const onWorker = (_: number) => Number(!isMainThread);`,
      'hooks.mjs': `import { readFileSync } from 'node:fs';
        export const load = (url, context, next) => url.endsWith('.typed')
          ? { format: 'module', shortCircuit: true, source: readFileSync(new URL(url), 'utf8').replace(': number', '') }
          : next(url, context);`,
      'register.mjs': `import { register } from 'node:module'; register('./hooks.mjs', import.meta.url);`,
    });
    const register = pathToFileURL(join(folder, 'register.mjs')).href;
    const code = `${how === 'flag' ? '' : `await import('${register}');`}
      const { file, query } = await import('bykey');
      const [path, plugin] = process.argv.slice(1);
      const warnings = [];
      const options = { plugins: [plugin], threads: 2, partitions: 8, onWarning: ({ message }) => warnings.push(message) };
      const [row] = await query('SELECT SUM(v) AS s, MAX(onWorker(v)) AS threaded FROM t', { t: file(path) }, options);
      console.log(JSON.stringify({ ...row, warnings }));`;
    return alone(
      how === 'flag' ? ['--import', register] : [],
      code,
      join(folder, 't.csv'),
      join(folder, 'plugin.typed'),
    );
  }

  test('runs on workers, which get --import', () => {
    expect(run('flag')).toEqual({ s: 1_999_000, threaded: 1, warnings: [] });
  });

  test('runs on the calling thread if only that has the loader', () => {
    expect(run('program')).toEqual({ s: 1_999_000, threaded: 0, warnings: [expect.stringContaining('one thread')] });
  });

  test('gets no flag that is not about modules', () => {
    const kept = ['--import', 'tsx', '-r', 'a', '--conditions=dev', '--experimental-strip-types', '--loader', 'b'];
    expect(moduleFlags(['--input-type=module', ...kept, '--max-old-space-size=64', '-e', 'code'])).toEqual(kept);
  });
});

test.each([
  [2, '0::/', { 'cpu.max': '150000 100000\n' }],
  [Infinity, '0::/', { 'cpu.max': 'max 100000\n' }],
  [1, '0::/pods/one', { 'pods/cpu.max': '50000 100000\n', 'pods/one/cpu.max': '400000 100000\n' }],
  [
    3,
    '5:memory:/x\n4:cpu,cpuacct:/docker/x',
    { 'cpu/cpu.cfs_quota_us': '300000\n', 'cpu/cpu.cfs_period_us': '100000\n' },
  ],
  [Infinity, '4:cpu:/', { 'cpu/cpu.cfs_quota_us': '-1\n', 'cpu/cpu.cfs_period_us': '100000\n' }],
  [Infinity, '', {}],
])('a CPU quota of %d cores: %j', (cores, groups, files) => {
  const root = folderWith();
  const all = [
    ['proc/self/cgroup', groups],
    ...Object.entries(files).map(([name, text]) => [`sys/fs/cgroup/${name}`, text]),
  ];
  for (const [name, text] of all) {
    fs.mkdirSync(dirname(join(root, name)), { recursive: true });
    fs.writeFileSync(join(root, name), text);
  }
  expect(cpuQuota(root)).toBe(cores);
});
