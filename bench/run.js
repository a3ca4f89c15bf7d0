// npm run bench -- [case …] [--rows N] [--runs N] [--threads N] [--only PATTERN]
import { execFileSync, spawnSync } from 'node:child_process';
import { availableParallelism, cpus } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { root } from '../scripts/set-up.js';
import { CASES } from './cases.js';
import { folder } from './data.js';

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    rows: { type: 'string', default: '1e7' },
    runs: { type: 'string', default: '5' },
    only: { type: 'string', default: '' },
    threads: { type: 'string', default: String(availableParallelism()) },
  },
});
const [size, runs, threads] = [values.rows, values.runs, values.threads].map(Number);
const peers = join(folder, 'peers');

const median = (numbers) => numbers.toSorted((a, b) => a - b)[numbers.length >> 1];
const labelOf = ({ label, engine }) => label ?? engine;
const duration = (ms) => (ms < 1 ? `${(ms * 1000).toFixed(0)} µs` : `${ms.toFixed(ms < 100 ? 1 : 0)} ms`);

/** Polars is a large native package, so it is installed beside the data, and left out where it does not install. */
function isAvailable({ engine }) {
  const installed = () => spawnSync(process.execPath, ['-r', 'nodejs-polars', '-e', ''], { cwd: peers }).status === 0;
  if (engine !== 'polars' || installed()) return true;
  // Its binary says that it needs Node 22, so on Node 20 npm would skip it unless it is named.
  const binary = `nodejs-polars-${process.platform}-${process.arch}${process.platform === 'linux' ? '-gnu' : ''}`;
  const packages = ['nodejs-polars@0.26.1', `${binary}@0.26.1`];
  spawnSync('npm', ['install', '--prefix', peers, '--ignore-scripts', ...packages], { stdio: 'ignore' });
  if (!installed()) console.log('nodejs-polars did not install, and is left out.');
  return installed();
}

function node(args) {
  const start = performance.now();
  const { status, stdout, stderr } = spawnSync(process.execPath, args, { cwd: root, encoding: 'utf8' });
  if (status !== 0) throw new Error(`node ${args.join(' ')} failed:\n${stderr}`);
  return { ms: performance.now() - start, output: JSON.parse(stdout) };
}

/** A child's peak memory starts at its parent's, so data is made in a process of its own and this one stays small. */
function dataFile(name, rows) {
  return execFileSync(process.execPath, ['bench/generate.js', name, rows], {
    cwd: root,
    encoding: 'utf8',
    stdio: ['ignore', 'pipe', 'inherit'],
  });
}

/** Runs one process, and gives a sample for each query. */
function measure({ mode, data, rows, scale, calls }, { engine, options, command, times = 1 }, queries) {
  const count = times * (rows ?? Math.round(scale * size));
  const path = data.includes('.') ? dataFile(data, count) : undefined;
  if (command) {
    const [[name, sql]] = Object.entries(queries);
    const { ms, output } = node(['dist/cli.js', '--table', `t=${path}`, '--format', 'json', sql]);
    return [{ name, ms, answer: [1, ...Object.values(output[0]).flatMap((value) => [value, value ** 2])] }];
  }
  const job = { engine, mode, queries, calls, data, path, rows: count, threads, options, peers };
  const { ms, output } = node(['bench/contender.js', JSON.stringify(job)]);
  return Object.entries(output.results).map(([name, result]) => ({
    name,
    ms,
    megabytes: output.megabytes,
    times,
    ...result,
  }));
}

function checkAnswers(title, samples) {
  const [first, ...others] = samples.filter(({ answer, times = 1 }) => answer && times === 1);
  const near = (a, b) => Math.abs(a - b) <= 1e-9 * Math.abs(a);
  for (const other of others) {
    if (other.answer.length === first.answer.length && other.answer.every((value, i) => near(value, first.answer[i])))
      continue;
    throw new Error(`${title}: ${first.label} answers ${first.answer}, and ${other.label} ${other.answer}`);
  }
}

function runCase(title, all) {
  if (all.script) {
    const job = JSON.stringify({ scale: size / all.rowsPerScale, runs, threads, only: values.only });
    execFileSync(process.execPath, [all.script, job], { cwd: root, stdio: 'inherit' });
    return;
  }
  const bench = {
    ...all,
    queries: Object.fromEntries(Object.entries(all.queries).filter(([name]) => name.match(values.only))),
  };
  const contenders = bench.contenders.filter(isAvailable);
  const jobs =
    bench.mode === 'warm' ? [bench.queries] : Object.entries(bench.queries).map(([name, sql]) => ({ [name]: sql }));
  const samples = [];
  for (const queries of jobs) {
    for (let run = 0; run < runs; run++) {
      for (const contender of contenders) {
        const input = bench.inputs?.[Object.keys(queries)[0]];
        for (const sample of measure({ ...bench, ...input }, contender, queries))
          samples.push({ ...sample, label: labelOf(contender) });
      }
      for (const query of Object.keys(queries))
        checkAnswers(
          `${title} ${query}`,
          samples.filter(({ name }) => name === query),
        );
    }
  }
  const ratios = Object.keys(bench.queries).map((query) => {
    const figures = contenders.map((contender) => {
      const own = samples.filter(({ name, label }) => name === query && label === labelOf(contender));
      return {
        label: labelOf(contender),
        ms: median(own.map(({ ms }) => ms)),
        megabytes: Math.max(...own.map(({ megabytes }) => megabytes)),
      };
    });
    const cells = figures.map(({ label, ms, megabytes }, i) => {
      const memory = Number.isNaN(megabytes) ? '' : `, ${megabytes.toFixed(0)} MB`;
      return `${label} ${duration(ms)}${memory}${i > 0 ? ` (ratio ${(figures[0].ms / ms).toFixed(2)})` : ''}`;
    });
    console.log(`${title} ${query}: ${cells.join(' | ')}`);
    return figures.map(({ ms }) => figures[0].ms / ms);
  });
  if (ratios.length < 5) return;
  const mean = (i) => Math.exp(ratios.reduce((sum, row) => sum + Math.log(row[i]), 0) / ratios.length);
  console.log(
    `${title} geometric mean: ${contenders
      .map((peer, i) => `${labelOf(peer)} ${mean(i).toFixed(2)}`)
      .slice(1)
      .join(' | ')}`,
  );
}

const unknown = positionals.find((name) => !Object.hasOwn(CASES, name));
if (unknown || ![size, runs, threads].every((number) => number >= 1)) {
  console.error(
    `Usage: npm run bench -- [case …] [--rows N] [--runs N] [--threads N]\nCases: ${Object.keys(CASES).join(', ')}`,
  );
  process.exit(2);
}
console.log(`${cpus()[0].model}, ${threads} threads, Node ${process.version}, ${size} rows, medians of ${runs} runs.`);
console.log("A ratio is the first contender's time over that one's. Memory is the peak of the whole process.");
for (const name of positionals.length > 0 ? positionals : Object.keys(CASES)) runCase(name, CASES[name]);
