import type { Span } from '../../data/errors';
import { counted, SqlError } from '../../data/errors';
import { distinctNames } from '../../data/names';
import { NUMBER, TEXT } from '../../data/types/type';
import type { Expression, Unpivot } from '../../parser/syntax';
import { columnRef, conjunction, constant, filtered, flatMapped } from '../build';
import type { Expr, Plan } from '../plan';
import { Parts } from '../subqueries/parts';
import { idsIn } from '../walk';
import type { Clause } from './clause';
import { coerce, commonTypeOf } from './coercion';
import { expandColumns } from './columns';
import type { Environment } from './environment';
import { plainClause } from './expressions';
import type { BoundRelation } from './relations';
import type { Scope } from './scope';
import { partsOf } from './syntax-parts';

/** Each row gives one row for each listed column, with that column's name and value beside the other columns. */
export function bindUnpivot(unpivot: Unpivot, source: BoundRelation, environment: Environment): Plan {
  const { binder } = environment;
  const { values, at } = unpivot;
  const clause = plainClause('UNPIVOT', environment, source.scope);
  const rows = unpivot.columns
    .flatMap((item) => expandColumns(item, clause))
    .map(({ expression, alias }) => {
      const cells = itemsOfRow(expression);
      if (cells.length !== values.length) {
        const message = `This gives ${counted(cells.length, 'value')}, but UNPIVOT has ${counted(values.length, 'name')} for values.`;
        throw new SqlError('syntax', message, expression.at);
      }
      const name = alias?.text ?? cells.map((cell) => nameOf(cell, clause)).join('_');
      return { name, exprs: clause.bindAll(cells) };
    });
  const types = values.map((_, i) =>
    commonTypeOf(
      rows.map(({ exprs }) => exprs[i]),
      'UNPIVOT',
      at,
      binder,
    ),
  );
  const others = columnsNotIn(
    rows.flatMap(({ exprs }) => exprs),
    source.scope,
    at,
  );
  const names = distinctNames([...others.map(({ name }) => name), unpivot.name, ...values]);
  const own = [TEXT, ...types].map((type, i) => binder.newField(names[others.length + i], type));
  const args = rows.flatMap(({ name, exprs }) => [
    constant(name, TEXT),
    ...exprs.map((expr, i) => coerce(expr, types[i], at)),
  ]);
  const made = [...own, binder.newField('ordinality', NUMBER)];
  const present = own.slice(1).map((field) => new Parts(binder, at).isNotNull(columnRef(field)));
  const stacked = flatMapped(source.plan(), { generator: 'unpivot', args, made, at });
  const exprs = [...others.map(({ expr }) => expr), ...own.map(columnRef)];
  const input = unpivot.includeNulls ? stacked : filtered(stacked, conjunction(present));
  return { kind: 'project', input, exprs, fields: exprs.map((expr, i) => binder.fieldFor(names[i], expr)) };
}

/** An expression such as `sales::TEXT` goes by the one column that it reads. */
function nameOf(expression: Expression, clause: Clause): string {
  const [first, second] = partsOf(expression).filter(({ kind }) => kind === 'reference');
  return (first && !second && clause.columnName(first)) || clause.binder.text(expression.at);
}

export function itemsOfRow(expression: Expression): readonly Expression[] {
  return expression.kind === 'row' ? expression.items : [expression];
}

/** The columns of a scope that none of `exprs` reads. */
export function columnsNotIn(exprs: readonly Expr[], scope: Scope, at: Span): { name: string; expr: Expr }[] {
  const used = new Set(exprs.flatMap(idsIn));
  const all = scope.expand({ kind: 'star', exclude: [], at }).columns.map(({ name, read }) => ({ name, expr: read() }));
  return all.filter(({ expr }) => !idsIn(expr).some((id) => used.has(id)));
}
