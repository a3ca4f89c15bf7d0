import type { ColumnStatistics } from '../sources/column-statistics';
import type { Schema } from '../sources/table';
import { conjunctsOf, testsExistence } from './build';
import type { Aggregate, Expr, Field, FlatMap, Join, Plan } from './plan';
import { comparisonsIn } from './rules/comparisons';
import { idsIn, inputsOf } from './walk';

/** What is known of the values of a field. */
interface Spread extends ColumnStatistics {
  /** The rows of the table or the aggregation that it comes from, which it cannot have more values than. */
  readonly sourceRows: number;
}

/** A table of unknown size, such as a stream, is taken to be the largest, so that it is never the one to be held. */
const UNKNOWN_ROWS = 1e12;

// The shares of rows that are taken to pass where statistics say nothing.
const EQUAL = 0.1;
const COMPARED = 0.3;
const OTHER = 0.5;
/** The same for the groups that rows make. */
const GROUPS_PER_ROW = 0.25;
const ITEMS_PER_ROW = 4;

/** Estimates how many rows plans give, taking values to be evenly spread and conditions to be independent. */
export class Estimator {
  private readonly known = new Map<Plan, number>();
  /** By field id. A node's fields are here once its rows have been estimated. */
  private readonly spreads = new Map<number, Spread>();

  constructor(private readonly schemas: ReadonlyMap<string, Schema>) {}

  rows(plan: Plan): number {
    const rows =
      this.known.get(plan) ??
      Math.min(
        this.estimate(
          plan,
          inputsOf(plan).map((input) => this.rows(input)),
        ),
        1e100,
      );
    this.known.set(plan, rows);
    return rows;
  }

  private estimate(plan: Plan, inputs: readonly number[]): number {
    switch (plan.kind) {
      case 'scan': {
        const schema = this.schemas.get(plan.table);
        const sourceRows = Math.min(schema?.rows ?? Infinity, UNKNOWN_ROWS);
        const statistics = new Map(schema?.columns.map(({ name, statistics }) => [name, statistics]));
        for (const { id, name } of plan.fields) this.spreads.set(id, { ...statistics.get(name), sourceRows });
        return sourceRows;
      }
      case 'shared': {
        const rows = this.rows(plan.plan);
        for (const [i, { id }] of plan.fields.entries())
          this.spreads.set(id, this.spreads.get(plan.columns[i]) ?? { sourceRows: rows });
        return rows;
      }
      case 'values':
        return plan.rows.length;
      case 'filter':
        return Math.max(Math.min(inputs[0], 1), inputs[0] * this.share(plan.predicate));
      case 'project':
        this.derive(plan.fields, plan.exprs, inputs[0]);
        return inputs[0];
      case 'flatMap':
        return inputs[0] * rowsMade(plan);
      case 'aggregate':
        return this.groups(plan, inputs[0]);
      case 'join':
        return this.joined(plan, inputs[0], inputs[1]);
      case 'union':
        return inputs.reduce((sum, rows) => sum + rows, 0);
      case 'limit':
        return Math.min(inputs[0], plan.count);
      case 'window':
      case 'sort':
        return inputs[0];
    }
  }

  private derive(fields: readonly Field[], exprs: readonly Expr[], rows: number): void {
    for (const [i, expr] of exprs.entries()) this.spreads.set(fields[i].id, this.spreadOf(expr, rows));
  }

  /** A function of one column is taken to have as many values. */
  private spreadOf(expr: Expr, rows: number): Spread {
    const ids = new Set(idsIn(expr));
    if (ids.size === 0) return { distinct: 1, sourceRows: rows };
    const spread = (ids.size === 1 && this.spreads.get([...ids][0])) || { sourceRows: rows };
    return expr.kind === 'column' ? spread : { distinct: spread.distinct, sourceRows: spread.sourceRows };
  }

  private groups({ keys, sets, fields }: Aggregate, rows: number): number {
    const spreads = keys.map((key) => this.spreadOf(key, rows));
    const combinations = spreads.reduce((product, spread) => product * valuesIn(spread), 1);
    const groups = Math.max(1, Math.min(combinations, rows * GROUPS_PER_ROW)) * (sets?.length ?? 1);
    for (const [i, spread] of spreads.entries()) this.spreads.set(fields[i].id, spread);
    return groups;
  }

  private joined(join: Join, left: number, right: number): number {
    const pairs = (left * right * this.share(join.residual)) / this.keyValues(join, left, right);
    if (join.type === 'semi') return Math.min(left, pairs);
    if (testsExistence(join)) return join.type === 'anti' ? left * OTHER : left;
    const keeps = (side: string): boolean => join.type === side || join.type === 'full';
    return Math.max(pairs, keeps('left') ? left : 0, keeps('right') ? right : 0, Math.min(left, right, 1));
  }

  /** One in so many pairs of rows has equal keys. The side from the smaller table is taken to hold the primary key. */
  private keyValues({ keys }: Join, left: number, right: number): number {
    let [product, largestLeft, largestRight] = [1, 1, 1];
    for (const key of keys) {
      const [a, b] = [this.spreadOf(key.left, left), this.spreadOf(key.right, right)];
      const primary = a.sourceRows < b.sourceRows ? Math.min(valuesIn(a), left) : Math.min(valuesIn(b), right);
      product *= Math.max(1, Math.min(valuesIn(a), valuesIn(b)), primary);
      [largestLeft, largestRight] = [Math.max(largestLeft, a.sourceRows), Math.max(largestRight, b.sourceRows)];
    }
    // The columns of a compound key are far from independent.
    return Math.min(product, largestLeft, largestRight);
  }

  /** The share of rows that meet a condition. */
  private share(condition: Expr | undefined): number {
    const ranges = new Map<number, { from: number; to: number }>();
    let share = 1;
    for (const term of conjunctsOf(condition)) {
      const [comparison] = comparisonsIn(term);
      const { min, max } = (comparison && this.spreads.get(comparison.column.id)) ?? {};
      if (min === undefined || max === undefined || min === max || comparison.operator === '=') {
        share *= this.shareOfTerm(term);
        continue;
      }
      const range = ranges.get(comparison.column.id) ?? { from: 0, to: 1 };
      const place = (Number(comparison.value) - min) / (max - min);
      if (comparison.operator.startsWith('<')) range.to = Math.min(range.to, place);
      else range.from = Math.max(range.from, place);
      ranges.set(comparison.column.id, range);
    }
    for (const [id, { from, to }] of ranges) share *= Math.max(to - from, 1 / valuesIn(this.spreads.get(id)));
    return share;
  }

  private shareOfTerm(term: Expr): number {
    const equalTo = (expr: Expr): number => {
      const { distinct } = this.spreadOf(expr, 1);
      return distinct && expr.kind === 'column' ? 1 / distinct : EQUAL;
    };
    if (term.kind === 'or') return 1 - term.args.reduce((rest, arg) => rest * (1 - this.share(arg)), 1);
    if (term.kind === 'in') return Math.min(term.values.length * equalTo(term.arg), 1 - EQUAL);
    if (term.kind !== 'call') return OTHER;
    if (term.name === 'not') return Math.max(EQUAL, 1 - this.share(term.args[0]));
    if (term.name === '=') return equalTo(term.args[term.args[0].kind === 'constant' ? 1 : 0]);
    if (term.name === '<>') return 1 - EQUAL;
    if (['like', 'ilike', 'is null'].includes(term.name)) return EQUAL;
    return ['<', '<=', '>', '>='].includes(term.name) ? COMPARED : OTHER;
  }
}

/** For each row of the input. */
function rowsMade({ generator, args }: FlatMap): number {
  if (generator === 'unnest' || generator === 'unpivot') return ITEMS_PER_ROW;
  const numbers = args.map((arg) => (arg.kind === 'constant' ? Number(arg.value) : Number.NaN));
  const [start, stop, step = 1] = numbers.length === 1 ? [0, ...numbers] : numbers;
  return Math.abs((stop - start) / step) || ITEMS_PER_ROW;
}

function valuesIn(spread: Spread | undefined): number {
  return Math.max(1, Math.min(spread?.distinct ?? Infinity, spread?.sourceRows ?? Infinity));
}
