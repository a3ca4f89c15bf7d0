import type { IToken } from 'chevrotain';
import { quoted, SqlError } from '../data/errors';
import { nearest } from '../data/names';
import { kindOf, spanOf, spellingOf } from './lexer';
import type { Expectation, Role, Trail } from './notation';
import { LEVELS } from './operators';
import { unsupportedAt } from './unsupported';
import { isKeyword, isReserved, type Kind } from './vocabulary';

const UNCLOSED: Readonly<Record<string, string>> = {
  "'": "This string is never closed. End it with ', and write '' for a quote inside it.",
  '"': 'This quoted name is never closed. End it with ".',
  '`': 'This quoted name is never closed. End it with `.',
  '/': 'This comment is never closed. End it with */.',
};

const ROLES: Readonly<Record<Role, string>> = {
  table: 'a table',
  column: 'a column name',
  value: 'an expression',
  type: 'a type',
  alias: 'a name',
  other: 'a name',
};

/** These could follow nearly any expression, so listing them would hide what is missing. */
const SUFFIXES: readonly Kind[] = ['(', 'string', 'WITHIN', 'FILTER', 'OVER', 'ESCAPE', 'AS', 'name'];
/** And these could follow any table. */
const RESHAPINGS: readonly Kind[] = ['PIVOT', 'UNPIVOT', 'TABLESAMPLE'];
const MOST_LISTED = 7;

/** Says in plain words why the grammar stopped at `tokens[stop]`, which is past the last token if the text ran out. */
export function diagnose(tokens: readonly IToken[], stop: number, trail: Trail): SqlError {
  const expected = trail[stop] ?? [];
  const found: IToken | undefined = tokens[stop];
  const previous: IToken | undefined = tokens[stop - 1];
  const end = previous ? spanOf(previous).end : 0;
  const at = found ? spanOf(found) : { start: end, end };
  if (kindOf(found) === 'unclosed')
    return new SqlError('syntax', UNCLOSED[found.image[0]], { ...at, end: at.start + 1 });
  if (kindOf(previous) === ';') return new SqlError('syntax', 'Only one statement can run at a time.', at);

  const unsupported = unsupportedAt(tokens, stop, includes(expected, 'SELECT'));
  if (unsupported) return unsupported;

  // A misspelt keyword is often taken as an alias, so that the grammar stops one token later.
  const suspects = includes(trail[stop - 1] ?? [], 'AS') ? [stop - 1, stop] : [stop];
  const slips = suspects.map((i) => ({ token: tokens[i], keyword: intended(tokens[i], expected) }));
  const slip = slips.find(({ keyword }) => keyword !== undefined);
  if (slip) {
    return new SqlError(
      'syntax',
      `Unexpected ${quoted(slip.token.image)}. Did you mean ${slip.keyword}?`,
      spanOf(slip.token),
    );
  }
  const what = found ? `found ${quoted(found.image)}` : 'the SQL ends here';
  return new SqlError('syntax', `Expected ${describe(expected)}, but ${what}.${advice(found, expected)}`, at);
}

function includes(expected: readonly Expectation[], kind: Kind): boolean {
  return expected.some((expectation) => expectation.kind === kind);
}

function intended(token: IToken | undefined, expected: readonly Expectation[]): string | undefined {
  if (token === undefined || kindOf(token) !== 'name' || !/^[a-z]{3,}$/i.test(token.image)) return undefined;
  if (expected.some(({ role }) => role === 'value' || role === 'table' || role === 'column')) return undefined;
  const keywords = expected.map(({ kind }) => kind).filter((kind) => isKeyword(kind) && kind.length > 2);
  return nearest(token.image, keywords);
}

function describe(expected: readonly Expectation[]): string {
  if (expected.some(({ role }) => role === 'value')) return ROLES.value;
  if (expected.some(({ role }) => role === 'table')) return 'a table, a file name in single quotes or a subquery';
  if (expected.some(({ role }) => role === 'type')) return ROLES.type;
  const afterOperand = includes(expected, '::');
  const shown = expected.filter(({ kind }) => !(afterOperand && (LEVELS.has(kind) || SUFFIXES.includes(kind))));
  // The last that the grammar tried is the one that it cannot do without.
  const options = [...new Set(shown.filter(({ kind }) => !RESHAPINGS.includes(kind)).map(label))];
  if (options.length > MOST_LISTED) options.splice(MOST_LISTED - 1, options.length - MOST_LISTED);
  if (afterOperand) options.unshift('an operator');
  const last = options.pop();
  return options.length > 0 ? `${options.join(', ')} or ${last}` : `${last}`;
}

function label({ kind, role }: Expectation): string {
  if (role) return ROLES[role];
  if (kind === ';') return 'the end of the statement';
  if (kind === 'query(') return 'a subquery';
  if (kind === 'GROUP' || kind === 'ORDER') return `${kind} BY`;
  if (isKeyword(kind)) return kind;
  return /^[a-z]/.test(kind) ? `a ${kind}` : `"${kind}"`;
}

function advice(found: IToken | undefined, expected: readonly Expectation[]): string {
  if (found === undefined) return '';
  if (/^[\u2018\u2019\u201c\u201d]/.test(found.image)) return ` Use straight quotes: 'text' or "name".`;
  if (kindOf(found) === 'string' && expected.length === 1 && expected[0].role) return ' A name takes double quotes.';
  const wantsName = expected.some(({ role }) => role !== undefined && (role !== 'alias' || !includes(expected, 'AS')));
  if (wantsName && isReserved(spellingOf(found))) return ' If that is a name, put it in double quotes.';
  return '';
}
