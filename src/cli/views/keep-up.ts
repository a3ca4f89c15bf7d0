import { existsSync, readFileSync, realpathSync, statSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import type { Batch } from '../../data/batch';
import { withCaret } from '../../data/caret';
import { BykeyError, quoted } from '../../data/errors';
import { drain, immediately } from '../../data/flow';
import { parseInterval } from '../../data/intervals';
import { foldName } from '../../data/names';
import { MICROS_PER_DAY } from '../../data/time';
import { zoneOption } from '../../data/zones';
import { fileError } from '../../host/file-error';
import { nodeHost } from '../../host/host';
import { columnInfos } from '../../library/loaded-table';
import { namedFile } from '../../library/named-files';
import { cellsOf } from '../../library/results/rows';
import { Session as LibrarySession } from '../../library/session';
import { ViewCalls } from '../../library/view/materialize';
import { encodeBinary } from '../../library/write';
import { parse } from '../../parser/parse';
import type { Field } from '../../planner/plan';
import { tablesNamed } from '../../planner/tables';
import { FileSource } from '../../sources/files/file';
import { isBinary } from '../../writers/formats';
import { isDisplay } from '../formats/index';
import { shownColumns } from '../formats/roles';
import { showNote, showWarning, UsageError } from '../messages';
import { ClosedPipe } from '../output';
import type { Answer } from '../result-text';
import { resultText } from '../result-text';
import type { Session } from '../session';
import { LineFeed } from './line-feed';
import { newFiles } from './new-files';
import { lockState, replaceState } from './state-lock';

/** So much of standard input is added without waiting for the next refresh. */
const MOST_WAITING_BYTES = 4 << 20;
const CLEAR_SCREEN = '\x1b[H\x1b[2J';
const STDIN = 'stdin';

/** Runs one query under --state or --every. */
export async function keepUp(
  session: Session,
  sql: string | undefined,
  flags: { state?: string; every?: string },
  signal: AbortSignal,
): Promise<void> {
  if (sql === undefined) throw new UsageError('--state and --every need one query, as an argument.');
  const every = flags.every === undefined ? undefined : millisecondsOf(flags.every);

  const { fileOptions, options } = session;
  const warned = new Set<string>();
  const onWarning = ({ message }: { message: string }): void => {
    if (!warned.has(message)) showWarning(message);
    warned.add(message);
  };
  const own = new LibrarySession(nodeHost, { ...options, signal, onWarning }, { fileOptions, network: true });
  const { key, table } = growingTable(session, own, sql);
  const isStream = table.source === process.stdin;
  if (every && !isStream)
    throw new UsageError('--every follows standard input. Pipe the rows in, and write FROM stdin.');
  session.checkOutput();
  const state = flags.state === undefined ? undefined : realPathOf(flags.state);
  if (state) lockState(state);
  const view = await ViewCalls.open(own, sql, session.queryTables(), key);
  const save = async (): Promise<void> => {
    if (state)
      replaceState(
        state,
        await view.run((kept, call) => kept.save(call)),
        statSync(state, { throwIfNoEntry: false })?.mode,
      );
  };
  try {
    if (state && existsSync(state)) await load(view, state, flags.state ?? state);
    if (every)
      return await follow(view, new LineFeed(table.options), every, () => show(session, view, true).then(save), signal);
    const added =
      isStream || !state
        ? { table, files: [] }
        : await newFiles(table, state, await view.run((kept) => immediately(kept.files)));
    if (added.table) await view.run((kept, call) => kept.add(added.table, call, added.files), {});
    if ('checkUnchanged' in added) added.checkUnchanged();
    // A reader that leaves early is no reason to count the same files again.
    await show(session, view, false).catch((error) =>
      error instanceof ClosedPipe ? undefined : Promise.reject(error),
    );
    if (added.table) await save();
  } finally {
    await view.close();
  }
}

/** Standard input if the query reads it, else its first table that is a glob or a folder, else its first table. */
function growingTable(session: Session, own: LibrarySession, sql: string): { key: string; table: FileSource } {
  let all: { key: string; table: FileSource }[];
  try {
    const syntax = parse(sql);
    all = (syntax.kind === 'query' ? tablesNamed(syntax.query) : []).flatMap((mention) => {
      if (mention.kind === 'file') {
        const { key, value } = namedFile(mention, own);
        return { key, table: value };
      }
      const written = foldName(mention.parts.map(({ text }) => text).join('.'));
      const [key, named] = [...session.tables].find(([name]) => foldName(name) === written) ?? [STDIN];
      const table = named?.table ?? (written === STDIN ? session.fileAt('-') : undefined);
      return table instanceof FileSource ? { key, table } : [];
    });
  } catch (error) {
    throw withCaret(error, sql);
  }
  const isMany = (source: unknown): boolean =>
    typeof source === 'string'
      ? (statSync(source, { throwIfNoEntry: false })?.isDirectory() ?? /[*?[{]/.test(source))
      : Array.isArray(source);
  const chosen =
    all.find(({ table }) => table.source === process.stdin) ?? all.find(({ table }) => isMany(table.source)) ?? all[0];
  if (chosen) return chosen;
  throw new UsageError("The query names no table that could grow. Give one, as in --table logs='logs/*.gz'.");
}

function realPathOf(path: string): string {
  try {
    return existsSync(path) ? realpathSync(path) : join(realpathSync(dirname(resolve(path))), basename(path));
  } catch (error) {
    throw fileError('write', path, error);
  }
}

async function load(view: ViewCalls, path: string, name: string): Promise<void> {
  try {
    const bytes = readFileSync(path);
    await view.run((kept, call) => kept.merge(bytes, call), {});
  } catch (cause) {
    throw cause instanceof BykeyError
      ? new BykeyError(cause.code, `${name}: ${cause.message}`, { cause })
      : fileError('read', name, cause);
  }
}

function millisecondsOf(text: string): number {
  const [months = 1, days = 0, micros = 0] = parseInterval(text) ?? [];
  const milliseconds = (days * MICROS_PER_DAY + micros) / 1000;
  if (months === 0 && milliseconds >= 1 && milliseconds < 2 ** 31) return milliseconds;
  throw new UsageError(`--every takes a time such as 2s, 500ms or 1m, not ${quoted(text)}.`);
}

/** Adds the lines of standard input as they come, and refreshes whenever the time is up and there were any. */
async function follow(
  view: ViewCalls,
  feed: LineFeed,
  every: number,
  refresh: () => Promise<void>,
  signal: AbortSignal,
): Promise<void> {
  const input = process.stdin[Symbol.asyncIterator]();
  const tick = (): Promise<undefined> => setTimeout(every, undefined, { signal }).catch(() => undefined);
  let [reading, waiting, changed, shown] = [input.next(), tick(), false, false];
  for (let ended = false; !ended; ) {
    const read = await Promise.race([waiting, reading]);
    signal.throwIfAborted();
    ended = read?.done === true;
    if (read && !read.done) {
      feed.push(read.value);
      reading = input.next();
      if (feed.bytes < MOST_WAITING_BYTES) continue;
    }
    const table = feed.take(ended);
    if (table)
      await view
        .run((kept, call) => kept.add(table, call), {})
        .catch((error) => Promise.reject(inLinesFrom(feed.line, error)));
    changed ||= table !== undefined;
    if (read && !ended) continue;
    if (changed || (ended && !shown)) await refresh();
    [waiting, shown, changed] = [ended ? waiting : tick(), shown || changed, false];
  }
}

function inLinesFrom(line: number, cause: unknown): unknown {
  return cause instanceof BykeyError
    ? new BykeyError(cause.code, `In the part of standard input from line ${line} on: ${cause.message}`, { cause })
    : cause;
}

async function show(session: Session, view: ViewCalls, redraws: boolean): Promise<void> {
  const { plan, batches } = await view.run((kept, call) =>
    kept.read(call, function* (plan, rows) {
      const batches: Batch[] = [];
      yield* drain(rows, (batch) => batches.push(batch));
      return { plan, batches };
    }),
  );
  const { fields } = plan;
  async function* map<T>(convert: (batch: Batch, fields: readonly Field[]) => T): AsyncGenerator<T, void, void> {
    for (const batch of batches) yield convert(batch, fields);
  }
  const zone = zoneOption(session.options.timeZone);
  const answer: Answer = {
    kind: 'query',
    columns: shownColumns(columnInfos(fields), plan),
    batches: map((batch) => cellsOf(batch, fields, zone)),
    root: () => undefined,
    encoded: (format, note) =>
      encodeBinary({ fields: async () => fields, map, zone, close: async () => {} }, format, { note }),
  };
  if (redraws && isBinary(session.format))
    throw new UsageError(`A file in ${session.format} holds one result, so it cannot be refreshed.`);
  let before = redraws && session.onTerminal && isDisplay(session.format) ? CLEAR_SCREEN : '';
  for await (const piece of resultText(session, answer, showNote)) {
    await session.output.write(before ? before + piece : piece);
    before = '';
  }
  session.output.commit();
}
