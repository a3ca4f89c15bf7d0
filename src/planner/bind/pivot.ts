import type { Span } from '../../data/errors';
import { counted, SqlError } from '../../data/errors';
import { distinctNames } from '../../data/names';
import { toText } from '../../data/types/definitions';
import { NUMBER, TEXT, typeName } from '../../data/types/type';
import { compareValues } from '../../data/values';
import type { Expression, Pivot, SelectItem } from '../../parser/syntax';
import { aggregation, columnRef, conjunction, constant, filtered } from '../build';
import { exprText } from '../expr-text';
import type { Constant, Expr, Field, Limit, Plan } from '../plan';
import { Parts } from '../subqueries/parts';
import { exprsOfCall, mapArgs, within } from '../walk';
import type { Binder } from './binder';
import type { Clause } from './clause';
import { Collector } from './collector';
import { choice } from './conditionals';
import type { Environment } from './environment';
import { plainClause } from './expressions';
import { isConstant } from './fold';
import type { BoundRelation } from './relations';
import { columnsNotIn, itemsOfRow } from './unpivot';

export const MAX_PIVOT_COLUMNS = 10_000;

/** Ends binding where a PIVOT's columns are not known yet. `plan` finds them. */
export class PivotValuesNeeded {
  constructor(readonly plan: Limit) {}
}

/** What a column of the result stands for: a value of each key. */
interface Heading {
  readonly names: readonly string[];
  readonly tests: readonly Expr[];
}

/**
 * Two aggregations. The first computes the aggregates for each group and key, so a row is aggregated once however many
 * columns there are. The second puts each result in its column.
 */
export function bindPivot(pivot: Pivot, source: BoundRelation, environment: Environment): Plan {
  const { binder } = environment;
  const { at } = pivot;
  const clause = plainClause('PIVOT', environment, source.scope);
  const { collector } = clause;
  const keys = pivot.on.map(({ key }) => clause.bindAll(itemsOfRow(key)));
  const using: readonly SelectItem[] =
    pivot.using.length > 0
      ? pivot.using
      : [{ kind: 'item', expression: { kind: 'call', name: 'count', args: [], at } }];
  const cells = using.map(({ expression }) => bindCell(expression, clause));
  const collected = [...collector.aggregates.values()];
  const groups =
    pivot.groupBy?.map((expression) => ({
      name: clause.columnName(expression) ?? binder.text(expression.at),
      expr: clause.bind(expression),
    })) ?? columnsNotIn([...keys.flat(), ...collected.flatMap(({ call }) => exprsOfCall(call))], source.scope, at);
  const input = source.plan();

  const groupFields = groups.map(({ name, expr }) => binder.fieldFor(name, expr));
  const keyFields = keys.map((own) =>
    own.map((key) => binder.newField(exprText(key, binder.context.catalog), key.type)),
  );
  const partial = aggregation(
    input,
    [...groups.map(({ expr }) => expr), ...keys.flat()],
    collected.map(({ call }) => call),
    [...groupFields, ...keyFields.flat(), ...collected.map(({ field }) => field)],
  );

  let headings: readonly Heading[] = [{ names: [], tests: [] }];
  for (const [i, { key, values }] of pivot.on.entries()) {
    const rows =
      values?.map((item) => listedValue(item, keys[i].length, environment)) ??
      foundValues(input, keys[i], key.at, clause);
    if (headings.length * rows.length * using.length > MAX_PIVOT_COLUMNS) {
      const message = `PIVOT would make more than ${counted(MAX_PIVOT_COLUMNS, 'column')}. Filter the rows first, or list the values with IN (…).`;
      throw new SqlError('limit', message, key.at);
    }
    const own = rows.map(({ name, exprs }) => ({
      name,
      tests: exprs.map((value, j) => matching(keyFields[i][j], value, key.at, clause)),
    }));
    headings = headings.flatMap(({ names, tests }) =>
      own.map((one) => ({ names: [...names, one.name], tests: [...tests, ...one.tests] })),
    );
  }

  const placed = new Collector(binder);
  const parts = new Parts(binder, at);
  // What a cell holds where its group has no row with its key: 0 for COUNT, and NULL for most others.
  const fallbacks = new Map(collected.map(({ call, field }) => [field.id, parts.ofNoRows(call)]));
  const outputs = headings.flatMap(({ names, tests }) => {
    const filter = conjunction(tests);
    const inColumn = (expr: Expr): Expr => {
      const fallback = expr.kind === 'column' && fallbacks.get(expr.id);
      if (!fallback) return mapArgs(expr, inColumn);
      const pick = (name: string, ...args: Expr[]): Expr => {
        const call = parts.aggregate(name, ...args);
        return placed.aggregate({ ...call, filter, sql: `${call.sql} FOR ${names.join(', ')}` });
      };
      const result = pick('any_value', expr);
      if (isConstant(fallback) && fallback.value === null) return result;
      const when = clause.call('=', [pick('count'), constant(0, NUMBER)], at);
      return choice('PIVOT', [{ when, result: fallback }], result, at, binder);
    };
    return using.map(({ expression, alias }, i) => {
      const suffix = alias?.text ?? (using.length > 1 || names.length === 0 ? binder.text(expression.at) : []);
      return { name: names.concat(suffix).join('_'), expr: inColumn(cells[i]) };
    });
  });

  if (groups.length + outputs.length === 0) return { kind: 'values', rows: [], fields: [] };
  const picks = [...placed.aggregates.values()];
  const rowFields = groupFields.map((field) => binder.fieldFor(field.name, columnRef(field)));
  const spread = aggregation(
    partial,
    groupFields.map(columnRef),
    picks.map(({ call }) => call),
    [...rowFields, ...picks.map(({ field }) => field)],
  );
  const reason =
    "PIVOT moves each key's result to its column, and a group has one result for each, so partitions combine before the shuffle";
  const exprs = [...rowFields.map(columnRef), ...outputs.map(({ expr }) => expr)];
  const names = distinctNames([...groups, ...outputs].map(({ name }) => name));
  return {
    kind: 'project',
    input: { ...spread, reason },
    exprs,
    fields: exprs.map((expr, i) => binder.fieldFor(names[i], expr)),
  };
}

function bindCell(expression: Expression, clause: Clause): Expr {
  const expr = clause.within({ name: 'PIVOT', aggregates: true }).bind(expression);
  const columns = within([expr]).filter((part) => part.kind === 'column');
  const { collector } = clause;
  if (columns.length > 0 && columns.every((column) => collector.owns(column) && !collector.groupings.has(column.id)))
    return expr;
  throw new SqlError(
    'syntax',
    'PIVOT needs an aggregate here, such as SUM(x) or FIRST(x), with every column inside it.',
    expression.at,
  );
}

interface PivotValue {
  readonly name: string;
  readonly exprs: readonly Expr[];
}

/** A bare name in the list is text. */
function listedValue({ expression, alias }: SelectItem, width: number, environment: Environment): PivotValue {
  const clause = plainClause('the values of PIVOT', environment);
  const values = itemsOfRow(expression).map((item) =>
    item.kind === 'reference' && item.parts.length === 1 ? constant(item.parts[0].text, TEXT) : clause.bind(item),
  );
  if (values.length === width && values.every(isConstant))
    return { name: alias?.text ?? nameOf(values, environment.binder), exprs: values };
  throw new SqlError('type', `PIVOT needs ${counted(width, 'constant')} here.`, expression.at);
}

/** The distinct values other than NULL, in the order of their text. */
function foundValues(input: Plan, keys: readonly Expr[], at: Span, clause: Clause): PivotValue[] {
  const { binder } = clause;
  const label = `${at.start} ${keys.map(({ type }) => typeName(type))}`;
  const known = binder.context.pivotValues?.(label);
  if (known) {
    const rows = known.map((row) => row.map((value, i) => constant(value, keys[i].type)));
    return rows.map((exprs) => ({ name: nameOf(exprs, binder), exprs })).sort((a, b) => compareValues(a.name, b.name));
  }
  const fields = keys.map(({ type }) => binder.newField('key', type));
  const present = fields.map((field) => new Parts(binder, at).isNotNull(columnRef(field)));
  const distinct = filtered(aggregation(input, keys, [], fields), conjunction(present));
  throw new PivotValuesNeeded({
    kind: 'limit',
    input: distinct,
    offset: 0,
    count: MAX_PIVOT_COLUMNS + 1,
    fields,
    pivot: label,
  });
}

function nameOf(values: readonly Constant[], { context }: Binder): string {
  return values.map(({ value, type }) => (value === null ? 'NULL' : toText(value, type, context.zone))).join('_');
}

function matching(key: Field, value: Expr, at: Span, clause: Clause): Expr {
  const isNull = isConstant(value) && value.value === null;
  return isNull ? clause.call('is null', [columnRef(key)], at) : clause.call('=', [columnRef(key), value], at);
}
