import { conjunctsOf, joined, withSides } from '../build';
import type { Estimator } from '../estimates';
import type { Expr, Join, Plan } from '../plan';
import { idsIn } from '../walk';
import type { EqualColumns } from './equal-columns';
import { withCondition } from './join-conditions';

/** Tables that may be joined in any order, and all that ties them together. */
export interface JoinGraph {
  readonly inputs: readonly Plan[];
  /** Those within one input are equal already. */
  readonly equalColumns: readonly EqualColumns[];
  /** Each reads more than one input. */
  readonly conditions: readonly Expr[];
  /** Semi and anti joins, whose left side may be any part that has the columns which they read. */
  readonly tests: readonly Join[];
}

/** Some of the inputs, joined. `inputs` has a bit for each. */
interface Part {
  readonly plan: Plan;
  readonly inputs: bigint;
}

/** A way to make a new part, which uses up one or two. */
interface Step extends Part {
  readonly test?: Join;
  /** 0 for a join with keys, 1 with some other condition, and 2 for a cross product. */
  readonly rank: number;
  readonly cost: number;
}

/**
 * Greedy operator ordering: of all the joins that could be done next, takes the one with the fewest rows. So the order
 * in FROM matters only on a tie, and there is a cross product only between tables that no condition connects.
 */
export function orderJoins({ inputs, equalColumns, conditions, tests }: JoinGraph, estimator: Estimator): Plan {
  const bits = new Map(inputs.flatMap(({ fields }, i) => fields.map(({ id }) => [id, 1n << BigInt(i)])));
  const inputsIn = (ids: readonly number[]): bigint => ids.reduce((all, id) => all | (bits.get(id) ?? 0n), 0n);
  const needs = new Map<Expr | Join, bigint>(conditions.map((condition) => [condition, inputsIn(idsIn(condition))]));
  for (const test of tests) needs.set(test, inputsIn(conjunctsOf(test.residual).flatMap(idsIn)));
  const isReady = (item: Expr | Join, has: bigint): boolean => ((needs.get(item) ?? 0n) & ~has) === 0n;

  const joinOf = (a: Part, b: Part): Step => {
    const [left, right] = lowestBit(a.inputs) < lowestBit(b.inputs) ? [a, b] : [b, a];
    const both = a.inputs | b.inputs;
    const equalities = equalColumns.flatMap(({ columns, equality }) => {
      const [ours, theirs] = [left, right].map((part) => columns.find(({ id }) => inputsIn([id]) & part.inputs));
      return ours && theirs ? equality(ours, theirs) : [];
    });
    const others = conditions.filter((one) => isReady(one, both) && !isReady(one, a.inputs) && !isReady(one, b.inputs));
    const plan = withCondition(joined('inner', left.plan, right.plan, []), [...equalities, ...others]);
    const rank = plan.keys.length > 0 ? 0 : plan.residual ? 1 : 2;
    return { plan, inputs: both, rank, cost: estimator.rows(plan) };
  };
  // A test with a large right side waits, for by then few keys may be left to filter that side's scan with.
  const testOf = (part: Part, test: Join): Step => {
    const plan = withCondition(withSides(test, part.plan, test.right), conjunctsOf(test.residual));
    const cost = Math.max(estimator.rows(plan), estimator.rows(test.right));
    return { plan, inputs: part.inputs, test, rank: plan.keys.length > 0 ? 0 : 1, cost };
  };

  let [parts, steps, waiting]: [Part[], Step[], readonly Join[]] = [[], [], tests];
  const add = (part: Part): void => {
    const isApart = ({ inputs }: Part): boolean => (inputs & part.inputs) === 0n;
    [parts, steps] = [parts.filter(isApart), steps.filter(isApart)];
    for (const other of parts) steps.push(joinOf(other, part));
    for (const test of waiting) if (isReady(test, part.inputs)) steps.push(testOf(part, test));
    parts.push(part);
  };
  for (const [i, plan] of inputs.entries()) add({ plan, inputs: 1n << BigInt(i) });
  while (steps.length > 0) {
    const best = steps.reduce((a, b) => ((b.rank - a.rank || b.cost - a.cost) < 0 ? b : a));
    waiting = waiting.filter((test) => test !== best.test);
    steps = steps.filter(({ test }) => !test || test !== best.test);
    add(best);
  }
  return parts[0].plan;
}

function lowestBit(bits: bigint): bigint {
  return bits & -bits;
}
