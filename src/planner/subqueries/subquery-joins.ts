import { BOOLEAN, NUMBER } from '../../data/types/type';
import type { Binder } from '../bind/binder';
import { logical } from '../bind/conditionals';
import { columnRef, conjunction, constant, filtered, joined, onlyWhere, sharedRows, withSides } from '../build';
import type { Expr, Field, Plan, Subquery } from '../plan';
import { factored, mayBeTestedEarly, mayMove, split } from '../rules/conditions';
import { readsOnly } from '../rules/join-conditions';
import { exprsOf, idsIn, inputsOf, restated } from '../walk';
import { Parts } from './parts';
import { type ForAll, PerValue } from './per-value';

/** The one row that a plan gives at most: an expression for each field, and the conditions for the row to be there. */
interface SingleRow {
  readonly columns: ReadonlyMap<number, Expr>;
  readonly conditions: readonly Expr[];
}

/** Joins one subquery to the rows of the query around it. */
export class SubqueryJoin {
  /** The outer rows, and after `test` or `value`, their join. */
  rows: Plan;
  private readonly parts: Parts;
  private readonly perValue: PerValue;
  private readonly values: readonly Expr[];
  private readonly original: Plan;

  constructor(
    rows: Plan,
    private readonly subquery: Subquery,
    private readonly binder: Binder,
  ) {
    [this.rows, this.original] = [rows, rows];
    this.parts = new Parts(binder, subquery.at);
    this.values = subquery.outer.map(({ value }) => value);
    const fields = subquery.outer.map(({ field }) => field);
    this.perValue = new PerValue(fields, () => this.domain(), this.parts);
  }

  /** Keeps the rows for which the subquery has a row, or has none, or marks them. */
  test(type: 'semi' | 'anti' | 'mark', mark?: Field): void {
    const { plan, arg, purpose = 'whether the subquery has a matching row' } = this.subquery;
    const [right, conditions] = arg ? [plan, [this.parts.call('=', arg, columnRef(plan.fields[0]))]] : this.partners();
    this.rows = {
      ...joined(type, this.rows, right, conditions, mark),
      reason: `one join finds for every row ${purpose}`,
    };
  }

  /** The subquery's value, as an expression over the joined rows. */
  value(): Expr {
    const { plan, use, type } = this.subquery;
    if (use !== 'scalar') {
      const mark = this.binder.newField('EXISTS (subquery)', BOOLEAN);
      this.test('mark', mark);
      return columnRef(mark);
    }
    const single = isSingleRow(plan) ? plan : this.onlyRow(plan);
    const { columns, conditions } = this.singleRow(single);
    const value = columns.get(single.fields[0].id) ?? constant(null, type);
    return this.perValue.given(
      this.values,
      conditions.reduceRight((inner, condition) => onlyWhere(condition, inner), value),
    );
  }

  /** The rows that an outer row may match, and the conditions for that. */
  private partners(): [Plan, Expr[]] {
    const { perValue, values } = this;
    const [plan, conditions] = this.lifted(this.subquery.plan, []);
    if (perValue.isCorrelated(plan)) {
      const all = perValue.forAll(filtered(plan, conjunction(conditions)));
      return [all.plan, perValue.matching(values, all.values)];
    }
    // A condition that can fail stays behind those before it, which may guard it.
    const first = conditions.findIndex((condition) => perValue.readsOuter(condition));
    const [own, on] = split(conditions, (one) => {
      return (
        !perValue.readsOuter(one) &&
        (conditions.indexOf(one) < first || first < 0 || mayBeTestedEarly(one, this.binder))
      );
    });
    const given = on.map((condition) => perValue.given(values, condition));
    const right = filtered(plan, conjunction(own));
    return this.extremes(right, given) ?? [right, given];
  }

  /** Takes off the top of a plan what has no bearing on whether it has a row, and gathers the conditions there. */
  private lifted(plan: Plan, conditions: readonly Expr[]): [Plan, readonly Expr[]] {
    if (!this.perValue.isCorrelated(plan)) return [plan, conditions];
    const through = (input: Plan, exprs: readonly Expr[]): [Plan, readonly Expr[]] => {
      const columns = new Map(exprs.map((expr, i) => [plan.fields[i].id, expr]));
      return this.lifted(
        input,
        conditions.map((condition) => restated(condition, columns)),
      );
    };
    if (plan.kind === 'filter')
      return this.lifted(plan.input, [...factored(plan.predicate, this.binder), ...conditions]);
    if (plan.kind === 'project') return through(plan.input, plan.exprs);
    if (plan.kind === 'sort') return through(plan.input, []);
    if (plan.kind === 'limit' && plan.count > 0 && plan.offset === 0 && conditions.length === 0)
      return through(plan.input, []);
    const isDistinct = plan.kind === 'aggregate' && plan.keys.length > 0 && !plan.sets && plan.aggregates.length === 0;
    return isDistinct ? through(plan.input, plan.keys) : [plan, conditions];
  }

  /**
   * If any row of a key passes one inequality, its least or its greatest does. So the rows are grouped first, and the
   * join is not quadratic where keys have many rows.
   */
  private extremes(right: Plan, conditions: readonly Expr[]): [Plan, Expr[]] | undefined {
    const { parts } = this;
    const isInner = readsOnly(right.fields);
    const isOuter = (expr: Expr): boolean => idsIn(expr).every((id) => !right.fields.some((field) => field.id === id));
    const comparisons = conditions.flatMap((condition) => {
      if (condition.kind !== 'call' || !Object.hasOwn(MIRRORED, condition.name)) return [];
      const isMirrored = isOuter(condition.args[0]);
      const [inner, outer] = isMirrored ? condition.args.toReversed() : condition.args;
      const isPlain = isInner(inner) && isOuter(outer) && inner.type.kind !== 'json' && mayMove(condition, this.binder);
      return isPlain ? { inner, outer, operator: isMirrored ? MIRRORED[condition.name] : condition.name } : [];
    });
    const equalities = comparisons.filter(({ operator }) => operator === '=');
    const unequal = comparisons.find(({ operator }) => operator !== '=');
    if (!unequal || comparisons.length < conditions.length || equalities.length + 1 < conditions.length)
      return undefined;
    const calls = extremesFor(unequal.operator).map((name) => parts.aggregate(name, unequal.inner));
    const [groups, keys, results] = parts.grouped(
      right,
      equalities.map(({ inner }) => inner),
      calls,
    );
    const passes = logical(
      'or',
      results.map((result) => parts.call(unequal.operator, result, unequal.outer)),
    );
    return [groups, [...keys.map((key, i) => parts.call('=', equalities[i].outer, key)), passes]];
  }

  /** Any plan as one that gives a single row, or fails if it has several. */
  private onlyRow(plan: Plan): Plan {
    const { parts, subquery } = this;
    const calls = [parts.aggregate('count'), parts.aggregate('any_value', columnRef(plan.fields[0]))];
    const [input, , [count, value]] = parts.grouped(plan, [], calls);
    const { type, at } = subquery;
    const several = {
      when: parts.call('>', count, constant(1, NUMBER)),
      result: { kind: 'second row', type, at } as const,
    };
    const checked: Expr = { kind: 'case', branches: [several], otherwise: value, type };
    return { kind: 'project', input, exprs: [checked], fields: [this.binder.newField('value', type)] };
  }

  /** What lies above the aggregation is computed after the join, and so only for rows that need it. */
  private singleRow(plan: Plan): SingleRow {
    const columnsOf = (exprs: readonly Expr[]): SingleRow['columns'] =>
      new Map(exprs.map((expr, i) => [plan.fields[i].id, expr]));
    if (plan.kind === 'values') return { columns: columnsOf(plan.rows[0]), conditions: [] };
    if (plan.kind === 'aggregate') {
      const [join, results] = this.perValue.withTotal({ plan: this.rows, values: this.values }, plan);
      // By now the outer rows may have become shared.
      this.rows = withSides(join, this.rows, join.right);
      return { columns: columnsOf(results), conditions: [] };
    }
    const row = this.singleRow(inputsOf(plan)[0]);
    const exprs = exprsOf(plan).map((expr) => restated(expr, row.columns));
    if (plan.kind === 'project') return { ...row, columns: columnsOf(exprs) };
    return plan.kind === 'filter' ? { ...row, conditions: [...row.conditions, ...exprs] } : row;
  }

  /** The distinct outer values. The outer rows are then read more than once, so they are shared. */
  private domain(): ForAll {
    const { original, binder } = this;
    const name = 'rows of the outer query';
    this.rows = sharedRows(name, original);
    const fields = original.fields.map(({ name, type }) => binder.newField(name, type));
    const columns = new Map(original.fields.map(({ id }, i) => [id, columnRef(fields[i])]));
    const keys = this.values.map((value) => restated(value, columns));
    const [distinct, values] = this.parts.grouped(sharedRows(name, original, fields), keys, []);
    const reason = 'the subquery is needed once for each distinct value that it takes from the outer query';
    return { plan: { ...distinct, reason }, values };
  }
}

const MIRRORED: Readonly<Record<string, string>> = { '=': '=', '<>': '<>', '<': '>', '<=': '>=', '>': '<', '>=': '<=' };

/** The aggregates of which one passes `x operator y` if any x does. */
export function extremesFor(operator: string): string[] {
  return operator === '<>' ? ['min', 'max'] : [operator.startsWith('<') ? 'min' : 'max'];
}

export function mirrored(operator: string): string {
  return MIRRORED[operator];
}

function isSingleRow(plan: Plan): boolean {
  if (plan.kind === 'aggregate') return plan.keys.length === 0 && !plan.sets;
  if (plan.kind === 'values') return plan.rows.length === 1;
  if (plan.kind === 'limit') return plan.count > 0 && plan.offset === 0 && isSingleRow(plan.input);
  return (plan.kind === 'project' || plan.kind === 'filter' || plan.kind === 'sort') && isSingleRow(plan.input);
}
