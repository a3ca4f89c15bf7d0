import type { Span } from '../data/errors';
import type { Type, Value } from '../data/types/type';
import type { AggregateClass } from '../functions/definition';
import type { Bound, ScanPath, Watch } from '../sources/table';

/** A plan is plain data, so that it can be printed, compared, posted to a thread and translated for Spark. */
export type Plan =
  Scan | Shared | Values | Filter | Project | FlatMap | Aggregate | Window | Join | Union | Sort | Limit;

/** A column of a node's output. Its id is what expressions name it by; the name is for people. */
export interface Field {
  readonly id: number;
  readonly name: string;
  readonly type: Type;
}

interface Node {
  readonly fields: readonly Field[];
}

/** Each field's name is the table's own name for the column. */
export interface Scan extends Node {
  readonly kind: 'scan';
  /** The key of the table among those that the query opened. */
  readonly table: string;
  readonly bounds: readonly Bound[];
  /** By field: whether the query groups by it, and if it puts its text in order, the constants that it compares it with. */
  readonly uses?: readonly { readonly isKey: boolean; readonly orderedWith: readonly string[] | undefined }[];
  /** By field: the path inside the named column that the field holds, if not the column itself. */
  readonly paths?: readonly (ScanPath | undefined)[];
  readonly watch: Watch;
}

/** One mention of rows that are computed once and read several times. To the rules it is a table. */
export interface Shared extends Node {
  readonly kind: 'shared';
  /** For people. */
  readonly name: string;
  /** The same object in every mention. */
  readonly plan: Plan;
  /** By field: the id of the plan's field that it reads. */
  readonly columns: readonly number[];
}

export interface Values extends Node {
  readonly kind: 'values';
  readonly rows: readonly (readonly Expr[])[];
}

export interface Filter extends Node {
  readonly kind: 'filter';
  readonly input: Plan;
  readonly predicate: Expr;
}

export interface Project extends Node {
  readonly kind: 'project';
  readonly input: Plan;
  readonly exprs: readonly Expr[];
}

/** Makes any number of rows from each row of its input. Its fields are some of the input's and some of `made`. */
export interface FlatMap extends Node {
  readonly kind: 'flatMap';
  readonly input: Plan;
  /**
   * - `unnest` gives the items of arrays side by side, as json.
   * - `unpivot` gives its arguments, cut into rows.
   * - `range` and `generate_series` count from a start to a stop by a step. The second takes in the stop.
   */
  readonly generator: 'unnest' | 'unpivot' | 'range' | 'generate_series';
  readonly args: readonly Expr[];
  /** The generator's columns, and then the number of the row among those of its input row, from 1. */
  readonly made: readonly Field[];
  /** As the ON of a LEFT JOIN: made rows must meet it, and an input row that is left with none gets one of NULLs. */
  readonly outer?: Expr;
  /** The time zone in which a series counts days and months, unless that is UTC. */
  readonly zone?: string;
  readonly at: Span;
}

export type Operator = 'reduceByKey' | 'foldByKey' | 'aggregateByKey' | 'groupByKey' | 'reduce' | 'fold' | 'aggregate';

/** Its fields are the keys, then the row's index in `sets` if there are sets, then the aggregates. */
export interface Aggregate extends Node {
  readonly kind: 'aggregate';
  readonly input: Plan;
  readonly keys: readonly Expr[];
  /** Grouping sets, as positions in `keys`. A key outside the row's set is NULL. */
  readonly sets?: readonly (readonly number[])[];
  readonly aggregates: readonly AggregateCall[];
  readonly operator: Operator;
  readonly reason: string;
  /** Its partial states are a view's, which outlive the query. */
  readonly keepsStates?: boolean;
  /** Whether every aggregate is combined before the shuffle. */
  readonly mapSideCombine: boolean;
}

/** A function of the catalog, and which of its signatures the arguments were cast to. */
export interface Invocation {
  readonly name: string;
  readonly signature: number;
  /** The query's time zone, unless that is UTC. */
  readonly zone?: string;
  readonly args: readonly Expr[];
  readonly type: Type;
  readonly at: Span;
}

export interface AggregateCall extends Invocation {
  /** As it was typed. */
  readonly sql: string;
  /** The class of this call: DISTINCT and ORDER BY make any aggregate holistic. */
  readonly class: AggregateClass;
  readonly distinct: boolean;
  /** Of a window function with IGNORE NULLS. */
  readonly ignoresNulls?: boolean;
  readonly filter?: Expr;
  readonly orderBy: readonly SortKey[];
  /** In place of a result, it gives this column of its partial state. The calls for one state stand together, in order. */
  readonly stateColumn?: number;
  /** Its input is partial states, in these columns. `args` then only tell their types and settings. */
  readonly states?: readonly Expr[];
  /** Whether it is combined before the shuffle. If not, its arguments cross the shuffle row by row. */
  readonly combines: boolean;
}

/** Its fields are those of the input, then the calls. */
export interface Window extends Node {
  readonly kind: 'window';
  readonly input: Plan;
  readonly partitionBy: readonly Expr[];
  readonly orderBy: readonly SortKey[];
  readonly calls: readonly WindowCall[];
  /**
   * Only the first rows of each partition are wanted, and if `ties`, the peers of the last. A filter above checks.
   * With `combines`, the best rows so far are a key's state, and the others never cross the shuffle.
   */
  readonly top?: { readonly rows: number; readonly ties: boolean; readonly combines: boolean };
}

export interface WindowCall {
  /** An aggregate, or else a window function, for which only the `Invocation` and `sql` mean anything. */
  readonly call: AggregateCall;
  readonly frame: Frame;
}

/**
 * Offsets from the current row, both included: negative before it, and infinite for UNBOUNDED. In a `range` frame, 0
 * takes in the row's peers, and -1 or 1 means that the end is given by `bounds`.
 */
export interface Frame {
  readonly unit: 'rows' | 'range';
  readonly start: number;
  readonly end: number;
  /** For RANGE with an offset: the sort key, and its values at the frame's start and end, all of one type. */
  readonly bounds?: readonly Expr[];
}

/** Its fields are some of those of its sides. With no keys, every pair of rows is a candidate. */
export interface Join extends Node {
  readonly kind: 'join';
  /** The last three give left rows alone, once each: those with a partner, those with none, or all, with `mark`. */
  readonly type: 'inner' | 'left' | 'right' | 'full' | 'semi' | 'anti' | 'mark';
  /** Whether the row has a partner. */
  readonly mark?: Field;
  readonly left: Plan;
  readonly right: Plan;
  readonly keys: readonly JoinKey[];
  /** The rest of the condition. */
  readonly residual?: Expr;
  /** The side that is held in memory while the other streams past it. */
  readonly broadcast: 'left' | 'right';
  /** Why there is a join where none was written. */
  readonly reason?: string;
}

/** Two values of the same type that must be equal, and so not NULL, unless `nullsMatch`. */
export interface JoinKey {
  readonly left: Expr;
  readonly right: Expr;
  readonly nullsMatch?: boolean;
}

/** UNION ALL. The inputs' fields match its own by position and type. */
export interface Union extends Node {
  readonly kind: 'union';
  readonly inputs: readonly Plan[];
}

/** A stable sort. With `top`, only so many rows come out. */
export interface Sort extends Node {
  readonly kind: 'sort';
  readonly input: Plan;
  readonly keys: readonly SortKey[];
  readonly top?: number;
}

export interface SortKey {
  readonly expr: Expr;
  readonly descending: boolean;
  readonly nullsFirst: boolean;
}

export interface Limit extends Node {
  readonly kind: 'limit';
  readonly input: Plan;
  readonly offset: number;
  /** Infinite when there is only an OFFSET. */
  readonly count: number;
  /** On a root: this is not the query's plan yet. It finds the values of a PIVOT, to be known under this label. */
  readonly pivot?: string;
}

/** A typed expression. Every cast is explicit, so the branches of a CASE, say, all have the type of the whole. */
export type Expr = ColumnRef | Constant | Call | Cast | Connective | Case | InSet | Path | Subquery | SecondRow;

export interface ColumnRef extends Field {
  readonly kind: 'column';
}

export interface Constant {
  readonly kind: 'constant';
  readonly value: Value;
  readonly type: Type;
}

/** A scalar function or an operator. */
export interface Call extends Invocation {
  readonly kind: 'call';
}

export interface Cast {
  readonly kind: 'cast';
  readonly arg: Expr;
  readonly type: Type;
  /** 0 for INTEGER, which is a number that is rounded half away from zero. */
  readonly places?: number;
  /** The query's time zone, unless that is UTC. */
  readonly zone?: string;
  /** What a value that does not fit gives. An `exact` cast is the planner's own, and fails rather than round. */
  readonly mode: 'strict' | 'lenient' | 'exact';
  /** Of an `exact` cast: a fraction teaches that this label has the type `number`, and the query is planned again. */
  readonly label?: string;
  readonly at: Span;
}

/** Each argument is computed only for the rows that those before it left undecided. */
export interface Connective {
  readonly kind: 'and' | 'or' | 'coalesce';
  readonly args: readonly Expr[];
  readonly type: Type;
}

export interface Case {
  readonly kind: 'case';
  readonly branches: readonly { readonly when: Expr; readonly result: Expr }[];
  readonly otherwise: Expr;
  readonly type: Type;
}

/** `arg IN (…)` of constants that have the argument's type, or are NULL. */
export interface InSet {
  readonly kind: 'in';
  readonly arg: Expr;
  readonly values: readonly Value[];
  readonly type: Type;
}

/** A value inside a json value. A number is a position in an array, counted from 1. */
export interface Path {
  readonly kind: 'path';
  readonly arg: Expr;
  readonly keys: readonly (string | number)[];
  /**
   * The same for the same path each time the query is planned, since its type is learnt from the data. For a path into
   * a table's column it is `JSON.stringify([table, column, ...keys])`; any other starts with something else than `[`.
   */
  readonly label: string;
  /** Where it has bigints: whether the numbers among them are taken to be whole, or have fractions and round them. */
  readonly numbers?: 'whole' | 'fractions';
  readonly type: Type;
  readonly at: Span;
}

/** A subquery that runs once, as `decorrelate` makes joins of the rest. For `in`, its one column has the type of `arg`. */
export interface Subquery {
  readonly kind: 'subquery';
  readonly use: 'scalar' | 'exists' | 'in';
  readonly plan: Plan;
  readonly arg?: Expr;
  /** What makes it correlated. */
  readonly outer: readonly OuterValue[];
  /** What it asks, where one written subquery became several. */
  readonly purpose?: string;
  readonly type: Type;
  readonly at: Span;
}

/** A value of the enclosing query's row, and the field that stands for it in the subquery's plan. */
export interface OuterValue {
  readonly field: Field;
  readonly value: Expr;
}

/** The error of a subquery that gave several rows where one value is wanted, raised if any row computes it. */
export interface SecondRow {
  readonly kind: 'second row';
  readonly type: Type;
  readonly at: Span;
}
