import { SqlError } from '../../data/errors';
import { foldName } from '../../data/names';
import type { Alias, FileName, Join, Name, Pivot, Relation, Summary, TableName, Unpivot } from '../../parser/syntax';
import type { SourceColumn } from '../../sources/table';
import { conjunction, joined, testsExistence } from '../build';
import type { Expr, Field, Plan } from '../plan';
import type { Binder } from './binder';
import { bindCommonTable } from './common-tables';
import { coalesce } from './conditionals';
import type { Environment } from './environment';
import { plainClause } from './expressions';
import { bindPivot } from './pivot';
import { bindSample } from './sample';
import { callScalar } from './scalar-calls';
import { Scope, unknownColumn } from './scope';
import { type NamedColumn, readQualified, renamed, Source } from './source';
import { bindSummary } from './summary';
import { bindTableFunction, isLateral, leftDeep } from './table-functions';
import { bindUnpivot } from './unpivot';

/** What FROM gives. Ask for the plan once, after every name has been looked up in the scope. */
export interface BoundRelation {
  readonly scope: Scope;
  plan(): Plan;
}

export function bindRelation(relation: Relation | undefined, environment: Environment): BoundRelation {
  if (!relation) return { scope: new Scope([], []), plan: () => ({ kind: 'values', rows: [[]], fields: [] }) };
  if (relation.kind === 'join') return bindJoin(leftDeep(relation), environment);
  if (relation.kind === 'function') return bindTableFunction(relation, environment);
  const { binder, bindQuery } = environment;
  const { alias } = relation;
  if (relation.kind === 'sample') return bindSample(relation, bindRelation(relation.source, environment), environment);
  if ('source' in relation) {
    const source = bindRelation(relation.source, environment);
    const plan = bindReshaping(relation, source, environment);
    if (source.scope.hasEveryColumn && relation.kind !== 'summary') binder.haveEveryColumn.add(plan);
    return derived(plan, binder, alias?.name.text, [alias]);
  }
  if (relation.kind === 'derived') {
    return derived(bindQuery(relation.query, environment), binder, alias?.name.text, [alias]);
  }
  const common = relation.kind === 'table' && relation.parts.length === 1 && findCommon(relation.parts[0], environment);
  if (!common) return bindTable(relation, binder);
  const plan = bindCommonTable(common);
  return derived(plan, binder, (alias ?? common.definition).name.text, [common.definition, alias]);
}

function bindReshaping(relation: Pivot | Unpivot | Summary, source: BoundRelation, environment: Environment): Plan {
  switch (relation.kind) {
    case 'pivot':
      return bindPivot(relation, source, environment);
    case 'unpivot':
      return bindUnpivot(relation, source, environment);
    case 'summary':
      return bindSummary(relation, source, environment.binder);
  }
}

/** A finished plan as a table. Each of `aliases` in turn may rename its first columns. */
export function derived(
  plan: Plan,
  binder: Binder,
  name = '',
  aliases: readonly (Alias | undefined)[] = [],
): BoundRelation {
  const own = plan.fields.map((field) => field.name);
  const names = aliases.reduce(renamed, own);
  const columns = plan.fields.map((field, i) => ({ name: names[i], field: () => field }));
  const traits = { open: false, hasEveryColumn: binder.haveEveryColumn.has(plan) };
  return relationOf(new Source(binder, name, columns, traits, () => plan));
}

function findCommon({ text }: Name, environment: Environment): Environment['commonTables'] {
  const folded = foldName(text);
  let link = environment.commonTables;
  while (link && foldName(link.definition.name.text) !== folded) link = link.environment.commonTables;
  return link;
}

function bindTable(mention: TableName | FileName, binder: Binder): BoundRelation {
  const { key: table, schema } = binder.context.table(mention);
  binder.schemas.set(table, schema);
  const fields = new Map<SourceColumn, Field>();
  const fieldOf = (column: SourceColumn): Field => {
    let field = fields.get(column);
    if (!field) {
      field = binder.newField(column.name, column.type);
      fields.set(column, field);
      binder.origins.set(field.id, { table, column, keys: [] });
      binder.context.used(table, column.name);
    }
    return field;
  };
  const own = schema.columns.map(({ name }) => name);
  const names = schema.hasEveryColumn && own.length === 0 ? own : renamed(own, mention.alias);
  const columns = schema.columns.map((column, i) => ({ name: names[i], field: () => fieldOf(column) }));
  const qualified = mention.kind === 'table' && mention.parts.length > 1;
  const traits = { open: schema.open, hasEveryColumn: schema.hasEveryColumn, qualified };
  const source = new Source(binder, mention.alias?.name.text ?? nameOf(mention), columns, traits, (watch) => {
    return {
      kind: 'scan',
      table,
      bounds: [],
      watch,
      fields: schema.columns.flatMap((column) => fields.get(column) ?? []),
    };
  });
  if (mention.alias?.columns.length) source.watchAll();
  return relationOf(source);
}

/** A file goes by its name without folders or extensions. */
function nameOf(mention: TableName | FileName): string {
  if (mention.kind === 'table') return mention.parts[mention.parts.length - 1].text;
  const [path] = mention.paths;
  return path.slice(Math.max(path.lastIndexOf('/'), path.lastIndexOf('\\')) + 1).split('.')[0];
}

function relationOf(source: Source): BoundRelation {
  return { scope: new Scope([source], source.columns), plan: () => source.plan() };
}

/** The whole condition is left as the residual: `pushFilters` finds the keys in it. */
function bindJoin(join: Join, environment: Environment): BoundRelation {
  const { binder } = environment;
  const left = bindRelation(join.left, environment);
  const applied = isLateral(join.right) ? bindTableFunction(join.right, environment, left.scope) : undefined;
  const right = applied ?? bindRelation(join.right, environment);
  const merged: NamedColumn[] = [];
  const replaced: NamedColumn[] = [];
  const conditions: Expr[] = [];
  for (const name of join.using ?? []) {
    const [a, b] = [usingColumn(left.scope, name), usingColumn(right.scope, name)];
    conditions.push(callScalar('=', [a, b].map(readQualified), name.at, binder));
    const either = (): Expr => coalesce([a, b].map(readQualified), name.at, binder);
    if (testsExistence(join)) continue;
    merged.push({ name: a.name, read: join.type === 'full' ? either : join.type === 'right' ? b.read : a.read });
    replaced.push(a, b);
  }
  const scope = left.scope.join(right.scope, merged, replaced);
  if (join.on) conditions.push(plainClause('ON', environment, scope).condition(join.on));
  const plan = (): Plan =>
    applied?.lateral(left.plan(), join.type, conjunction(conditions)) ??
    joined(join.type, left.plan(), right.plan(), conditions);
  return { scope: testsExistence(join) ? left.scope : scope, plan };
}

function usingColumn(scope: Scope, name: Name): NamedColumn {
  const column = scope.find(name) ?? scope.assume(name);
  if (column) return column;
  const { message } = unknownColumn(name, scope.columns);
  throw new SqlError('name', `USING needs the column on both sides of the join. ${message}`, name.at);
}
