import type { IToken } from 'chevrotain';
import { type Span, SqlError } from '../data/errors';
import { spanOf, spellingOf } from './lexer';
import type { Name } from './syntax';

/** The tokens of a construct, then its name if that is not the tokens themselves, then what to write instead. */
type Construct = readonly [tokens: string, name?: string, hint?: string];

const READ_ONLY = 'bykey runs queries, and changes no data.';

/**
 * What other engines accept and we do not. The grammar knows none of it: where it stops, we look for these around
 * that place. `^` is the start of a query, `|` parts alternatives for one token, and `#` is a number.
 */
const CONSTRUCTS: readonly Construct[] = [
  ['^ CREATE|DROP', '', 'Name a query with WITH. Only the REPL and scripts have CREATE and DROP.'],
  ['^ COPY|EXPORT', '', 'To save a result, use write() (--output).'],
  ['^ SHOW', '', 'DESCRIBE lists the columns of a table.'],
  ['^ SET|RESET|PRAGMA', '', 'Settings are options of the query, such as threads (--threads).'],
  ['^ INSERT|UPDATE|DELETE|MERGE|ALTER|TRUNCATE|GRANT|REVOKE|VACUUM|REPLACE', '', READ_ONLY],
  ['^ BEGIN|START|COMMIT|ROLLBACK|USE|CALL|ATTACH|DETACH|INSTALL|LOAD|IMPORT'],
  ['^ PREPARE|EXECUTE|TABLE|CHECKPOINT|COMMENT|ANALYZE'],
  ['EXPLAIN ( ANALYZE|FORMAT|VERBOSE|COSTS', 'EXPLAIN with options', 'Write EXPLAIN or EXPLAIN ANALYZE.'],
  ['WITH RECURSIVE'],
  ['* EXCEPT (', '* EXCEPT (…)', 'Use * EXCLUDE (…).'],
  ['MINUS', '', 'Use EXCEPT.'],
  ['SELECT TOP', '', 'Use LIMIT.'],
  ['INTO', 'SELECT INTO', READ_ONLY],
  ['* LIKE|ILIKE', '', "Use COLUMNS('pattern')."],
  ['NATURAL', 'NATURAL JOIN', 'Use JOIN … USING (…).'],
  ['ASOF|POSITIONAL JOIN|LEFT'],
  ['CROSS|OUTER APPLY'],
  ['LATERAL'],
  ['GROUP BY DISTINCT'],
  ['WITH ROLLUP|CUBE', '', 'Write GROUP BY ROLLUP (…) or CUBE (…).'],
  ['WITH TIES', '', 'Use QUALIFY with RANK().'],
  ['LIMIT # ,', 'LIMIT with two numbers', 'Use LIMIT … OFFSET ….'],
  ['LIMIT # %|PERCENT', 'LIMIT with a percentage'],
  ['FOR UPDATE|SHARE', '', READ_ONLY],
  ['GROUPS BETWEEN|UNBOUNDED|CURRENT|#', 'A GROUPS frame', 'Use ROWS or RANGE.'],
  ['EXCLUDE CURRENT|GROUP|TIES|NO', 'EXCLUDE in a window frame'],
  ['=|<>|!=|<|<=|>|>=|LIKE|ILIKE ALL', 'ALL other than in a comparison with a subquery', 'Use NOT IN, or AND.'],
  ['COLLATE', '', 'Text compares by code point; LOWER(…) ignores case.'],
  ['SIMILAR TO', '', 'Use LIKE or REGEXP_MATCHES.'],
  ['GLOB|REGEXP|RLIKE|~~|~~*|!~~|!~~*', '', 'Use LIKE or REGEXP_MATCHES.'],
  ['BETWEEN SYMMETRIC'],
  ['OVERLAPS'],
  [
    'YEAR|DAY|HOUR|MINUTE TO',
    'An interval with a range of units',
    "Write the units in the text: INTERVAL '1 day 2 hours'.",
  ],
  ['||&|<<|>>', 'A bitwise operator'],
  ['<=>', 'The operator <=>', 'Use IS NOT DISTINCT FROM.'],
  [':=|=>', 'A named argument', 'Give the arguments in order.'],
  ['[ :', 'A slice'],
  ['{', 'A struct literal'],
  ['$', 'A dollar-quoted string', 'Use single quotes.'],
];

const QUANTIFIER = ['ANY or SOME other than in a comparison with a subquery', 'Use IN, or OR.'];

/** These look like calls, and no function could do what they do. */
const FALSE_FUNCTIONS = new Map([
  ['any', QUANTIFIER],
  ['some', QUANTIFIER],

  ['array', ['ARRAY(…)', 'Use ARRAY_AGG or […].']],
]);

const BEFORE_QUERY = new Set(['(', ')', 'EXPLAIN', 'ANALYZE']);

/** The construct that the grammar stopped in, or right after. `startsQuery` is whether SELECT would have done. */
export function unsupportedAt(tokens: readonly IToken[], stop: number, startsQuery: boolean): SqlError | undefined {
  const fits = (part: string, token: IToken | undefined) =>
    token !== undefined && part.split(/(?<!^)\|/).includes(token.tokenType.name === 'number' ? '#' : spellingOf(token));
  const atStart = startsQuery && (stop === 0 || BEFORE_QUERY.has(spellingOf(tokens[stop - 1])));
  for (const [pattern, name, hint] of CONSTRUCTS) {
    const anchored = pattern.startsWith('^');
    if (anchored && !atStart) continue;
    const parts = pattern.split(' ').slice(anchored ? 1 : 0);
    for (let first = stop; first >= (anchored ? stop : stop - parts.length); first--) {
      if (!parts.every((part, i) => fits(part, tokens[first + i]))) continue;
      const found = tokens.slice(first, first + parts.length);
      const at = { start: found[0].startOffset, end: spanOf(found[found.length - 1]).end };
      return unsupported(at, name || found.map(spellingOf).join(' '), hint);
    }
  }
  return undefined;
}

export function checkFunction(name: string, at: Span): void {
  const refusal = FALSE_FUNCTIONS.get(name);
  if (refusal) throw unsupported(at, refusal[0], refusal[1]);
}

/** `E'…'` and its like read as a type before a string. */
export function checkTypedLiteral({ text, at }: Name, string: Span): void {
  if (at.end !== string.start || !/^[benx]$/i.test(text)) return;
  throw unsupported(at, `A string with the prefix ${text.toUpperCase()}`, 'Use a plain string, and CHR(n) for a code.');
}

export function tableFunction({ text, at }: Name): SqlError {
  if (/^lateral$/i.test(text)) return unsupported(at, 'LATERAL');
  const hint = /^read_/i.test(text) ? 'Use read_csv, read_json, read_parquet, read_arrow or read_xlsx.' : undefined;
  return unsupported(at, `A table function${/^\w{1,40}$/.test(text) ? ` such as ${text.toUpperCase()}` : ''}`, hint);
}

function unsupported(at: Span, name: string, hint?: string): SqlError {
  return new SqlError('unsupported', `${name} is not supported.${hint ? ` ${hint}` : ''}`, at);
}
