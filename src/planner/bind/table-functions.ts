import type { Span } from '../../data/errors';
import { SqlError } from '../../data/errors';
import { distinctNames } from '../../data/names';
import { BOOLEAN, JSON_TYPE, NUMBER } from '../../data/types/type';
import type { ScalarFunction } from '../../functions/definition';
import { SERIES } from '../../functions/scalars/series';
import type { Join, Relation, TableFunction } from '../../parser/syntax';
import { columnRef, constant, filtered, flatMapped } from '../build';
import type { Expr, FlatMap, Plan } from '../plan';
import { mapArgs } from '../walk';
import type { Binder } from './binder';
import type { Environment } from './environment';
import { plainClause } from './expressions';
import { invoke } from './overloads';
import { pathInto } from './paths';
import type { BoundRelation } from './relations';
import { Scope } from './scope';
import { renamed, Source } from './source';
import { partsOf } from './syntax-parts';
import { arrayOf } from './unnest';

/** A table function, which can also be applied to each row of the tables that its arguments name. */
export interface BoundFunction extends BoundRelation {
  lateral(input: Plan, type: Join['type'], condition: Expr | undefined): Plan;
}

export function bindTableFunction(call: TableFunction, environment: Environment, before?: Scope): BoundFunction {
  const { binder } = environment;
  const { name, alias, at } = call;
  const clause = plainClause(name.toUpperCase(), environment, before);
  const given = clause.bindAll(call.args);
  const generator = name as FlatMap['generator'];
  const isUnnest = generator === 'unnest';
  const args = isUnnest ? given.map((arg) => arrayOf(arg, at)) : seriesArgs(name, given, at, binder);
  const values = isUnnest ? args.map(() => binder.newField('item', JSON_TYPE)) : [binder.newField(name, args[0].type)];
  const made = [...values, binder.newField('ordinality', NUMBER)];
  const exprs = (call.ordinality ? made : values).map((field, i) =>
    isUnnest && i < values.length ? pathInto(columnRef(field), [], call.args[i].at, clause) : columnRef(field),
  );
  const names = renamed(distinctNames(exprs.map((_, i) => (i < values.length ? name : 'ordinality'))), alias);
  const fields = exprs.map(({ type }, i) => binder.newField(names[i], type));
  const computed = new Map(fields.map(({ id }, i) => [id, exprs[i]]));
  const inlined = (expr: Expr): Expr =>
    expr.kind === 'column' ? (computed.get(expr.id) ?? expr) : mapArgs(expr, inlined);

  const lateral: BoundFunction['lateral'] = (input, type, condition) => {
    if (type !== 'inner' && type !== 'left') {
      const message = `${name.toUpperCase()} names the tables before it, so it can follow only a comma, JOIN or LEFT JOIN.`;
      throw new SqlError('syntax', message, at);
    }
    const outer = type === 'left' ? inlined(condition ?? constant(1, BOOLEAN)) : undefined;
    const plan: Plan = {
      kind: 'project',
      input: flatMapped(input, { generator, args, made, outer, zone: binder.context.zone, at }),
      exprs: [...input.fields.map(columnRef), ...exprs],
      fields: [...input.fields, ...fields],
    };
    return outer ? plan : filtered(plan, condition);
  };
  const plan = (): Plan => lateral({ kind: 'values', rows: [[]], fields: [] }, 'inner', undefined);
  const columns = fields.map((field) => ({ name: field.name, field: () => field }));
  const source = new Source(binder, alias?.name.text ?? name, columns, { open: false }, plan);
  // As in PostgreSQL, the alias of a function with one column names that column too.
  if (alias && alias.columns.length === 0 && values.length === 1) source.addSynonym(alias.name.text, source.columns[0]);
  return { scope: new Scope([source], source.columns), plan, lateral };
}

/** The arguments, as the function of this name that gives an array would take them. */
function seriesArgs(name: string, given: readonly Expr[], at: Span, binder: Binder): readonly Expr[] {
  const definition = SERIES.find((one) => one.name === name) as ScalarFunction;
  return invoke(definition, name, given, at, binder).args;
}

/** Whether it is a table function whose arguments name columns. */
export function isLateral(relation: Relation): relation is TableFunction {
  return relation.kind === 'function' && partsOf(relation.args).some(({ kind }) => kind === 'reference');
}

/** `a, UNNEST(a.x) JOIN b` as `(a, UNNEST(a.x)) JOIN b`, which gives the same rows and lets UNNEST see `a`. */
export function leftDeep(join: Join): Join {
  const { right } = join;
  if (join.type !== 'inner' || join.on || join.using || right.kind !== 'join') return join;
  const needsLeft = (part: Relation): boolean =>
    part.kind === 'join'
      ? (part.type === 'inner' || part.type === 'left') && (isLateral(part.right) || needsLeft(part.left))
      : isLateral(part);
  return needsLeft(right) ? { ...right, left: { ...join, right: right.left } } : join;
}
