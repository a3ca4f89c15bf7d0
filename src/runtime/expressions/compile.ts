import type { Batch } from '../../data/batch';
import { type Column, columnOf, constantColumn, lengthOf, nullsOf, numberColumn } from '../../data/column';
import { columnAt } from '../../data/deferred';
import { BykeyError, placed, type Span, SqlError } from '../../data/errors';
import { slice } from '../../data/rearrange';
import type { Type, Value } from '../../data/types/type';
import { BOOLEAN, NUMBER } from '../../data/types/type';
import type { Catalog } from '../../functions/catalog';
import type { Kernel, SqlFunction } from '../../functions/definition';
import { castKernel } from '../../functions/scalars/cast';
import { siteOf } from '../../planner/build';
import type { Cast, Expr, Field, Invocation, SecondRow, Subquery } from '../../planner/plan';
import { ValueSet } from '../keys/value-set';
import { caseOf, coalesce, connective, type Evaluator } from './conditional';
import type { Widenings } from './path';
import { followPath, widening } from './path';
import { whereInRange, withRanges } from './ranges';
import { RepeatedCalls } from './repeats';
import { narrowed, type Selection, whereTrue } from './selection';

/** What expressions need beyond their rows. */
export interface Environment {
  readonly catalog: Catalog;
  /** The values that each subquery gave. It has run before any expression that holds it. */
  readonly subqueries: ReadonlyMap<Subquery, readonly Value[]>;
  /** Where paths note the values that do not fit them, if they are not to stop at the first. */
  widenings?: Widenings;
}

/** Turns expressions over the columns `fields` into functions of a batch. They remember, so each serves one partition. */
export class Compiler {
  private readonly positions: ReadonlyMap<number, number>;
  private readonly environment: Environment;
  private repeats: RepeatedCalls | undefined;

  constructor(fields: readonly Field[], environment: Environment) {
    this.positions = new Map(fields.map(({ id }, position) => [id, position]));
    this.environment = environment;
  }

  projection(exprs: readonly Expr[]): (batch: Batch) => Batch {
    this.repeats = new RepeatedCalls(exprs, this.environment.catalog);
    const evaluators = this.all(exprs);
    return (batch) => ({ length: batch.length, columns: evaluators.map((evaluate) => evaluate(batch)) });
  }

  /** Finds the rows for which a condition is true. Each term of an AND sees only those that passed the ones before. */
  predicate(expr: Expr): (batch: Batch) => Selection {
    const terms = withRanges(expr.kind === 'and' ? expr.args : [expr]).map((term) => {
      const evaluate = this.expression(term.kind === 'range' ? term.column : term);
      const where = term.kind === 'range' ? (column: Column) => whereInRange(column, term) : whereTrue;
      return (batch: Batch, rows: Selection) => where(evaluate(batch, rows));
    });
    return (batch) => {
      let rows: Selection;
      for (let i = 0; i < terms.length && rows?.length !== 0; i++) {
        const passed = terms[i](batch, rows);
        if (passed.length < (rows ?? batch).length) rows = narrowed(rows, passed);
      }
      return rows;
    };
  }

  expression(expr: Expr): Evaluator {
    switch (expr.kind) {
      case 'column': {
        const position = this.positions.get(expr.id);
        if (position === undefined) throw new Error(`The plan does not supply the column ${expr.name}.`);
        return (batch, rows) => columnAt(batch, position, rows);
      }
      case 'constant':
        return constant(expr.type, expr.value);
      case 'call': {
        const { signatures } = definitionOf(expr, 'scalar', this.environment.catalog);
        const compile = (): Evaluator =>
          apply(() => signatures[expr.signature].kernel(siteOf(expr)), this.all(expr.args), expr.at);
        return this.repeats?.evaluator(expr, compile) ?? compile();
      }
      case 'cast':
        return apply(() => kernelOfCast(expr), this.all([expr.arg]), expr.at);
      case 'and':
      case 'or':
        return connective(this.all(expr.args), expr.kind === 'or' ? 1 : 0);
      case 'coalesce':
        return coalesce(this.all(expr.args));
      case 'case':
        return caseOf(
          expr.branches.map(({ when, result }) => ({ when: this.expression(when), result: this.expression(result) })),
          this.expression(expr.otherwise),
        );
      case 'in':
        return membership(this.expression(expr.arg), expr.arg.type, expr.values);
      case 'path': {
        const arg = this.expression(expr.arg);
        return (batch, rows) => followPath(expr, arg(batch, rows), this.environment.widenings);
      }
      case 'subquery':
        return this.subquery(expr);
      case 'second row':
        return secondRow(expr);
    }
  }

  private all(exprs: readonly Expr[]): Evaluator[] {
    return exprs.map((expr) => this.expression(expr));
  }

  private subquery(expr: Subquery): Evaluator {
    const values = this.environment.subqueries.get(expr) ?? [];
    if (expr.arg) return membership(this.expression(expr.arg), expr.arg.type, values);
    if (expr.use === 'exists') return constant(BOOLEAN, Math.min(values.length, 1));
    return values.length > 1 ? secondRow(expr) : constant(expr.type, values[0] ?? null);
  }
}

/** Fails only if some row needs the value. */
function secondRow({ type, at }: Subquery | SecondRow): Evaluator {
  return (batch, rows) => {
    if ((rows ?? batch).length > 0) throw secondRowError(at);
    return columnOf(type, []);
  };
}

export function secondRowError(at: Span): SqlError {
  const message = 'This subquery is used as one value but gave several rows. Aggregate them, or add LIMIT 1.';
  return new SqlError('input', message, at);
}

export function definitionOf<Kind extends SqlFunction['kind']>(
  { name }: Invocation,
  kind: Kind,
  catalog: Catalog,
): Extract<SqlFunction, { kind: Kind }> {
  const definition = catalog.get(name);
  if (definition?.kind !== kind) throw new Error(`The catalog has no ${kind} function ${name}.`);
  return definition as Extract<SqlFunction, { kind: Kind }>;
}

function kernelOfCast(cast: Cast): Kernel {
  const kernel = castKernel(cast.arg.type, cast.type, cast);
  const { label } = cast;
  if (label === undefined) return kernel;
  return (args, length) => {
    try {
      return kernel(args, length);
    } catch (error) {
      throw error instanceof BykeyError ? widening(label, NUMBER) : error;
    }
  };
}

/** The kernel is made when the first row needs it, since even making it may fail, as for a bad pattern. */
function apply(make: () => Kernel, args: readonly Evaluator[], at: Span): Evaluator {
  let kernel: Kernel | undefined;
  return (batch, rows) => {
    const columns = args.map((arg) => arg(batch, rows));
    try {
      kernel ??= make();
      return kernel(columns, (rows ?? batch).length);
    } catch (error) {
      throw placed(error, at);
    }
  };
}

function constant(type: Type, value: Value): Evaluator {
  let longest: Column | undefined;
  return (batch, rows) => {
    const { length } = rows ?? batch;
    if (!longest || lengthOf(longest) < length) longest = constantColumn(type, value, length);
    return slice(longest, 0, length);
  };
}

/** `x IN (…)`: true if it is there; else NULL if it or any of the values is NULL, unless there are no values. */
function membership(arg: Evaluator, type: Type, values: readonly Value[]): Evaluator {
  const known = values.filter((value) => value !== null);
  const members = new ValueSet(columnOf(type, known));
  return (batch, rows) => {
    const column = arg(batch, rows);
    const found = members.has(column);
    if (known.length < values.length) {
      const unknown = Uint8Array.from(found, (value) => 1 - value);
      return numberColumn(found, unknown);
    }
    return numberColumn(found, values.length > 0 ? nullsOf(column) : undefined);
  };
}
