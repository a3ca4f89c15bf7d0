import { SqlError } from '../../data/errors';
import { kindOf, spanOf, spellingOf, tokenize, unquoted } from '../../parser/lexer';
import type { Name } from '../../parser/syntax';
import { isKeyword, isReserved } from '../../parser/vocabulary';

/** A statement that gives a name or takes one away. `lenient` is IF NOT EXISTS, or IF EXISTS. */
export type Definition =
  | { readonly verb: 'drop'; readonly name: Name; readonly lenient: boolean }
  | {
      readonly verb: 'create';
      readonly kind: 'table' | 'view';
      readonly name: Name;
      readonly lenient: boolean;
      readonly replaces: boolean;
      /** The statement with all that is before its query blanked out, so that every place in it stays the same. */
      readonly query: string;
    };

const CREATE = 'Write CREATE TABLE name AS SELECT …, or CREATE VIEW name AS SELECT ….';
const DROP = 'Write DROP TABLE name, or DROP VIEW name.';

/** Reads CREATE and DROP. Any other statement is the engine's to read. */
export function parseDefinition(sql: string): Definition | undefined {
  const tokens = tokenize(sql);
  let next = 0;
  const take = (...words: string[]): boolean => {
    const matches = words.every((word, i) => tokens[next + i] && spellingOf(tokens[next + i]) === word);
    if (matches) next += words.length;
    return matches;
  };
  const fail = (expected: string, form: string): never => {
    const end = sql.trimEnd().length;
    throw new SqlError(
      'syntax',
      `Expected ${expected}. ${form}`,
      tokens[next] ? spanOf(tokens[next]) : { start: end, end },
    );
  };
  const takeName = (form: string): Name => {
    const kind = kindOf(tokens[next]);
    if (kind !== 'name' && (kind === 'end' || !isKeyword(kind) || isReserved(kind))) fail('a name', form);
    return { text: unquoted(tokens[next]), at: spanOf(tokens[next++]) };
  };

  if (take('DROP')) {
    if (!take('TABLE')) take('VIEW');
    const lenient = take('IF', 'EXISTS');
    const name = takeName(DROP);
    return next < tokens.length ? fail('the end of the statement', DROP) : { verb: 'drop', name, lenient };
  }
  if (!take('CREATE')) return undefined;
  const replaces = take('OR', 'REPLACE');
  if (!take('TEMP')) take('TEMPORARY');
  const kind = take('TABLE') ? 'table' : take('VIEW') ? 'view' : fail('TABLE or VIEW', CREATE);
  const lenient = take('IF', 'NOT', 'EXISTS');
  const name = takeName(CREATE);
  if (!take('AS')) fail('AS', CREATE);
  if (next === tokens.length || /^(EXPLAIN|DESCRIBE)$/.test(spellingOf(tokens[next]))) fail('a query', CREATE);
  const start = tokens[next].startOffset;
  return { verb: 'create', kind, name, lenient, replaces, query: ' '.repeat(start) + sql.slice(start) };
}
