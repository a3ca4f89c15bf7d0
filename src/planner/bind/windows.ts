import { quoted, SqlError } from '../../data/errors';
import { didYouMean, foldName } from '../../data/names';
import type { AggregateFunction, WindowFunction } from '../../functions/definition';
import type { Call, FrameBound, Select, Window } from '../../parser/syntax';
import type { AggregateCall, Expr, Frame, Plan, WindowCall } from '../plan';
import { mapSortKeys } from '../walk';
import { aggregateCall, misplaced } from './aggregate-calls';
import type { Clause } from './clause';
import type { CollectedWindowCall, Collector } from './collector';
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
  const invocation = invoke(definition, call.name, inner.bindAll(call.args), call.at, inner.binder);
  return {
    ...invocation,
    sql: inner.binder.text(call.at),
    class: 'holistic',
    distinct: false,
    orderBy: [],
    combines: false,
  };
}

function bindFrame({ frame }: Window, clause: Clause): Frame {
  if (!frame) return { unit: 'range', start: -Infinity, end: 0 };
  const offsetOf = ({ side, offset }: FrameBound): number => {
    if (side === 'current') return 0;
    if (offset && frame.unit === 'range') {
      throw new SqlError('unsupported', 'RANGE with an offset is not supported. Use ROWS.', offset.at);
    }
    const rows = offset ? clause.count(offset, "A frame's offset") : Infinity;
    if (rows === undefined) throw new SqlError('type', "A frame's offset cannot be NULL.", frame.at);
    return side === 'preceding' ? 0 - rows : rows;
  };
  const [start, end] = [offsetOf(frame.start), offsetOf(frame.end)];
  const sides = ['preceding', 'current', 'following'];
  if (start === Infinity || end === -Infinity || sides.indexOf(frame.start.side) > sides.indexOf(frame.end.side)) {
    throw new SqlError('syntax', 'This frame ends before it starts. Put the earlier bound first.', frame.at);
  }
  return { unit: frame.unit, start, end };
}

/** One node for each way of partitioning and ordering. `lift` restates an expression over the input's fields. */
export function withWindows(input: Plan, collector: Collector, lift: (expr: Expr) => Expr): Plan {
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
    return { call: { ...call, ...parts }, frame };
  };
  let plan = input;
  for (const calls of windows.values()) {
    plan = {
      kind: 'window',
      input: plan,
      partitionBy: calls[0].partitionBy.map(lift),
      orderBy: mapSortKeys(calls[0].orderBy, lift),
      calls: calls.map(lifted),
      fields: [...plan.fields, ...calls.map(({ field }) => field)],
    };
  }
  return plan;
}
