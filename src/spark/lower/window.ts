import type { Catalog } from '../../functions/catalog';
import type { AggregateCall, Frame, Window, WindowCall } from '../../planner/plan';
import { Calls, overClause } from './calls';
import { keyedInNode } from './shuffle';
import { isOpaque, nameOf } from './sql';
import type { Rows, Statement } from './statement';

interface WindowForm {
  /** Whether rows that tie get the same result. For the rest, ties are settled by the order of the input. */
  readonly byPeers?: boolean;
  readonly framed?: boolean;
  /** The position of an argument that Spark wants as a constant integer, and the least that it may be. */
  readonly count?: readonly [position: number, least: number];
}

/** Every built-in window function. Each has the same name in Spark. */
export const WINDOW_FORMS: Readonly<Record<string, WindowForm>> = {
  row_number: {},
  rank: { byPeers: true },
  dense_rank: { byPeers: true },
  percent_rank: { byPeers: true },
  cume_dist: { byPeers: true },
  ntile: { count: [0, 1] },
  lag: { count: [1, -1e9] },
  lead: { count: [1, -1e9] },
  first_value: { framed: true },
  last_value: { framed: true },
  nth_value: { framed: true, count: [1, 1] },
};

/** The ends of a frame are those of its rows in order, which these aggregates find even among peers. */
const AS_AGGREGATE: Readonly<Record<string, string>> = { first_value: 'first', last_value: 'last' };

export function lowerWindow(node: Window, input: Rows, statement: Statement): Rows {
  const { catalog } = statement.context;
  const windowCalls = node.calls.map(({ call, frame }) => ({ call: plain(call, catalog), frame }));
  const compared = [...node.partitionBy, ...node.orderBy.map(({ expr }) => expr)];
  if (compared.some(({ type }) => isOpaque(type)) || !windowCalls.every((call) => hasForm(call, statement))) {
    return keyedInNode(node, input, statement);
  }
  const [keyed, keys] = statement.compute(input, node.partitionBy);
  const sorted = statement.sort(keyed, node.orderBy);
  const { order } = sorted;
  const peers = order.slice(0, node.orderBy.length);
  const all = windowCalls.map(({ call }) => call);
  const [rows, columns] = statement.compute(
    sorted,
    all.flatMap((call) => (formOf(call, catalog) ? call.args : [])),
  );
  const aggregates = new Calls(
    all.filter((call) => !formOf(call, catalog)),
    rows,
    keys,
    statement,
  );

  const results = windowCalls.map(({ call, frame }) => {
    const form = formOf(call, catalog);
    const framed = overClause(keys, frame.unit === 'rows' ? order : peers, frameClause(frame));
    if (!form) return aggregates.sql(call, framed);
    const names = columns.splice(0, call.args.length).map(nameOf);
    const args = call.args.map((arg, i) => (i === form.count?.[0] && arg.kind === 'constant' ? arg.value : names[i]));
    const sql = `${call.name}(${args.join(', ')})${form.framed ? framed : overClause(keys, form.byPeers ? peers : order)}`;
    return call.type.kind === 'number' ? `double(${sql})` : sql;
  });
  const fields = node.fields.slice(node.input.fields.length);
  return { ...statement.extend(aggregates.finish(), fields, results), order: input.order };
}

function plain(call: AggregateCall, catalog: Catalog): AggregateCall {
  const name = formOf(call, catalog) && AS_AGGREGATE[call.name];
  return name && !catalog.get(name)?.origin ? { ...call, name, signature: 0 } : call;
}

function formOf({ name }: AggregateCall, catalog: Catalog): WindowForm | undefined {
  return catalog.get(name)?.kind === 'window' ? WINDOW_FORMS[name] : undefined;
}

function hasForm({ call, frame }: WindowCall, statement: Statement): boolean {
  const { catalog } = statement.context;
  const fits = (offset: number): boolean => !Number.isFinite(offset) || Math.abs(offset) < 1e9;
  if (frame.bounds || call.ignoresNulls) return false;
  if (frame.start > frame.end || !fits(frame.start) || !fits(frame.end)) return false;
  if (catalog.get(call.name)?.kind === 'aggregate') return !call.distinct && Calls.hasForm(call, statement);
  const form = formOf(call, catalog);
  if (!form || (form.framed && frame.unit === 'range')) return false;
  const [position, least] = form.count ?? [];
  const count = position === undefined ? undefined : call.args[position];
  if (!count) return true;
  return (
    count.kind === 'constant' &&
    Number.isInteger(count.value) &&
    fits(Number(count.value)) &&
    Number(count.value) >= Number(least)
  );
}

function frameClause({ unit, start, end }: Frame): string {
  const bound = (offset: number): string => {
    if (offset === 0) return 'CURRENT ROW';
    return `${Number.isFinite(offset) ? Math.abs(offset) : 'UNBOUNDED'} ${offset < 0 ? 'PRECEDING' : 'FOLLOWING'}`;
  };
  return ` ${unit.toUpperCase()} BETWEEN ${bound(start)} AND ${bound(end)}`;
}
