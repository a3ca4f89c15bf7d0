import type { Span } from '../data/errors';

/** The syntax tree: what was written, with no names resolved. Every node knows its place in the text. */
export type Statement =
  | { readonly kind: 'query'; readonly query: Query }
  | { readonly kind: 'explain'; readonly analyze: boolean; readonly query: Query }
  | { readonly kind: 'describe'; readonly source: TableName | FileName | DerivedTable };

interface Node {
  readonly at: Span;
}

/** An identifier without its quotes, in the case in which it was typed. */
export interface Name extends Node {
  readonly text: string;
}

export interface Query extends Node {
  readonly kind: 'query';
  readonly with: readonly CommonTable[];
  readonly body: QueryBody;
  readonly orderBy: readonly Ordering[] | AllOrdering;
  readonly limit?: Expression;
  readonly offset?: Expression;
}

export interface CommonTable {
  readonly name: Name;
  readonly columns: readonly Name[];
  /** What the hint says, if there is one. */
  readonly materialized?: boolean;
  readonly query: Query;
}

/** A `Query` as a body is one in parentheses. */
export type QueryBody = Select | Values | Union | Query;

export interface Values extends Node {
  readonly kind: 'values';
  readonly rows: readonly (readonly Expression[])[];
}

/** A whole chain of set operations, which apply from the left. INTERSECT binds more tightly, in chains of its own. */
export interface Union extends Node {
  readonly kind: 'union';
  readonly first: QueryBody;
  readonly rest: readonly SetOperation[];
}

export interface SetOperation {
  readonly operator: 'UNION' | 'INTERSECT' | 'EXCEPT';
  readonly all: boolean;
  readonly byName: boolean;
  readonly body: QueryBody;
}

export interface Select extends Node {
  readonly kind: 'select';
  readonly distinct: boolean;
  /** With DISTINCT ON, `distinct` is false. */
  readonly distinctOn?: readonly Expression[];
  readonly items: readonly (SelectItem | Star)[];
  readonly from?: Relation;
  readonly where?: Expression;
  readonly groupBy?: readonly Grouping[] | 'all';
  readonly having?: Expression;
  readonly windows: readonly { readonly name: Name; readonly window: Window }[];
  readonly qualify?: Expression;
}

export interface SelectItem {
  readonly kind: 'item';
  readonly expression: Expression;
  readonly alias?: Name;
}

/** `*`, `t.*`, `* EXCLUDE (a, b) REPLACE (c + 1 AS c) RENAME (d AS e)`. */
export interface Star extends Node {
  readonly kind: 'star';
  readonly table?: Name;
  readonly exclude: readonly Name[];
  readonly replace?: readonly { readonly expression: Expression; readonly column: Name }[];
  readonly rename?: readonly { readonly column: Name; readonly alias: Name }[];
}

/** One element of GROUP BY. A `set` is `a`, `(a, b)` or `()`; the elements of ROLLUP and CUBE are sets too. */
export type Grouping =
  | GroupingSet
  | (Node & { readonly kind: 'rollup' | 'cube'; readonly elements: readonly GroupingSet[] })
  | (Node & { readonly kind: 'sets'; readonly elements: readonly Grouping[] });

export interface GroupingSet extends Node {
  readonly kind: 'set';
  readonly expressions: readonly Expression[];
}

export interface Ordering {
  readonly expression: Expression;
  readonly descending: boolean;
  readonly nullsFirst: boolean;
}

/** `ORDER BY ALL`. */
export interface AllOrdering extends Node, Omit<Ordering, 'expression'> {
  readonly kind: 'all';
}

export type Relation = TableName | FileName | DerivedTable | Join | TableFunction | Pivot | Unpivot | Summary | Sample;

export interface Alias {
  readonly name: Name;
  readonly columns: readonly Name[];
}

/** A table, or with several parts a table in an engine's catalog. */
export interface TableName extends Node {
  readonly kind: 'table';
  readonly parts: readonly Name[];
  readonly alias?: Alias;
}

/** The value of an option of `read_csv` or its like. */
export type Setting = string | number | boolean | readonly Setting[] | ReadonlyMap<string, Setting>;

/** `FROM 'sales.csv'`, or `FROM read_csv('sales.csv', delim = ';')`. */
export interface FileName extends Node {
  readonly kind: 'file';
  readonly paths: readonly string[];
  /** The function in lower case, if one is called. */
  readonly reader?: string;
  readonly settings?: readonly { readonly name: Name; readonly value: Setting }[];
  readonly alias?: Alias;
}

export interface DerivedTable extends Node {
  readonly kind: 'derived';
  readonly query: Query;
  readonly alias?: Alias;
}

/** UNNEST, RANGE or GENERATE_SERIES in FROM. Its arguments may name the tables before it. */
export interface TableFunction extends Node {
  readonly kind: 'function';
  readonly name: string;
  readonly args: readonly Expression[];
  readonly ordinality: boolean;
  readonly alias?: Alias;
}

/** A relation that is made of another. Written as a statement, such as `SUMMARIZE t`, it is a `SELECT *` from this. */
interface Reshaping extends Node {
  readonly source: Relation;
  readonly alias?: Alias;
}

export interface Pivot extends Reshaping {
  readonly kind: 'pivot';
  /** A `key` may be a row. Without `values`, they are found in the data. */
  readonly on: readonly { readonly key: Expression; readonly values?: readonly SelectItem[] }[];
  readonly using: readonly SelectItem[];
  readonly groupBy?: readonly Expression[];
}

export interface Unpivot extends Reshaping {
  readonly kind: 'unpivot';
  /** With several `values`, each is a row of as many. */
  readonly columns: readonly SelectItem[];
  readonly name: string;
  readonly values: readonly string[];
  readonly includeNulls: boolean;
}

export interface Summary extends Reshaping {
  readonly kind: 'summary';
}

export interface Sample extends Reshaping {
  readonly kind: 'sample';
  readonly size: Expression;
  readonly unit: 'rows' | 'percent';
  readonly seed?: Expression;
}

/** CROSS JOIN and the comma are inner joins with neither `on` nor `using`. The comma binds less tightly than JOIN. */
export interface Join extends Node {
  readonly kind: 'join';
  readonly type: 'inner' | 'left' | 'right' | 'full' | 'semi' | 'anti';
  readonly left: Relation;
  readonly right: Relation;
  readonly on?: Expression;
  readonly using?: readonly Name[];
}

export type Expression =
  Literal | Parameter | Reference | Member | Logical | Call | Case | Cast | Interval | List | InList | Subquery;

/** An integer past 2^53 is a bigint. */
export interface Literal extends Node {
  readonly kind: 'literal';
  readonly value: number | bigint | string | boolean | null;
  /** For a number with a point and no exponent, which is exact: its digits. */
  readonly digits?: string;
}

/** `?` and `$1` have a position, counted from 0, and `:name` has a name. */
export interface Parameter extends Node {
  readonly kind: 'parameter';
  readonly key: number | string;
}

/** `a`, `t.a` or `t.a.b.c`. Which parts are the table, the column and the path is the binder's to say. */
export interface Reference extends Node {
  readonly kind: 'reference';
  readonly parts: readonly Name[];
}

/** `x[1]`, `x['key']`, and `.key` after anything but a name. */
export interface Member extends Node {
  readonly kind: 'member';
  readonly operand: Expression;
  readonly key: Expression;
}

/** A whole chain of ANDs or of ORs. */
export interface Logical extends Node {
  readonly kind: 'and' | 'or';
  readonly operands: readonly Expression[];
}

/**
 * A function, with its name in lower case. Operators and SQL's special forms are calls too:
 *
 * | Written | Called |
 * | --- | --- |
 * | `+ - * / // % ^ \|\| = <> < <= > >=`, with `!=`, `==` and `**` as `<>`, `=` and `^` | the symbol |
 * | `-x`, `+x`, `NOT x`, `x IS NULL`, `x IS DISTINCT FROM y` | `-`, `+`, `not`, `is null`, `is distinct from` |
 * | `x IS TRUE`, `x IS FALSE`, `x BETWEEN a AND b` | in terms of the above, and AND |
 * | `x LIKE p [ESCAPE e]`, ILIKE, `x ~ p`, `x ~* p` | `like`, `ilike`, `regexp_matches(x, p [, 'i'])` |
 * | NOT LIKE, NOT IN, IS NOT NULL, `!~` and the like | `not` around the plain form |
 * | `EXTRACT(f FROM x)`, `x AT TIME ZONE z`, `POSITION(a IN b)` | `date_part('f', x)`, `timezone(z, x)`, `strpos(b, a)` |
 * | `SUBSTRING(x FROM a FOR b)`, `TRIM(LEADING c FROM x)` | `substring(x, a, b)`, `ltrim(x, c)` |
 * | `COUNT(*)`, `CURRENT_DATE`, `CURRENT_TIMESTAMP` | `count()`, `current_date()`, `current_timestamp()` |
 *
 * So that its tree stays shallow, a run of `+` and `-`, of `*` or of `||` ends, from its 32nd operator on, in one call
 * with many arguments, which apply from the left. There `- x` is the argument `-x`.
 */
export interface Call extends Node {
  readonly kind: 'call';
  readonly name: string;
  readonly args: readonly Expression[];
  /** The argument was `*`. */
  readonly star?: boolean;
  /** The argument of `COLUMNS(*)`, which may have EXCLUDE and the like. */
  readonly columns?: Star;
  readonly nulls?: 'ignore' | 'respect';
  readonly distinct?: boolean;
  readonly orderBy?: readonly Ordering[];
  readonly withinGroup?: readonly Ordering[];
  readonly filter?: Expression;
  /** `OVER w` is a window with a base and nothing else. */
  readonly over?: Window;
}

export interface Window extends Node {
  readonly base?: Name;
  readonly partitionBy: readonly Expression[];
  readonly orderBy: readonly Ordering[];
  readonly frame?: Frame;
}

export interface Frame extends Node {
  readonly unit: 'rows' | 'range';
  readonly start: FrameBound;
  readonly end: FrameBound;
}

/** No `offset` means UNBOUNDED. */
export interface FrameBound {
  readonly side: 'preceding' | 'current' | 'following';
  readonly offset?: Expression;
}

export interface Case extends Node {
  readonly kind: 'case';
  readonly operand?: Expression;
  readonly branches: readonly { readonly when: Expression; readonly result: Expression }[];
  readonly otherwise?: Expression;
}

/** CAST, TRY_CAST, `::`, and typed literals such as `DATE '2024-03-04'`. */
export interface Cast extends Node {
  readonly kind: 'cast';
  readonly operand: Expression;
  /** In lower case, with single spaces: `double precision`, `timestamp with time zone`. */
  readonly type: Name;
  /** The 10 and 2 of `DECIMAL(10, 2)`. */
  readonly modifiers: readonly number[];
  readonly lenient: boolean;
}

/** `INTERVAL '1 day 2 hours'` has no unit. `INTERVAL 3 DAY`, `INTERVAL '3' DAY` and `INTERVAL (n) DAYS` have one. */
export interface Interval extends Node {
  readonly kind: 'interval';
  readonly amount: Expression;
  readonly unit?: Name;
}

/** `[a, b]` or `ARRAY[a, b]` is an array; `(a, b)` is a row. */
export interface List extends Node {
  readonly kind: 'array' | 'row';
  readonly items: readonly Expression[];
}

export interface InList extends Node {
  readonly kind: 'in';
  readonly operand: Expression;
  readonly items: readonly Expression[];
}

export type Subquery = Node & { readonly kind: 'subquery'; readonly query: Query } & (
    | { readonly use: 'scalar' | 'exists' }
    | { readonly use: 'in'; readonly operand: Expression }
    /** `= ANY` is written as IN, and ALL as NOT around ANY. */
    | { readonly use: 'any'; readonly operand: Expression; readonly operator: string }
  );
