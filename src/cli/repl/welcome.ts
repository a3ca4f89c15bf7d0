import { counted, escapeControls, messageOf } from '../../data/errors';
import { nodeHost } from '../../host/host';
import { streamCells } from '../../library/query';
import { quoteName } from '../../parser/suggest';
import { exampleValues, sampleQuery, suggestedQuery } from '../first-look';
import type { Row } from '../formats/format';
import type { ShownColumn } from '../formats/roles';
import { Ruler } from '../formats/ruler';
import { showError, wrapped } from '../messages';
import type { Session } from '../session';
import { paintFor, widthOf } from '../terminal';

/** Shared among the tables, so that the opening fits on a screen. */
const LISTED_COLUMNS = 24;
const MOST_WIDTH = 100;

/** Prints the opening screen: the tables at hand, and a query to try, which it returns. A bad table is reported now. */
export async function welcome(session: Session, version: string, signal: AbortSignal): Promise<string> {
  const { bold, dim } = paintFor(process.stderr);
  const width = Math.min(MOST_WIDTH, widthOf(process.stderr) - 1);
  const say = (text: string): boolean => process.stderr.write(`${text}\n`);
  say(`${bold(`bykey ${version}`)}  ${dim('.help for commands, Ctrl-D to quit')}\n`);
  let example: string[] | undefined;
  for (const [name, { path }] of session.tables) {
    try {
      const { columns, rows } = await sampleOf(session, name, signal);
      const facts = escapeControls(`${counted(columns.length, 'column')} from ${path}`);
      const most = Math.max(4, Math.floor(LISTED_COLUMNS / session.tables.size));
      say(`${bold(escapeControls(quoteName(name)))}  ${dim(facts)}`);
      for (const line of await columnLines(columns.slice(0, most), rows, width)) say(line);
      say(columns.length > most ? dim(`  and ${columns.length - most} more, which .schema lists\n`) : '');
      example ??= suggestedQuery(name, columns, rows);
    } catch (error) {
      if (signal.aborted) break;
      showError(error);
      session.advise(messageOf(error));
    }
  }
  if (!example && session.tables.size > 0) return '.schema';
  if (!example) {
    say(wrapped("No tables yet. Add one with .open sales.csv, or name a file in a query: FROM 'sales.csv'\n", width));
    return '.open ';
  }
  const sql = `${example.join(' ')};`;
  const lines = `Try: ${sql}`.length <= width ? [sql] : `${example.map(escapeControls).join('\n')};`.split('\n');
  say(`${dim('Try:')} ${lines.map(escapeControls).join('\n     ')}\n${dim('     Tab types it for you.')}\n`);
  return sql;
}

function sampleOf(
  session: Session,
  table: string,
  signal: AbortSignal,
): Promise<{ columns: readonly ShownColumn[]; rows: Row[] }> {
  return session.watch(signal, async (options) => {
    const stream = streamCells(nodeHost, sampleQuery(table), session.queryTables(), options);
    const rows: Row[] = [];
    for await (const batch of stream) rows.push(...batch);
    return { columns: await stream.columns, rows };
  });
}

/** A name, a type, and as many values as fit. */
async function columnLines(columns: readonly ShownColumn[], rows: readonly Row[], width: number): Promise<string[]> {
  const { cyan, dim } = paintFor(process.stderr);
  const names = columns.map(({ name }) => escapeControls(name));
  const values = exampleValues(columns, rows);
  const ruler = await Ruler.for([...names, ...values.flat()]);
  const nameWidth = Math.min(ruler.widest(names), Math.floor(width / 3));
  const typeWidth = ruler.widest(columns.map(({ type }) => type));
  const room = Math.max(1, width - nameWidth - typeWidth - 6);
  return columns.map(({ type }, i) => {
    const lists = values[i].map((_, last) => values[i].slice(0, last + 1).join(' · '));
    const list = lists.findLast((text) => ruler.widthOf(text) <= room) ?? lists[0] ?? '';
    return `  ${ruler.fit(names[i], nameWidth)}  ${cyan(type.padEnd(typeWidth))}  ${dim(ruler.fit(list, room).trimEnd())}`;
  });
}
