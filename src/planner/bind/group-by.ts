import { counted, type Span, SqlError } from '../../data/errors';
import type { Expression, Grouping, Select } from '../../parser/syntax';
import { isSameText } from '../expr-text';
import type { Expr } from '../plan';
import { idsIn } from '../walk';
import type { Clause } from './clause';
import type { Output } from './outputs';

const MAX_SETS = 4096;

/** The distinct keys, and the grouping sets as positions among them. A plain GROUP BY is one set. */
export interface GroupBy {
  readonly keys: readonly { readonly expr: Expr; readonly name: string }[];
  readonly sets: Sets;
}

type Sets = readonly (readonly number[])[];

export function bindGroupBy(groupBy: Select['groupBy'], clause: Clause): GroupBy | undefined {
  if (!groupBy) return undefined;
  const { collector, outputs, binder } = clause;
  const keys: { expr: Expr; name: string }[] = [];
  const positions = new Map<string, number>();
  const add = (expr: Expr, name: string): number => {
    const identity = collector.identities.of(expr);
    const position = positions.get(identity) ?? keys.push({ expr, name }) - 1;
    positions.set(identity, position);
    return position;
  };
  if (groupBy === 'all') {
    const plain = outputs.list.filter(({ expr }) => !collector.isIn(expr) && idsIn(expr).length > 0);
    const set = plain.map(({ expr, name }) => add(expr, name));
    return set.length > 0 ? { keys, sets: [set] } : undefined;
  }
  const bindKey = (expression: Expression): number => {
    // Written again, a key with RANDOM() in it would be another draw than the one that is selected.
    const isRepeat = ({ expr, at }: Output): boolean =>
      isSameText(binder.text(at), binder.text(expression.at)) && idsIn(expr).some((id) => collector.draws?.has({ id }));
    const mayRepeat = /random/i.test(binder.text(expression.at));
    const output = outputs.numbered(expression, 'GROUP BY') ?? (mayRepeat ? outputs.list.find(isRepeat) : undefined);
    if (!output) return add(clause.bind(expression), binder.text(expression.at));
    if (!collector.isIn(output.expr)) return add(output.expr, output.name);
    const message = `Column ${output.position + 1} of the SELECT list holds an aggregate or a window function, so GROUP BY cannot use it.`;
    throw new SqlError('syntax', message, expression.at);
  };
  let sets: number[][] = [[]];
  for (const grouping of groupBy) {
    const own = setsOf(grouping, bindKey);
    checkCount(sets.length * own.length, grouping.at);
    // Growing the sets in place keeps a GROUP BY of thousands of columns linear.
    if (own.length === 1) for (const set of sets) for (const key of own[0]) set.push(key);
    else sets = sets.flatMap((set) => own.map((more) => [...set, ...more]));
  }
  return { keys, sets: sets.map((set) => [...new Set(set)].sort((a, b) => a - b)) };
}

/** The finest set comes first. */
function setsOf(grouping: Grouping, bindKey: (expression: Expression) => number): Sets {
  if (grouping.kind === 'set') return [grouping.expressions.map(bindKey)];
  const parts: (readonly number[])[] = [];
  for (const element of grouping.elements) {
    parts.push(...setsOf(element, bindKey));
    checkCount(parts.length, grouping.at);
  }
  if (grouping.kind === 'sets') return parts;
  const count = grouping.kind === 'cube' ? 2 ** parts.length : parts.length + 1;
  checkCount(count, grouping.at);
  return Array.from({ length: count }, (_, set) => {
    if (grouping.kind === 'rollup') return parts.slice(0, parts.length - set).flat();
    return parts.filter((_, i) => ((set >> (parts.length - 1 - i)) & 1) === 0).flat();
  });
}

function checkCount(sets: number, at: Span): void {
  if (sets <= MAX_SETS) return;
  const message = `GROUP BY makes more than ${counted(MAX_SETS, 'grouping set')}. List those that you need in GROUPING SETS.`;
  throw new SqlError('limit', message, at);
}
