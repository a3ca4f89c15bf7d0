import type { ColumnType } from '../../data/types/type';

interface Returning {
  /** The type of the result: by default the argument's for `reduce`, else `'number'`. */
  // Any string compiles, since that is the type of `'text'` in an object that is declared apart. It is checked when used.
  returns?: ColumnType | (string & Record<never, never>);
}

/** A distributive aggregate. It runs as `reduceByKey`, or as `foldByKey` if it has a `zero`. */
export interface ReduceDefinition<Value> extends Returning {
  zero?(): Value;
  /** Must be associative and commutative. */
  reduce(a: Value, b: Value): Value;
}

/** An algebraic aggregate, which runs as `aggregateByKey`. `add` and `merge` may change their first argument. */
export interface StateDefinition<State, Args extends unknown[], Result> extends Returning {
  zero(): State;
  add(state: State, ...args: Args): State;
  merge(a: State, b: State): State;
  finish?(state: State): Result;
}

/** A holistic aggregate, which runs as `groupByKey`. With several arguments, each value is an array of them. */
export interface GroupDefinition<Value, Result> extends Returning {
  group(values: Value[]): Result;
}

export interface ScalarDefinition extends Returning {
  scalar(...args: unknown[]): unknown;
}

export type AggregateDefinition =
  ReduceDefinition<unknown> | StateDefinition<unknown, unknown[], unknown> | GroupDefinition<unknown, unknown>;

/** What the `functions` option holds and a plugin exports. Its shape tells the planner its class. */
export type FunctionDefinition = AggregateDefinition | ScalarDefinition | ScalarDefinition['scalar'];

/**
 * Returns its argument, and lets TypeScript infer the state from `zero`. Values are numbers unless you annotate them.
 *
 * @example
 * const geomean = defineAggregate({
 *   zero: () => ({ logs: 0, count: 0 }),
 *   add: ({ logs, count }, x) => ({ logs: logs + Math.log(x), count: count + 1 }),
 *   merge: (a, b) => ({ logs: a.logs + b.logs, count: a.count + b.count }),
 *   finish: ({ logs, count }) => (count === 0 ? null : Math.exp(logs / count)),
 * });
 */
export function defineAggregate<State = number, Args extends unknown[] = number[], Result = State>(
  definition: StateDefinition<State, Args, Result>,
): StateDefinition<State, Args, Result>;
export function defineAggregate<Value = number>(definition: ReduceDefinition<Value>): ReduceDefinition<Value>;
export function defineAggregate<Value = number, Result = unknown>(
  definition: GroupDefinition<Value, Result>,
): GroupDefinition<Value, Result>;
export function defineAggregate(definition: AggregateDefinition): AggregateDefinition {
  return definition;
}
