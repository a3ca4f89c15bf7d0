import type { Call } from '../../parser/syntax';
import { columnRef } from '../build';
import type { Expr, Field, Plan } from '../plan';
import { idsIn } from '../walk';
import type { Binder } from './binder';
/**
 * The calls of RANDOM() in one SELECT. Each is a column, so that a row has one value for it however often that is
 * read, as through an alias, BETWEEN or `CASE x WHEN`.
 */
export class Draws {
  private readonly byCall = new Map<Call, Field>();
  private readonly byId = new Map<number, { readonly field: Field; readonly expr: Expr }>();

  constructor(private readonly binder: Binder) {}

  /** The column for `expr`, which is `call` as bound. */
  columnFor(call: Call, expr: Expr): Expr {
    const field = this.byCall.get(call) ?? this.binder.newField('RANDOM()', expr.type);
    this.byCall.set(call, field);
    this.byId.set(field.id, { field, expr });
    return columnRef(field);
  }

  has({ id }: Pick<Field, 'id'>): boolean {
    return this.byId.has(id);
  }

  /** The input with the draws that `exprs` read and that it lacks. */
  addedTo(input: Plan, exprs: readonly (Expr | undefined)[]): Plan {
    if (this.byId.size === 0) return input;
    const wanted = new Set(exprs.flatMap((expr) => (expr ? idsIn(expr) : [])));
    for (const { id } of input.fields) wanted.delete(id);
    const draws = [...wanted].flatMap((id) => this.byId.get(id) ?? []);
    if (draws.length === 0) return input;
    return {
      kind: 'project',
      input,
      exprs: [...input.fields.map(columnRef), ...draws.map(({ expr }) => expr)],
      fields: [...input.fields, ...draws.map(({ field }) => field)],
    };
  }
}
