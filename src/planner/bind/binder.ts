import { quoted, type Span, SqlError } from '../../data/errors';
import type { Schema, SourceColumn } from '../../sources/table';
import { fieldMaker } from '../build';
import type { PlanContext } from '../context';
import type { Expr, Field, OuterValue, Plan } from '../plan';
import type { RuleContext } from '../rules/rule';

/** The table column, or the path into one, whose values a field holds. */
export interface Origin {
  readonly table: string;
  readonly column: SourceColumn;
  readonly keys: readonly (string | number)[];
}

/** How many more nodes than the text has characters may be bound, as aliases and WITH queries are written out. */
const MAX_EXPANSION = 200_000;

/** The state that all parts of one statement share while they are bound. */
export class Binder implements RuleContext {
  readonly newField = fieldMaker();
  readonly schemas = new Map<string, Schema>();
  /** By field id. */
  readonly origins = new Map<number, Origin>();
  /** Plans whose `*` was over a table that has every column. */
  readonly haveEveryColumn = new Set<Plan>();
  /** By field id: the values that subqueries take from enclosing queries, and the clause that each belongs to. */
  readonly outerValues = new Map<number, OuterValue & { readonly owner: object }>();
  /** The plans of the WITH queries that are computed once, by the link that defines each. */
  readonly commonPlans = new Map<object, Plan>();
  private steps = 0;

  constructor(readonly context: PlanContext) {}

  text({ start, end }: Span): string {
    return this.context.sql.slice(start, end);
  }

  step(at: Span, count = 1): void {
    this.steps += count;
    if (this.steps <= MAX_EXPANSION + this.context.sql.length) return;
    const message = 'The query is too large once its aliases and WITH queries are written out. Split it into steps.';
    throw new SqlError('limit', message, at);
  }

  originOf(expr: Expr): Origin | undefined {
    if (expr.kind === 'column') return this.origins.get(expr.id);
    if (expr.kind !== 'path') return undefined;
    const origin = this.originOf(expr.arg);
    return origin && { ...origin, keys: [...origin.keys, ...expr.keys] };
  }

  /** A new field for the values of `expr`. */
  fieldFor(name: string, expr: Expr): Field {
    const field = this.newField(name, expr.type);
    const origin = this.originOf(expr);
    if (origin) this.origins.set(field.id, origin);
    return field;
  }

  /** An error about the types of `exprs`. If one is a table's text column, what made it text is the best advice. */
  typeError(problem: string, advice: string, exprs: readonly Expr[], at: Span): SqlError {
    const columns = exprs.map((expr) => (expr.type.kind === 'text' ? this.originOf(expr)?.column : undefined));
    const column = columns.find((one) => one?.whyText);
    const hint = column ? `Column ${quoted(column.name)} is text. ${column.whyText}` : advice;
    return new SqlError('type', `${problem} ${hint}`, at);
  }
}
