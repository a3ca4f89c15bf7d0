import { BOOLEAN, NUMBER } from '../../data/types/type';
import { conjunction } from '../../planner/build';
import type { Aggregate, ColumnRef } from '../../planner/plan';
import { Calls } from './calls';
import { keyedInNode } from './shuffle';
import { isOpaque, literal, nameOf, when } from './sql';
import { type Rows, type Statement, selectList } from './statement';

export function lowerAggregate(node: Aggregate, input: Rows, statement: Statement): Rows {
  const native = node.keys.every(({ type }) => !isOpaque(type));
  if (!native || !node.aggregates.every((call) => Calls.hasForm(call, statement))) {
    return keyedInNode(node, input, statement);
  }
  const [keyed, plainKeys] = statement.compute(input, node.keys);
  const { rows, keys, real } = node.sets
    ? expand(keyed, plainKeys, node.sets, statement)
    : { rows: keyed, keys: plainKeys };
  const names = keys.map(nameOf);
  const list = [...new Set(names)].join(', ');
  // Spark always combines first. Where the plan does not, the rows are shuffled before Spark has the chance.
  const combines = node.mapSideCombine || node.aggregates.some((call) => call.combines);
  const name = combines || !list ? rows.name : statement.step(`SELECT * FROM ${rows.name} DISTRIBUTE BY ${list}`);
  const aggregates = node.aggregates.map((call) =>
    real ? { ...call, filter: conjunction(call.filter ? [real, call.filter] : [real]) } : call,
  );
  const calls = new Calls(aggregates, { ...rows, name }, keys, statement);
  const results = aggregates.map((call) => calls.sql(call));
  // With no keys and no aggregates there is still one row.
  if (node.fields.length === 0) return statement.select([], [], '');
  return statement.select(
    node.fields,
    [...names, ...results],
    `FROM ${calls.finish().name}${list && ` GROUP BY ${list}`}`,
  );
}

/**
 * Each row once for each grouping set, with the set's index as one more key. Spark's own GROUPING SETS does the same,
 * but gives no grand total of an empty input. Here each total gets one more row, which is not `real`.
 */
function expand(
  input: Rows,
  given: readonly ColumnRef[],
  sets: NonNullable<Aggregate['sets']>,
  statement: Statement,
): { rows: Rows; keys: ColumnRef[]; real?: ColumnRef } {
  const [set, real] = [statement.newField(NUMBER), statement.newField(BOOLEAN)];
  const indexes = (wanted: (keys: readonly number[]) => boolean): string =>
    sets.flatMap((keys, index) => (wanted(keys) ? `${index}D` : [])).join(', ');
  const fields = [...input.fields, set, real];
  const copies = (values: readonly string[], list: string, isReal: boolean): string =>
    `SELECT ${selectList(fields, [...values, `explode(array(${list}))`, String(isReal)])}`;

  const totals = indexes((keys) => keys.length === 0);
  const blanks = input.fields.map(({ type }) => literal(null, type));
  const seeds = totals && ` UNION ALL ${copies(blanks, totals, false)}`;
  const name = statement.step(
    `${copies(
      input.fields.map(nameOf),
      indexes(() => true),
      true,
    )} FROM ${input.name}${seeds}`,
  );

  const keys = given.map(({ type }) => statement.newField(type));
  const values = given.map((key, i) =>
    when(`${nameOf(set)} IN (${indexes((kept) => kept.includes(i)) || 'NULL'})`, nameOf(key)),
  );
  const rows = statement.extend({ ...input, name, fields }, keys, values);
  return { rows, keys: [...keys, set], real: totals ? real : undefined };
}
