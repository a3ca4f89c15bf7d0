import { publicType } from '../../data/types/definitions';
import type { Type } from '../../data/types/type';
import { DATE, isNumeric, isTemporal, JSON_TYPE, NUMBER, TEXT } from '../../data/types/type';
import type { Summary } from '../../parser/syntax';
import { aggregation, constant, flatMapped, NULL, picked } from '../build';
import type { Expr, Plan } from '../plan';
import { Parts } from '../subqueries/parts';
import type { Binder } from './binder';
import { coerce } from './coercion';
import { Collector } from './collector';
import type { BoundRelation } from './relations';

const COLUMNS: Readonly<Record<string, Type>> = {
  column_name: TEXT,
  column_type: TEXT,
  min: TEXT,
  max: TEXT,
  approx_unique: NUMBER,
  avg: TEXT,
  std: TEXT,
  q25: TEXT,
  q50: TEXT,
  q75: TEXT,
  count: NUMBER,
  null_percentage: NUMBER,
};

/** One aggregation whose states are all of bounded size, and whose one row is then cut into a row for each column. */
export function bindSummary({ at }: Summary, source: BoundRelation, binder: Binder): Plan {
  const collector = new Collector(binder);
  const parts = new Parts(binder, at);
  const aggregate = (name: string, ...args: Expr[]): Expr => collector.aggregate(parts.aggregate(name, ...args));
  const call = parts.call.bind(parts);
  const number = (value: number): Expr => constant(value, NUMBER);
  const rows = aggregate('count');

  /** A column as numbers, and the way back. Dates count days, and timestamps seconds. */
  const measured = (column: Expr): [Expr, (result: Expr) => Expr] => {
    const first = constant(0, DATE);
    if (column.type.kind === 'date') return [call('-', column, first), (days) => call('+', first, call('round', days))];
    if (column.type.kind !== 'timestamp') return [coerce(column, NUMBER, at), (result) => result];
    return [call('/', call('epoch_us', column), number(1e6)), (seconds) => call('to_timestamp', seconds)];
  };

  /** The mean, the standard deviation and the quartiles. */
  const statistics = (column: Expr): Expr[] => {
    const temporal = isTemporal(column.type);
    if (!temporal && !isNumeric(column.type)) return [NULL, NULL, NULL, NULL, NULL];
    const [x, restored] = measured(column);
    const quartiles = aggregate('approx_quantile', x, constant([0.25, 0.5, 0.75], JSON_TYPE));
    const quartile = (i: number): Expr => restored(coerce(call('json_extract', quartiles, number(i)), NUMBER, at));
    return [restored(aggregate('avg', x)), temporal ? NULL : aggregate('stddev_samp', x), ...[0, 1, 2].map(quartile)];
  };

  const types = Object.values(COLUMNS);
  const args = source.scope.expand({ kind: 'star', exclude: [], at }).columns.flatMap(({ name, read }) => {
    const column = read();
    const nulls = call('*', number(100), call('-', rows, aggregate('count', column)));
    const cells = [
      constant(name, TEXT),
      constant(publicType(column.type), TEXT),
      ...['min', 'max', 'approx_count_distinct'].map((one) => aggregate(one, column)),
      ...statistics(column),
      rows,
      call('round', call('/', nulls, rows), number(2)),
    ];
    return cells.map((cell, i) => coerce(cell, types[i], at));
  });
  const collected = [...collector.aggregates.values()];
  const totals = aggregation(
    source.plan(),
    [],
    collected.map((one) => one.call),
    collected.map(({ field }) => field),
  );
  const fields = Object.entries(COLUMNS).map(([name, type]) => binder.newField(name, type));
  const made = [...fields, binder.newField('ordinality', NUMBER)];
  return picked(flatMapped(totals, { generator: 'unpivot', args, made, at }), fields, binder.newField);
}
