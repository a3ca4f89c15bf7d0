import { existsSync } from 'node:fs';
import { quoted } from '../data/errors';
import { UsageError } from './messages';

/** One word with an extension, a slash or a scheme. No SQL is like that, so it is a path even if nothing is there. */
const LIKE_A_PATH = /^[^\s'(]*([^\s'./]\.[a-z][a-z\d]*|\/[^\s']*)$|^https?:\/\/\S+$|^-$/i;

/** Tells the files on a command line from its SQL. */
export function readOperands(operands: readonly string[]): { paths: string[]; sql: string | undefined } {
  const paths = operands.filter((operand) => LIKE_A_PATH.test(operand) || existsSync(operand));
  const [sql, ...more] = operands.filter((operand) => !paths.includes(operand));
  const script = paths.find((path) => /\.sql$/i.test(path));
  if (script) throw new UsageError(`${quoted(script)} looks like a script: run it with --file ${script}`);
  if (sql?.trim() === '') throw new UsageError('The SQL is empty.');
  if (more.length === 0) return { paths, sql };
  const isSql = /^\s*(select|with|from|values|explain|describe|summarize|pivot|create)\b/i.test(sql);
  throw new UsageError(
    isSql ? 'The SQL must be one argument. Put it in double quotes.' : `There is no file ${quoted(sql)}.`,
  );
}
