import { quoted, SqlError } from '../../data/errors';
import { didYouMean, foldName } from '../../data/names';
import type { IntervalCell } from '../../data/types/interval';
import { isNumeric } from '../../data/types/type';
import type { AggregateFunction, WindowFunction } from '../../functions/definition';
import type { Call, FrameBound, Select, Window } from '../../parser/syntax';
import type { AggregateCall, Expr, Frame, Plan, WindowCall, Window as WindowNode } from '../plan';
import { exprsOf, mapFrame, mapSortKeys } from '../walk';
import { aggregateCall, misplaced } from './aggregate-calls';
import type { Clause } from './clause';
import { coerce, commonTypeOf } from './coercion';
import type { CollectedWindowCall, Collector } from './collector';
import type { Draws } from './draws';
import { invoke } from './overloads';

/** The WINDOW clause by folded name, each window with all that it takes from an earlier one. */
export function namedWindows({ windows }: Select): ReadonlyMap<string, Window> {
  const named = new Map<string, Window>();
  for (const { name, window } of windows) {
    const folded = foldName(name.text);
    if (named.has(folded))
      throw new SqlError('name', `WINDOW defines ${quoted(name.text)} twice. Rename one.`, name.at);
    named.set(folded, completed(window, named));
  }
  return named;
}

function completed(window: Window, named: ReadonlyMap<string, Window>): Window {
  if (!window.base) return window;
  const { text, at } = window.base;
  const base = named.get(foldName(text));
  if (!base) {
    const hint = didYouMean(text, named.keys()) || ' Define it in a WINDOW clause.';
    throw new SqlError('name', `There is no window ${quoted(text)}.${hint}`, at);
  }
  const ordered = window.orderBy.length > 0;
  if (
    window.partitionBy.length > 0 ||
    (ordered && base.orderBy.length > 0) ||
    (base.frame && (ordered || window.frame))
  ) {
    const message = `A window that builds on ${quoted(text)} may only add an ORDER BY or a frame that it lacks.`;
    throw new SqlError('syntax', message, window.at);
  }
  return { ...base, orderBy: ordered ? window.orderBy : base.orderBy, frame: window.frame ?? base.frame };
}

export function bindWindowCall(
  call: Call,
  over: Window,
  definition: AggregateFunction | WindowFunction,
  clause: Clause,
): Expr {
  if (!clause.rules.windows) throw misplaced(call, clause);
  const inner = clause.within({ ...clause.rules, name: 'another window function', windows: false });
  const window = completed(over, clause.block.windows);
  return clause.collector.windowCall({
    call:
      definition.kind === 'aggregate' ? aggregateCall(call, definition, inner) : functionCall(call, definition, inner),
    partitionBy: inner.bindAll(window.partitionBy),
    orderBy: inner.sortKeys(window.orderBy),
    frame: bindFrame(window, inner),
  });
}

function functionCall(call: Call, definition: WindowFunction, inner: Clause): AggregateCall {
  if (call.star || call.distinct || call.filter || call.orderBy?.length || call.withinGroup?.length) {
    const message = `${call.name.toUpperCase()} cannot have *, DISTINCT, FILTER or an order of its own. It is written ${definition.usage}.`;
    throw new SqlError('unsupported', message, call.at);
  }
  if (call.nulls && !definition.seeks) {
    throw new SqlError(
      'syntax',
      `${call.name.toUpperCase()} reads no values, so it cannot have ${call.nulls.toUpperCase()} NULLS.`,
      call.at,
    );
  }
  const invocation = invoke(definition, call.name, inner.bindAll(call.args), call.at, inner.binder);
  return {
    ...invocation,
    ignoresNulls: call.nulls === 'ignore',
    sql: inner.binder.text(call.at),
    class: 'holistic',
    distinct: false,
    orderBy: [],
    combines: false,
  };
}

function bindFrame({ frame, orderBy }: Window, clause: Clause): Frame {
  if (!frame) return { unit: 'range', start: -Infinity, end: 0 };
  const offsetOf = ({ side, offset }: FrameBound): number => {
    if (side === 'current') return 0;
    if (offset && frame.unit === 'range') return side === 'preceding' ? -1 : 1;
    const rows = offset ? clause.count(offset, "A frame's offset") : Infinity;
    if (rows === undefined) throw new SqlError('type', "A frame's offset cannot be NULL.", frame.at);
    return side === 'preceding' ? 0 - rows : rows;
  };
  const [start, end] = [offsetOf(frame.start), offsetOf(frame.end)];
  const sides = ['preceding', 'current', 'following'];
  if (start === Infinity || end === -Infinity || sides.indexOf(frame.start.side) > sides.indexOf(frame.end.side)) {
    throw new SqlError('syntax', 'This frame ends before it starts. Put the earlier bound first.', frame.at);
  }
  if (frame.unit === 'rows' || !(frame.start.offset || frame.end.offset)) return { unit: frame.unit, start, end };
  if (orderBy.length !== 1) {
    throw new SqlError(
      'syntax',
      'RANGE with an offset needs ORDER BY with one key, which the offset is measured on.',
      frame.at,
    );
  }
  const key = clause.bind(orderBy[0].expression);
  const bounds = [
    key,
    ...[frame.start, frame.end].map((bound) => valueAtBound(bound, key, orderBy[0].descending, clause)),
  ];
  const type = commonTypeOf(bounds, 'RANGE', frame.at, clause.binder);
  return { unit: 'range', start, end, bounds: bounds.map((bound) => coerce(bound, type, frame.at)) };
}

/** The value of the sort key at one end of a RANGE frame. */
function valueAtBound({ side, offset }: FrameBound, key: Expr, descending: boolean, clause: Clause): Expr {
  if (!offset) return key;
  if (key.type.kind === 'time') {
    const message =
      'RANGE with an offset cannot measure times of day, which wrap at midnight. Order by EPOCH(x), and give seconds.';
    throw new SqlError('unsupported', message, offset.at);
  }
  const distance = clause.bind(offset);
  if (!isDistance(distance)) {
    throw new SqlError('type', "A frame's offset must be a constant number or interval, 0 or more.", offset.at);
  }
  return clause.call((side === 'preceding') === descending ? '+' : '-', [key, distance], offset.at);
}

function isDistance(expr: Expr): boolean {
  if (expr.kind !== 'constant' || expr.value === null) return false;
  if (expr.type.kind !== 'interval') return isNumeric(expr.type) && Number(expr.value) >= 0;
  const { months, days, micros } = expr.value as IntervalCell;
  return Math.min(months, days, micros) >= 0;
}

/** One node for each way of partitioning and ordering. `lift` restates an expression over the input's fields. */
export function withWindows(
  input: Plan,
  collector: Collector,
  lift: (expr: Expr) => Expr,
  drawn: Draws['addedTo'],
): Plan {
  const windows = new Map<string, CollectedWindowCall[]>();
  for (const windowCall of collector.windowCalls.values()) {
    const identity = collector.windowOf(windowCall);
    const alike = windows.get(identity) ?? [];
    windows.set(identity, alike);
    alike.push(windowCall);
  }
  const lifted = ({ call, frame }: WindowCall): WindowCall => {
    const parts = {
      args: call.args.map(lift),
      filter: call.filter && lift(call.filter),
      orderBy: mapSortKeys(call.orderBy, lift),
    };
    return { call: { ...call, ...parts }, frame: mapFrame(frame, lift) };
  };
  let plan = input;
  for (const calls of windows.values()) {
    const window: WindowNode = {
      kind: 'window',
      input: plan,
      partitionBy: calls[0].partitionBy.map(lift),
      orderBy: mapSortKeys(calls[0].orderBy, lift),
      calls: calls.map(lifted),
      fields: [],
    };
    const below = drawn(plan, exprsOf(window));
    plan = { ...window, input: below, fields: [...below.fields, ...calls.map(({ field }) => field)] };
  }
  return plan;
}
