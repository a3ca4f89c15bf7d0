import { counted, escapeControls } from '../../data/errors';
import { isNumeric, typeNamed } from '../../data/types/type';
import type { ColumnInfo } from '../../library/options';
import { quoteName } from '../../parser/suggest';
import { showError } from '../messages';
import type { Session } from '../session';
import { paintFor } from '../terminal';
import { columnsOf } from './columns';

/** The opening screen: the tables at hand and a query to try. A table that cannot be read is reported now. */
export async function welcome(session: Session, version: string): Promise<void> {
  const tables: string[] = [];
  let example: string | undefined;
  for (const name of [...session.tables.keys()].map(quoteName)) {
    try {
      const columns = await columnsOf(session, name);
      tables.push(`${name} (${counted(columns.length, 'column')})`);
      example ??= exampleFor(name, columns);
    } catch (error) {
      showError(error);
    }
  }
  const { bold } = paintFor(process.stderr);
  const atHand = tables.length > 0 ? `Tables: ${tables.join(', ')}` : 'No tables yet. Add one with .open name path';
  const lines = [
    `${bold(`bykey ${version}`)}  .help for commands, Ctrl-D to quit`,
    escapeControls(atHand),
    escapeControls(`Try: ${example ?? "SELECT COUNT(*) FROM 'data.csv';"}`),
  ];
  process.stderr.write(`${lines.join('\n')}\n`);
}

function exampleFor(table: string, columns: readonly ColumnInfo[]): string {
  const key = columns.find(({ type }) => type === 'text') ?? columns[0];
  if (!key) return `SELECT COUNT(*) FROM ${table};`;
  const value = columns.findLast((column) => column !== key && isNumeric(typeNamed(column.type)));
  const measure = value ? `AVG(${quoteName(value.name)})` : 'COUNT(*)';
  return `SELECT ${quoteName(key.name)}, ${measure} FROM ${table} GROUP BY 1;`;
}
