import { createToken, type TokenType } from 'chevrotain';

type Words<Text extends string> = Text extends `${infer Head} ${infer Tail}` ? Head | Words<Tail> : Text;

function words<const Line extends string>(...lines: Line[]): Words<Line>[] {
  return lines.join(' ').split(' ') as Words<Line>[];
}

/** Names only in quotes, after a dot or after AS. */
const RESERVED = words(
  'ALL AND AS BETWEEN CASE DISTINCT ELSE FALSE FROM GROUP HAVING ILIKE IN IS JOIN LIKE LIMIT NOT NULL ON OR ORDER',
  'QUALIFY SELECT THEN TRUE UNION USING WHEN WHERE WITH',
);

/** Keywords where the grammar has a use for them, and names elsewhere. */
const UNRESERVED = words(
  'ANTI EXCEPT INTERSECT NAME SEMI',
  'ANALYZE ASC BOTH BY CROSS CURRENT DESC DESCRIBE END ESCAPE EXCLUDE EXPLAIN FETCH FIRST FOLLOWING FOR FULL INNER',
  'ISNULL LAST LEADING LEFT MATERIALIZED NEXT NOTNULL NULLS OFFSET ONLY OUTER OVER PARTITION PRECEDING PRECISION',
  'IGNORE INCLUDE INTO LATERAL ORDINALITY PERCENT PIVOT RENAME REPEATABLE REPLACE RESPECT SAMPLE SUMMARIZE',
  'NAME TABLESAMPLE UNPIVOT VALUE',
  'RANGE RIGHT ROW ROWS SETS TIME TRAILING UNBOUNDED UNKNOWN VARYING WINDOW WITHOUT ZONE',
);

/** Keywords only before one of these tokens, which is what lets the grammar decide by one token. */
const CONTEXTUAL = {
  ARRAY: ['['],
  AT: ['TIME'],
  CAST: ['('],
  CUBE: ['('],
  EXISTS: ['('],
  EXTRACT: ['('],
  FILTER: ['('],
  GROUPING: ['SETS'],
  INTERVAL: ['string', 'number', 'parameter', '(', '-'],
  POSITION: ['('],
  ROLLUP: ['('],
  SUBSTRING: ['('],
  TIMESTAMP: ['WITH', 'WITHOUT'],
  TRIM: ['('],
  TRY_CAST: ['('],
  VALUES: ['('],
  WITHIN: ['GROUP'],
} as const;

const SYMBOLS = words('( ) [ ] { } : := => , . ; :: + - * / // % ^ || = <> < <= > >= ~ ~* !~ !~* -> ->>');

/** `query(` is a parenthesis that holds a query. No rule takes the last two. */
const CLASSES = words('name string number parameter query( unclosed stray');

export type Kind =
  (typeof RESERVED | typeof UNRESERVED | typeof SYMBOLS | typeof CLASSES)[number] | keyof typeof CONTEXTUAL;

interface KindType extends TokenType {
  readonly name: Kind;
  /** Its place in `TYPES`. */
  readonly ordinal: number;
}

export const KEYWORD_BEFORE: Partial<Record<Kind, readonly Kind[]>> = CONTEXTUAL;

const SPELLED = [...RESERVED, ...UNRESERVED, ...(Object.keys(CONTEXTUAL) as Kind[]), ...SYMBOLS];

/** These are plain objects because `createToken` takes milliseconds over so many. */
export const TYPES = Object.fromEntries(
  [...CLASSES, ...SPELLED].map((name, ordinal) => [name, { name, ordinal }]),
) as Record<Kind, KindType>;

for (const word of UNRESERVED) TYPES[word].CATEGORIES = [TYPES.name];
// Chevrotain matches by category only if it finds one that `createToken` has set up.
Object.assign(TYPES['query('], createToken({ name: 'query(', categories: [TYPES['(']] }));

/** Keywords, in upper case, and symbols. */
export const SPELLINGS: ReadonlyMap<string, Kind> = new Map([
  ...SPELLED.map((kind): [string, Kind] => [kind, kind]),
  ['!=', '<>'],
  ['==', '='],
  ['**', '^'],
  ['ANALYSE', 'ANALYZE'],
]);

/** Names that are an alias only after AS. Without it, they start a clause: one of ours, or one that we must refuse. */
export const CLAUSE_WORDS: ReadonlySet<string> = new Set(
  words(
    'ANTI ASC ASOF COLLATE CROSS DESC END EXCEPT FETCH FOR FULL INNER INTERSECT INTO LEFT MINUS NATURAL OFFSET OUTER',
    'PIVOT POSITIONAL RIGHT SEMI TABLESAMPLE UNPIVOT WINDOW',
  ),
);

/** Functions that are written without parentheses. */
export const BARE_FUNCTIONS: ReadonlySet<string> = new Set(['CURRENT_DATE', 'CURRENT_TIMESTAMP']);

export function isReserved(word: string): boolean {
  return (RESERVED as string[]).includes(word);
}

export function isKeyword(kind: Kind): boolean {
  return /^[A-Z]/.test(kind);
}
