import { typeName } from '../data/types/type';
import { identityText } from '../data/values';
import type { AggregateCall, Expr, SortKey } from './plan';
import { argsOf } from './walk';

/**
 * Gives expressions of one SELECT the same short text exactly when they compute the same thing. Each node is looked at
 * once, so matching every part of a large expression against many keys takes linear time.
 */
export class Identities {
  private readonly known = new Map<Expr, string>();
  private readonly shapes = new Map<string, string>();

  constructor(private readonly sql: string) {}

  of(expr: Expr): string {
    if (expr.kind === 'column') return `#${expr.id}`;
    let identity = this.known.get(expr);
    if (identity === undefined) {
      let shape = `${expr.kind} ${expr.kind === 'path' ? '' : typeName(expr.type)} ${this.own(expr)}`;
      for (const arg of argsOf(expr)) shape += ` ${this.of(arg)}`;
      identity = this.shapes.get(shape) ?? `$${this.shapes.size}`;
      this.shapes.set(shape, identity);
      this.known.set(expr, identity);
    }
    return identity;
  }

  ofList(exprs: readonly Expr[]): string {
    return exprs.map((expr) => this.of(expr)).join();
  }

  ofOrder(keys: readonly SortKey[]): string {
    return keys.map(({ expr, descending, nullsFirst }) => `${this.of(expr)} ${descending} ${nullsFirst}`).join();
  }

  ofCall({ name, distinct, ignoresNulls, args, filter, orderBy }: AggregateCall): string {
    return `${name} ${distinct} ${ignoresNulls} (${this.ofList(args)}) ${filter && this.of(filter)} ${this.ofOrder(orderBy)}`;
  }

  /** What tells a node from others of its kind with the same arguments. */
  private own(expr: Expr): string {
    switch (expr.kind) {
      case 'constant':
        return Object.is(expr.value, -0) ? '-0' : identityText(expr.value);
      case 'call':
        return JSON.stringify(expr.name);
      case 'cast':
        return `${expr.mode} ${expr.places}`;
      case 'in':
        return identityText(expr.values);
      case 'path':
        return JSON.stringify(expr.keys);
      case 'subquery': {
        // Each `?` is another parameter, so equal text proves nothing where there is one.
        const text = this.sql.slice(expr.at.start, expr.at.end);
        return `${expr.use} ${expr.purpose} ${text.includes('?') ? expr.at.start : JSON.stringify(text)}`;
      }
      case 'second row':
        return String(expr.at.start);
      case 'column':
      case 'and':
      case 'or':
      case 'coalesce':
      case 'case':
        return '';
    }
  }
}
