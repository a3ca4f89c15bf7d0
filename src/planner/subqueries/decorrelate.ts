import { SqlError } from '../../data/errors';
import type { Binder } from '../bind/binder';
import { callScalar } from '../bind/scalar-calls';
import { asUnion, conjunction, conjunctsOf, filtered, withSides } from '../build';
import { Identities } from '../identities';
import type { Expr, Filter, Join, Plan, Subquery } from '../plan';
import { mayBeTestedEarly, mayMove, split } from '../rules/conditions';
import { exprsOf, idsIn, inputsOf, mapArgs, mapExprs, mapInputs, mapPlans, within } from '../walk';
import { SubqueryJoin } from './subquery-joins';

/** Turns each correlated subquery into a join, innermost first, so that none is run once for each row. */
export function decorrelate(root: Plan, binder: Binder): Plan {
  const visit = (original: Plan): Plan => {
    const plan = mapInputs(original, visit);
    if (plan.kind === 'filter') return inFilter(plan, binder);
    if (!exprsOf(plan).some(hasCorrelated)) return plan;
    if (plan.kind === 'join') return inJoin(plan, binder);
    if (plan.kind === 'values') return visit(asUnion(plan, binder.newField));
    const inOn = within(plan.kind === 'flatMap' && plan.outer ? [plan.outer] : []).find(isCorrelated);
    if (inOn) throw unsupportedInOn(inOn);
    const joins = new Joins(inputsOf(plan)[0], binder);
    return mapInputs(mapExprs(plan, joins.resolve), () => joins.rows);
  };
  return mapPlans(root, visit);
}

function isCorrelated(expr: Expr): expr is Subquery {
  return expr.kind === 'subquery' && expr.outer.length > 0;
}

function hasCorrelated(expr: Expr): boolean {
  return within([expr]).some(isCorrelated);
}

/** Some rows, and the subqueries that have been joined to them. */
class Joins {
  private readonly identities: Identities;
  private readonly values = new Map<string, Expr>();

  constructor(
    public rows: Plan,
    private readonly binder: Binder,
  ) {
    this.identities = new Identities(binder.context.sql);
  }

  /** The expression over `rows`, to which it joins the correlated subqueries in it. */
  readonly resolve = (expr: Expr): Expr => {
    if (!isCorrelated(expr)) return mapArgs(expr, this.resolve);
    const identity = this.identities.of(expr);
    const value = this.values.get(identity) ?? this.join(expr, (join) => join.value());
    this.values.set(identity, value);
    return value;
  };

  /** Drops the rows that fail a condition. If that is just a subquery, the join itself does. */
  keep(condition: Expr): void {
    const denied = deniedBy(condition);
    if (isSemiJoin(condition)) this.join(condition, (join) => join.test('semi'));
    else if (denied && isCorrelated(denied) && denied.use === 'exists') this.join(denied, (join) => join.test('anti'));
    else {
      const predicate = this.resolve(condition);
      this.rows = filtered(this.rows, predicate);
    }
  }

  private join<T>(subquery: Subquery, make: (join: SubqueryJoin) => T): T {
    const resolved = mapArgs(subquery, this.resolve) as Subquery;
    const join = new SubqueryJoin(this.rows, resolved, this.binder);
    const result = make(join);
    this.rows = join.rows;
    return result;
  }
}

function inFilter(filter: Filter, binder: Binder): Plan {
  const becomesJoin = (condition: Expr): boolean => isSemiJoin(condition) || hasCorrelated(condition);
  const written = conjunctsOf(filter.predicate);
  const conditions = written.flatMap((one) => (becomesJoin(one) ? demands(one, true, binder) : one));
  const first = conditions.findIndex(becomesJoin);
  if (first < 0) return filtered(filter.input, conjunction(conditions));
  const mayGoFirst = filter.input.kind === 'join' ? mayBeTestedEarly : mayMove;
  const movable = (one: Expr): boolean => !becomesJoin(one) && mayGoFirst(one, binder);
  const [early, late] = split(conditions.slice(first), movable);
  const joins = new Joins(filtered(filter.input, conjunction([...conditions.slice(0, first), ...early])), binder);
  for (const condition of late) joins.keep(condition);
  return joins.rows;
}

/** In ON of an outer join, a subquery is joined to the side that it reads. */
function inJoin(join: Join, binder: Binder): Plan {
  const { residual, fields } = join;
  if (join.type === 'inner' && residual) {
    return inFilter({ kind: 'filter', input: { ...join, residual: undefined }, predicate: residual, fields }, binder);
  }
  const [left, right] = [join.left, join.right].map((side) => new Joins(side, binder));
  const reads = (expr: Expr, { fields }: Plan): boolean =>
    idsIn(expr).some((id) => fields.some((field) => field.id === id));
  const resolve = (expr: Expr): Expr => {
    if (!isCorrelated(expr)) return mapArgs(expr, resolve);
    if (!reads(expr, join.right)) return left.resolve(expr);
    if (!reads(expr, join.left)) return right.resolve(expr);
    throw unsupportedInOn(expr);
  };
  const condition = residual && resolve(residual);
  return withSides({ ...join, residual: condition }, left.rows, right.rows);
}

function unsupportedInOn({ at }: Subquery): SqlError {
  const message = 'In this ON, a correlated subquery is supported only for an inner join. Move it to WHERE.';
  return new SqlError('unsupported', message, at);
}

function isSemiJoin(condition: Expr): condition is Subquery {
  return (
    condition.kind === 'subquery' &&
    (condition.use === 'in' || (condition.use === 'exists' && condition.outer.length > 0))
  );
}

function deniedBy(condition: Expr): Expr | undefined {
  return condition.kind === 'call' && condition.name === 'not' ? condition.args[0] : undefined;
}

/** The conditions that must all hold for `expr` to be true, or false. What could only make it NULL falls away. */
function demands(expr: Expr, truth: boolean, binder: Binder): Expr[] {
  const denied = deniedBy(expr);
  if (denied) return demands(denied, !truth, binder);
  if (expr.kind === (truth ? 'and' : 'or')) return expr.args.flatMap((arg) => demands(arg, truth, binder));
  const isNull = (arg: Expr): boolean => arg.kind === 'constant' && arg.value === null;
  const cannotDecide = (arg: Expr): boolean => isNull(arg) || (truth && arg.kind === 'and' && arg.args.some(isNull));
  const deciding = expr.kind === 'and' || expr.kind === 'or' ? expr.args.filter((arg) => !cannotDecide(arg)) : [];
  if (deciding.length === 1) return demands(deciding[0], truth, binder);
  return [truth ? expr : callScalar('not', [expr], { start: 0, end: 0 }, binder)];
}
