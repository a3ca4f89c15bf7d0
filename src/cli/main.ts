#!/usr/bin/env node
import { isatty } from 'node:tty';
import { version } from '../../package.json';
import { BykeyError } from '../data/errors';
import { quoteName } from '../parser/suggest';
import { configure } from './configure';
import { FLAGS, parseArguments } from './flags';
import { showError, UsageError } from './messages';
import { readOperands } from './operands';
import { ClosedPipe, standardOutput } from './output';
import { decodeScript, Quit, type Run, runFile, runScript } from './script';
import { Session } from './session';
import { widthOf } from './terminal';

const FAILED = 1;
const WRONG_USAGE = 2;
const SIGNALS = { SIGHUP: 129, SIGINT: 130, SIGTERM: 143 };

/** How long an interrupted query has to end by itself, which lets Spark cancel its job. */
const GRACE_MS = 500;

async function main(words: readonly string[], session: Session, signal: AbortSignal): Promise<void> {
  const args = parseArguments(words, FLAGS);
  if (args.flags.has('version')) return standardOutput.write(`${version}\n`);
  if (args.flags.has('help')) {
    return standardOutput.write((await import('./usage')).usage(Math.min(100, widthOf(process.stdout))));
  }
  const { paths, sql } = readOperands(args.operands);
  const scripts = args.flags.get('file') ?? [];
  const hasStatements = sql !== undefined || scripts.length > 0;
  const isWatched = isatty(0) && isatty(1) && !args.flags.has('output');
  const summarizes = !hasStatements && paths.length > 0 && !isWatched;
  session.hasStdin = (hasStatements || summarizes) && !scripts.includes('-') && !isatty(0);
  session.keepsResults = sql === undefined ? !summarizes : scripts.length > 0 || /\b_\b|\.read/i.test(sql);
  await configure(session, args, paths);
  const workbooks = hasStatements || args.flags.has('sheet') ? [] : paths.filter((path) => /\.xls[xm]$/i.test(path));
  for (const path of workbooks) await (await import('./sheets')).addSheets(session, path, signal);

  const run: Run = { session, signal, reading: [] };
  const [state, every] = (['state', 'every'] as const).map((name) => args.flags.get(name)?.at(-1));
  if (state !== undefined || every !== undefined) {
    return (await import('./views/keep-up')).keepUp(
      session,
      scripts.length > 0 ? undefined : sql,
      { state, every },
      signal,
    );
  }
  try {
    for (const path of scripts) await (path === '-' ? runStandardInput(run) : runFile(run, path));
    if (sql !== undefined) await runScript(run, sql);
    else if (summarizes) await runScript(run, summaryOf(session.names));
    else if (scripts.length === 0 && isatty(0)) await (await import('./repl/repl')).repl(session, version);
    else if (scripts.length === 0) await runStandardInput(run);
  } catch (error) {
    if (!(error instanceof Quit)) throw error;
  }
  signal.throwIfAborted();
  session.output.commit();
}

/** Several tables make one result, with a column that says which each row is about. */
function summaryOf(tables: readonly string[]): string {
  if (tables.length === 0) throw new BykeyError('input', 'Every sheet is blank, so there is nothing to summarize.');
  if (tables.length === 1) return `SUMMARIZE ${quoteName(tables[0])}`;
  const part = (name: string): string =>
    `SELECT '${name.replaceAll("'", "''")}' AS table_name, * FROM (SUMMARIZE ${quoteName(name)})`;
  return tables.map(part).join(' UNION ALL ');
}

async function runStandardInput(run: Run): Promise<void> {
  const bytes = Buffer.concat(await process.stdin.toArray({ signal: run.signal }));
  await runScript(run, decodeScript(bytes, 'standard input'), 'standard input');
}

function statusOf(error: unknown): number {
  if (error instanceof ClosedPipe) return 0;
  showError(error);
  if (!(error instanceof UsageError)) return FAILED;
  process.stderr.write('Run bykey --help for examples and options.\n');
  return WRONG_USAGE;
}

async function start(): Promise<void> {
  const session = new Session();
  const interrupt = new AbortController();
  for (const [name, status] of Object.entries(SIGNALS)) {
    process.on(name, () => {
      if (name === 'SIGINT' && session.interactive) return;
      interrupt.abort(status);
      setTimeout(() => process.exit(status), GRACE_MS);
    });
  }
  // A failed write is reported to its callback. Without a listener it would end the process too.
  for (const stream of [process.stdout, process.stderr]) stream.on('error', () => {});

  const { signal } = interrupt;
  const status = await main(process.argv.slice(2), session, signal).then(
    () => 0,
    (error: unknown) => (signal.aborted ? Number(signal.reason) : statusOf(error)),
  );
  await session.options.engine?.close().catch(showError);
  // Standard input or a plugin's timer must not keep the process alive.
  process.stderr.write('', () => process.exit(status));
}

void start();
