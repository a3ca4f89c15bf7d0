import type { Type, Value } from '../data/types/type';
import { BOOLEAN, NULL_TYPE } from '../data/types/type';
import type { CallSite } from '../functions/definition';
import type {
  Aggregate,
  AggregateCall,
  ColumnRef,
  Constant,
  Expr,
  Field,
  FlatMap,
  Invocation,
  Join,
  Plan,
  Project,
  Shared,
  Values,
} from './plan';

/** Makes the fields of one plan, each with an id of its own. */
export type NewField = (name: string, type: Type) => Field;

export function fieldMaker(): NewField {
  let id = 0;
  return (name, type) => ({ id: id++, name, type });
}

export function columnRef({ id, name, type }: Field): ColumnRef {
  return { kind: 'column', id, name, type };
}

export function constant(value: Value, type: Type): Constant {
  return { kind: 'constant', value, type };
}

export const NULL = constant(null, NULL_TYPE);

/** The conditions that must all hold for `predicate` to hold, in the order in which they are tried. */
export function conjunctsOf(predicate: Expr | undefined): Expr[] {
  if (!predicate || (predicate.kind === 'constant' && predicate.value === 1)) return [];
  return predicate.kind === 'and' ? predicate.args.flatMap(conjunctsOf) : [predicate];
}

export function conjunction(conjuncts: readonly Expr[]): Expr | undefined {
  return conjuncts.length > 1 ? { kind: 'and', args: conjuncts, type: BOOLEAN } : conjuncts[0];
}

export function filtered(input: Plan, predicate: Expr | undefined): Plan {
  return predicate ? { kind: 'filter', input, predicate, fields: input.fields } : input;
}

/** Some of the input's fields, in the given order and under new ids. */
export function picked(input: Plan, fields: readonly Field[], newField: NewField): Project {
  const exprs = fields.map(columnRef);
  return { kind: 'project', input, exprs, fields: fields.map(({ name, type }) => newField(name, type)) };
}

/** An aggregation in the form that suits any aggregate, until `chooseOperators` finds the best one. */
export function aggregation(
  input: Plan,
  keys: readonly Expr[],
  aggregates: readonly AggregateCall[],
  fields: readonly Field[],
): Aggregate {
  return {
    kind: 'aggregate',
    input,
    keys,
    aggregates,
    fields,
    operator: 'groupByKey',
    reason: '',
    mapSideCombine: false,
  };
}

/** The input's columns, and then `made`, whose last is the number of each row among those made from one. */
export function flatMapped(input: Plan, making: Omit<FlatMap, 'kind' | 'input' | 'fields'>): FlatMap {
  return { kind: 'flatMap', input, ...making, fields: [...input.fields, ...making.made] };
}

/** The input's distinct rows. */
export function distinctRows(input: Plan, newField: NewField): Aggregate {
  const fields = input.fields.map(({ name, type }) => newField(name, type));
  return aggregation(input, input.fields.map(columnRef), [], fields);
}

/** A join with its whole condition as the residual, until `pushFilters` finds the keys in it. */
export function joined(type: Join['type'], left: Plan, right: Plan, conditions: readonly Expr[], mark?: Field): Join {
  const residual = conjunction(conditions);
  return withSides(
    { kind: 'join', type, mark, left, right, keys: [], residual, broadcast: 'right', fields: [] },
    left,
    right,
  );
}

/** The same join of other inputs, with all the fields that it can give. */
export function withSides(join: Join, left: Plan, right: Plan): Join {
  const added = join.mark ? [join.mark] : testsExistence(join) ? [] : right.fields;
  return { ...join, left, right, fields: [...left.fields, ...added] };
}

/** Whether a join only asks if a left row has a partner, and gives no pairs. */
export function testsExistence({ type }: Pick<Join, 'type'>): boolean {
  return type === 'semi' || type === 'anti' || type === 'mark';
}

/** VALUES as a union of projections, whose expressions can read an input. */
export function asUnion({ rows, fields }: Values, newField: NewField): Plan {
  const inputs = rows.map((exprs): Plan => {
    const own = fields.map(({ name, type }) => newField(name, type));
    return { kind: 'project', input: { kind: 'values', rows: [[]], fields: [] }, exprs, fields: own };
  });
  return { kind: 'union', inputs, fields };
}

/** A mention of rows that are computed once. One mention may have the plan's own fields; the others need new ones. */
export function sharedRows(name: string, plan: Plan, fields = plan.fields): Shared {
  return { kind: 'shared', name, plan, columns: plan.fields.map(({ id }) => id), fields };
}

/** `expr` for the rows that pass `filter`, and NULL for the rest, where it is not computed and so cannot fail. */
export function onlyWhere(filter: Expr, expr: Expr): Expr {
  const { type } = expr;
  return { kind: 'case', branches: [{ when: filter, result: expr }], otherwise: constant(null, type), type };
}

export function siteOf({ args, type, zone }: Invocation): CallSite {
  const constants = args.map((arg) => (arg.kind === 'constant' ? arg.value : undefined));
  return { types: args.map((arg) => arg.type), constants, returns: type, zone };
}
