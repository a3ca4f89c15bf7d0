import type { Span } from '../../data/errors';
import { counted, SqlError } from '../../data/errors';
import { distinctNames } from '../../data/names';
import { toText } from '../../data/types/definitions';
import type { Type, Value } from '../../data/types/type';
import { TEXT, typeName } from '../../data/types/type';
import { compareValues, identityText } from '../../data/values';
import type { Expression, Pivot, SelectItem } from '../../parser/syntax';
import { aggregation, columnRef, conjunction, constant, filtered } from '../build';
import type { Constant, Expr, Limit, Plan } from '../plan';
import { Parts } from '../subqueries/parts';
import { exprsOfCall, mapArgs, within } from '../walk';
import type { Binder } from './binder';
import type { Clause } from './clause';
import { coerce, commonTypeOf } from './coercion';
import { outerValuesOf } from './correlation';
import type { Environment } from './environment';
import { plainClause } from './expressions';
import { isConstant } from './fold';
import type { BoundRelation } from './relations';
import { columnsNotIn, itemsOfRow } from './unpivot';

const MAX_PIVOT_COLUMNS = 10_000;

/** Ends binding where a PIVOT's columns are not known yet. `plan` finds them. */
export class PivotValuesNeeded {
  constructor(readonly plan: Limit) {}
}

/** What a column of the result stands for: a value of each key. */
interface Heading {
  readonly names: readonly string[];
  readonly values: readonly Value[];
}

/**
 * Two aggregations. The first computes the aggregates for each group and key. The second gathers each group's results,
 * from which every column then takes its own.
 */
export function bindPivot(pivot: Pivot, source: BoundRelation, environment: Environment): Plan {
  const { binder } = environment;
  const { at } = pivot;
  const clause = plainClause('PIVOT', environment, source.scope);
  const { collector } = clause;
  const given = pivot.on.map(({ key }) => clause.bindAll(itemsOfRow(key)));
  const using: readonly SelectItem[] =
    pivot.using.length > 0
      ? pivot.using
      : [{ kind: 'item', expression: { kind: 'call', name: 'count', args: [], at } }];
  const cells = using.map(({ expression }) => bindCell(expression, clause));
  const position = pivot.groupBy?.find(({ kind }) => kind === 'literal');
  if (position)
    throw new SqlError('syntax', 'PIVOT has no SELECT list to count in. Group by the name of a column.', position.at);
  const collected = [...collector.aggregates.values()];
  const groups =
    pivot.groupBy?.map((expression) => ({
      name: clause.columnName(expression) ?? binder.text(expression.at),
      expr: clause.bind(expression),
    })) ?? columnsNotIn([...given.flat(), ...collected.flatMap(({ call }) => exprsOfCall(call))], source.scope, at);
  const input = source.plan();

  const keys: Expr[] = [];
  let headings: readonly Heading[] = [{ names: [], values: [] }];
  for (const [i, { key, values: listed }] of pivot.on.entries()) {
    const rows =
      listed?.map((item) => listedValue(item, given[i].length, environment)) ??
      foundValues(input, given[i], key.at, clause);
    if (headings.length * rows.length * using.length > MAX_PIVOT_COLUMNS) {
      const message = `PIVOT would make more than ${counted(MAX_PIVOT_COLUMNS, 'column')}. Filter the rows first, or list the values with IN (…).`;
      throw new SqlError('limit', message, key.at);
    }
    const types = given[i].map((expr, j) =>
      commonTypeOf([expr, ...rows.map(({ exprs }) => exprs[j])], 'This key of PIVOT', key.at, binder, true),
    );
    keys.push(...given[i].map((expr, j) => coerce(expr, types[j], key.at)));
    const own = rows.map(({ name, exprs }) => ({
      name,
      values: exprs.map((expr, j) => valueAs(expr, types[j], key.at)),
    }));
    headings = headings.flatMap(({ names, values }) =>
      own.map((one) => ({ names: [...names, one.name], values: [...values, ...one.values] })),
    );
  }
  if (groups.length + headings.length === 0) return { kind: 'values', rows: [], fields: [] };

  const parts = new Parts(binder, at);
  const calls = collected.map(({ call }) => call);
  const [partial, keyColumns, results] = parts.grouped(input, [...groups.map(({ expr }) => expr), ...keys], calls);
  const gathering = results.map((result) => parts.aggregate('pivot cells', result, ...keyColumns.slice(groups.length)));
  const [gathered, groupColumns, maps] = parts.grouped(partial, keyColumns.slice(0, groups.length), gathering);
  // Where a group has no row with a key, COUNT is 0, and most others are NULL.
  const sources = new Map(
    collected.map(({ call, field }, i) => [field.id, { map: maps[i], fallback: parts.ofNoRows(call) }]),
  );
  const outputs = headings.flatMap(({ names, values }) => {
    const key = constant(identityText(values), TEXT);
    const inColumn = (expr: Expr): Expr => {
      const found = expr.kind === 'column' && sources.get(expr.id);
      if (!found) return mapArgs(expr, inColumn);
      return {
        kind: 'call',
        name: 'pivot cell',
        signature: 0,
        args: [found.map, key, found.fallback],
        type: expr.type,
        at,
      };
    };
    return using.map(({ expression, alias }, i) => {
      const suffix = alias?.text ?? (using.length > 1 || names.length === 0 ? binder.text(expression.at) : []);
      return { name: names.concat(suffix).join('_'), expr: inColumn(cells[i]) };
    });
  });

  const reason = "PIVOT needs a group's results side by side, so one for each key crosses the shuffle";
  const exprs = [...groupColumns, ...outputs.map(({ expr }) => expr)];
  const names = distinctNames([...groups, ...outputs].map(({ name }) => name));
  const fields = exprs.map((expr, i) => binder.fieldFor(names[i], groups[i]?.expr ?? expr));
  return { kind: 'project', input: { ...gathered, reason }, exprs, fields };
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
  if (outerValuesOf(distinct, binder).length > 0) {
    throw new SqlError(
      'unsupported',
      'A PIVOT that names a column of the outer query cannot find its columns. List the values with IN (…).',
      at,
    );
  }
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

function valueAs(value: Expr, type: Type, at: Span): Value {
  const cast = coerce(value, type, at);
  if (isConstant(cast)) return cast.value;
  throw new SqlError('type', `A value that is listed for this key is not a ${typeName(type)}.`, at);
}
