import type { ColumnInfo } from '../../library/options';
import type { Expr, Plan } from '../../planner/plan';
import { nodesOf } from '../../planner/walk';

/** A key tells rows apart, as a year or an id does. A measure is an amount that an aggregate computed. */
export type Role = 'key' | 'measure';

/** A column of a result, with what a reader's formats need beyond its type. */
export interface ShownColumn extends ColumnInfo {
  readonly role?: Role | undefined;
  /** The places of a decimal. */
  readonly scale?: number | undefined;
  /** Text that may spell a computed number, as SUMMARIZE's statistics do, since they are of columns of any type. */
  readonly isStatistic?: boolean;
}

const KEY_WORDS = /^(id|uuid|key|code|zip|zipcode|postcode|fips|sku|isbn|ean|phone|pid|port|year|yr|no|nr|number)$/;

/** Functions whose result is a label, or a value of their first argument. */
const LABELLING = /^(year|isoyear|yearweek|epoch|epoch_ms|hash|date_part)$/;
const SELECTING = /^(min|max|first|last|any_value|mode|arg_min|arg_max|lag|lead|first_value|last_value|nth_value)$/;

/** The result's columns, with the role that each has in the plan, or failing that by its name. */
export function shownColumns(columns: readonly ColumnInfo[], plan: Plan | undefined): ShownColumn[] {
  const roles = plan && rolesIn(plan);
  const isSummary = ['column_type', 'approx_unique'].every((name) => columns.some((column) => column.name === name));
  return columns.map((column, i) => {
    if (isSummary && /^(avg|std|q\d\d)$/.test(column.name)) return { ...column, isStatistic: true };
    const field = plan?.fields[i];
    const scale = field?.type.kind === 'decimal' ? field.type.scale : undefined;
    return { ...column, scale, role: (field && roles?.get(field.id)) ?? roleOfName(column.name) };
  });
}

/** By the last word: `order_id`, `customerID` and `Fiscal Year` are keys, but `paid` and `sales_per_year` are not. */
export function roleOfName(name: string): Role | undefined {
  const words = name
    .replace(/(\p{Ll})(\p{Lu})/gu, '$1 $2')
    .toLowerCase()
    .split(/[ _.-]+/);
  return KEY_WORDS.test(words[words.length - 1]) && !words.includes('per') ? 'key' : undefined;
}

/** Follows each field, by its id, back to the grouping or the table that it came from. */
function rolesIn(root: Plan): ReadonlyMap<number, Role | undefined> {
  const roles = new Map<number, Role | undefined>();
  const roleOf = (expr: Expr | undefined): Role | undefined => {
    if (expr?.kind === 'column') return roles.get(expr.id) ?? roleOfName(expr.name);
    if (expr?.kind === 'cast') return roleOf(expr.arg);
    if (expr?.kind === 'coalesce') return roleOf(expr.args[0]);
    if (expr?.kind !== 'call') return undefined;
    if (expr.args.some((arg) => roleOf(arg) === 'measure')) return 'measure';
    return LABELLING.test(expr.name) ? 'key' : undefined;
  };
  // Inputs come before the nodes that read them.
  for (const plan of nodesOf(root, false).toReversed()) {
    const assign = (last: readonly (Role | undefined)[]): void => {
      for (const [i, role] of last.entries()) roles.set(plan.fields[plan.fields.length - last.length + i].id, role);
    };
    if (plan.kind === 'project') assign(plan.exprs.map(roleOf));
    if (plan.kind === 'union') assign(plan.inputs[0].fields.map(({ id }) => roles.get(id)));
    if (plan.kind !== 'aggregate' && plan.kind !== 'window') continue;
    const calls = plan.kind === 'aggregate' ? plan.aggregates : plan.calls.map(({ call }) => call);
    if (plan.kind === 'aggregate') for (const { id } of plan.fields.slice(0, plan.keys.length)) roles.set(id, 'key');
    assign(calls.map(({ name, args }) => (SELECTING.test(name) ? roleOf(args[0]) : 'measure')));
  }
  return roles;
}
