import { withCaret, withoutCaret } from '../../data/caret';
import { BykeyError, counted, quoted, SqlError } from '../../data/errors';
import { didYouMean, foldName } from '../../data/names';
import { nodeHost } from '../../host/host';
import { bytesOf } from '../../library/options';
import { streamCells } from '../../library/query';
import { quoteName } from '../../parser/suggest';
import { tablesNamed } from '../../planner/tables';
import { columnsOf } from '../columns';
import { showAside } from '../messages';
import { LAST_RESULT, type Session } from '../session';
import { KeptResult } from './kept-result';
import { type Definition, parseDefinition } from './syntax';
import { queryIn } from './views';

type Creation = Extract<Definition, { verb: 'create' }>;

/** Runs the statement if it is a CREATE or a DROP, and says whether it was. */
export async function define(session: Session, sql: string, signal: AbortSignal): Promise<boolean> {
  try {
    const definition = parseDefinition(sql);
    if (definition?.verb === 'drop') drop(session, definition);
    else if (definition) await create(session, definition, signal);
    return definition !== undefined;
  } catch (error) {
    // The engine saw only the query, and the caret belongs under the whole statement.
    throw withCaret(withoutCaret(error) ?? error, sql);
  }
}

function drop(session: Session, { name, lenient }: Definition): void {
  if (session.forget(name.text) || lenient) return;
  const hint = didYouMean(name.text, session.names) || ' .tables lists them.';
  throw new SqlError('name', `There is no table or view ${quoted(name.text)}.${hint}`, name.at);
}

async function create(session: Session, creation: Creation, signal: AbortSignal): Promise<void> {
  const { name, kind, lenient, replaces } = creation;
  if (session.has(name.text) && !replaces) {
    if (lenient) return;
    const hint = `Use CREATE OR REPLACE ${kind.toUpperCase()}, or another name.`;
    throw new SqlError('name', `${quoted(name.text)} exists already. ${hint}`, name.at);
  }
  const facts = await (kind === 'table' ? createTable : createView)(session, creation, signal);
  if (session.interactive) showAside(`${name.text}: ${facts}`);
}

async function createTable(session: Session, { name, query }: Creation, signal: AbortSignal): Promise<string> {
  const kept = new KeptResult(bytesOf(session.options.memoryLimit ?? nodeHost.machine().memory / 2));
  await session.watch(signal, async (options) => {
    const hooks = { ...options.hooks, onPlan: kept.onPlan, onBatch: kept.onBatch };
    for await (const _ of streamCells(nodeHost, query, session.queryTables(), { ...options, hooks })) {
      if (!kept.fits) break;
    }
  });
  const table = kept.table(name.text);
  if (!table) {
    const hint = 'Use CREATE VIEW, which holds no rows, or raise the limit with .set memory-limit.';
    throw new BykeyError('limit', `The result does not fit in the memory limit. ${hint}`);
  }
  session.forget(name.text);
  session.tables.set(name.text, { table, path: 'a result', rowCount: table.rowCount });
  return `${counted(table.rowCount, 'row')}, ${counted(table.columns.length, 'column')}`;
}

async function createView(session: Session, { name, query }: Creation, signal: AbortSignal): Promise<string> {
  const last = tablesNamed(queryIn(query)).find(
    (table) => table.kind === 'table' && table.parts[0].text === LAST_RESULT,
  );
  if (last && !session.tables.has(LAST_RESULT)) {
    throw new SqlError('name', 'A view cannot use _, which changes with each query. Use CREATE TABLE.', last.at);
  }
  await columnsOf(session, query, signal);
  // Planning it under its new name finds a view that would use itself.
  const others = [...session.views].filter(([other]) => foldName(other) !== foldName(name.text));
  const views = new Map([...others, [name.text, query.trim()]]);
  const columns = await columnsOf(session, `SELECT * FROM ${quoteName(name.text)}`, signal, views);
  session.forget(name.text);
  session.views.set(name.text, query.trim());
  return `a view of ${counted(columns.length, 'column')}`;
}
