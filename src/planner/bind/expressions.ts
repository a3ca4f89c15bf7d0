import { type Span, SqlError } from '../../data/errors';
import { isNarrow } from '../../data/types/decimal';
import { BOOLEAN, typeName } from '../../data/types/type';
import type { Expression, Ordering } from '../../parser/syntax';
import type { Expr, SortKey } from '../plan';
import type { Binder } from './binder';
import { bindCall } from './calls';
import { bindCast } from './casts';
import type { Block, Clause, Rules } from './clause';
import { coerce } from './coercion';
import { Collector } from './collector';
import { bindCase, logical } from './conditionals';
import { decimalConstant } from './decimals';
import type { Environment } from './environment';
import { bindInterval } from './intervals';
import { bindInList } from './membership';
import { Outputs } from './outputs';
import { constantOf, parameterValue } from './parameters';
import { bindMember } from './paths';
import { bindReference, findColumn } from './references';
import { callScalar } from './scalar-calls';
import { Scope } from './scope';
import { type NamedColumn, readQualified } from './source';
import { bindSubquery } from './subqueries';

/** A clause with no SELECT list to refer to. */
export function plainClause(name: string, environment: Environment, scope = new Scope([], [])): Clause {
  const collector = new Collector(environment.binder);
  return new ClauseBinder({ environment, scope, collector, outputs: new Outputs(), windows: new Map() }, { name });
}

/** Sends each kind of expression to its binder. */
export class ClauseBinder implements Clause {
  readonly binder: Binder;
  readonly scope: Scope;
  readonly collector: Collector;
  readonly outputs: Outputs;

  constructor(
    readonly block: Block,
    readonly rules: Rules,
  ) {
    this.binder = block.environment.binder;
    this.scope = block.scope;
    this.collector = block.collector;
    this.outputs = block.outputs;
  }

  within(rules: Rules): Clause {
    return new ClauseBinder(this.block, { aliasesBefore: this.rules.aliasesBefore, ...rules });
  }

  bind(expression: Expression): Expr {
    const { binder } = this;
    const { at } = expression;
    binder.step(at);
    switch (expression.kind) {
      case 'literal':
        return expression.digits ? decimalConstant(expression.digits) : constantOf(expression.value, at);
      case 'parameter':
        return constantOf(parameterValue(expression, binder), at);
      case 'reference':
        return bindReference(expression, this);
      case 'member':
        return bindMember(expression, this);
      case 'and':
      case 'or': {
        const name = expression.kind.toUpperCase();
        const args = expression.operands.map((operand) => this.condition(operand, name));
        return logical(expression.kind, args);
      }
      case 'call':
        return bindCall(expression, this);
      case 'case':
        return bindCase(expression, this);
      case 'cast':
        return bindCast(expression, this);
      case 'interval':
        return bindInterval(expression, this);
      case 'array':
        return this.call('list_value', this.bindAll(expression.items), at);
      case 'row':
        throw new SqlError('unsupported', 'A row such as (a, b) is supported only with =, <> and IN (a list).', at);
      case 'in':
        return bindInList(expression, this);
      case 'subquery':
        return bindSubquery(expression, this);
    }
  }

  call(name: string, args: readonly Expr[], at: Span): Expr {
    return callScalar(name, args, at, this.binder);
  }

  bindAll(expressions: readonly Expression[]): Expr[] {
    return expressions.map((expression) => this.bind(expression));
  }

  condition(expression: Expression, place = this.rules.name): Expr {
    const expr = this.bind(expression);
    if (expr.type.kind === 'boolean' || expr.type.kind === 'null') return coerce(expr, BOOLEAN, expression.at);
    const message = `${place} needs a condition that is true or false, not ${typeName(expr.type)}.`;
    throw this.binder.typeError(message, 'Compare it with something.', [expr], expression.at);
  }

  sortKeys(orderings: readonly Ordering[]): SortKey[] {
    return orderings.map(({ expression, descending, nullsFirst }) => ({
      expr: this.bind(expression),
      descending,
      nullsFirst,
    }));
  }

  count(expression: Expression, what: string): number | undefined {
    const expr = this.bind(expression);
    if (expr.kind === 'constant' && expr.value === null) return undefined;
    const count =
      expr.kind === 'constant' && (expr.type.kind === 'number' || expr.type.kind === 'bigint' || isNarrow(expr.type))
        ? Number(expr.value)
        : -1;
    if (Number.isInteger(count) && count >= 0) return count;
    throw new SqlError('type', `${what} must be a constant whole number, 0 or more.`, expression.at);
  }

  read(column: NamedColumn, at: Span): Expr {
    const expr = this.scope.sources.length > 1 ? readQualified(column) : column.read();
    this.collector.mentions.set(expr, at);
    return expr;
  }

  columnName(expression: Expression): string | undefined {
    if (expression.kind !== 'reference') return undefined;
    const found = findColumn(expression, this.scope);
    if (found) return found.path.length === 0 ? found.column.name : undefined;
    return expression.parts.length === 1 ? expression.parts[0].text : undefined;
  }
}
