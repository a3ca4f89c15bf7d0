import type { Value } from '../../data/types/type';
import type { Catalog } from '../../functions/catalog';
import { constant } from '../../planner/build';
import type { Call, Cast, Expr, InSet } from '../../planner/plan';
import { argsOf, mapArgs } from '../../planner/walk';
import { Compiler } from '../../runtime/expressions/compile';
import { castForm } from './casts';
import { type Form, Term } from './form';
import { SCALAR_FORMS } from './scalar-forms';
import { isOpaque, literal, nameOf, once, sqlType } from './sql';
import type { Stops } from './stops';
import { secondRowStop } from './stops';

/** A form may repeat its arguments. Nested, they would grow without bound, so those longer than this get a name. */
const LONG = 300;

/** Writes expressions in Spark SQL. One that has no form there gives `undefined`. */
export class Expressions {
  private readonly catalog: Catalog;
  private readonly stops: Stops;
  /** The calls that have met arguments which their form does not cover. It outlives the plan. */
  private readonly inNode: Set<string>;

  constructor(catalog: Catalog, stops: Stops, inNode: Set<string>) {
    this.catalog = catalog;
    this.stops = stops;
    this.inNode = inNode;
  }

  sql(expr: Expr): string | undefined {
    if (expr.kind === 'column') return nameOf(expr);
    if (expr.kind === 'constant') return literal(expr.value, expr.type);
    if (expr.kind === 'path' || expr.kind === 'subquery') return undefined;
    if (expr.kind === 'second row') return secondRowStop(expr, this.stops);
    const args = argsOf(expr).map((arg) => this.sql(arg));
    if (!args.every((arg) => arg !== undefined)) return undefined;
    switch (expr.kind) {
      case 'and':
      case 'or':
        return `(${args.join(` ${expr.kind.toUpperCase()} `)})`;
      case 'coalesce':
        return `coalesce(${args.join(', ')})`;
      case 'case': {
        const branches = expr.branches.map((_, i) => `WHEN ${args[2 * i]} THEN ${args[2 * i + 1]}`);
        return `CASE ${branches.join(' ')} ELSE ${args.at(-1)} END`;
      }
      case 'in':
        return membership(args[0], expr);
      case 'cast':
        return fitsForms(expr) ? this.apply(expr, args, ([x], site) => castForm(x, expr, site)) : undefined;
      case 'call': {
        const definition = this.catalog.get(expr.name);
        const form = definition && !definition.origin && SCALAR_FORMS[definition.name];
        const sql = form && fitsForms(expr, definition.name) ? this.apply(expr, args, form) : undefined;
        return sql && expr.type.kind === 'decimal' ? `CAST(${sql} AS ${sqlType(expr.type)})` : sql;
      }
    }
  }

  private apply(expr: Call | Cast, args: readonly string[], form: Form): string | undefined {
    const place = `${expr.at.start}-${expr.at.end}`;
    if (this.inNode.has(place)) return undefined;
    const exprs = argsOf(expr);
    const write = (names: readonly string[]): string | undefined => {
      const terms = exprs.map(
        (arg, i) => new Term(names[i], arg.type, arg.kind === 'constant' ? arg.value : undefined),
      );
      const stop = (): string =>
        this.stops.add(terms, (values) => {
          this.evaluate(expr, values);
          this.inNode.add(place);
        });
      return form(terms, {
        get stop() {
          return stop();
        },
      });
    };
    const names = args.map((sql, i) => (sql.length > LONG ? `arg${i}_${sql.length}` : sql));
    const trial = write(names);
    const repeated = names.flatMap((name, i) => (name !== args[i] && (trial?.split(name).length ?? 0) > 2 ? i : []));
    if (trial === undefined || names.every((name, i) => name === args[i])) return trial;
    const body = write(args.map((sql, i) => (repeated.includes(i) ? names[i] : sql))) ?? trial;
    return repeated.reduce((inner, i) => once(args[i], () => inner, names[i]), body);
  }

  /** Throws what the embedded engine would for these arguments. */
  private evaluate(expr: Expr, values: readonly Value[]): void {
    const given = new Map(argsOf(expr).map((arg, i) => [arg, constant(values[i], arg.type)]));
    const call = mapArgs(expr, (arg) => given.get(arg) ?? arg);
    new Compiler([], { catalog: this.catalog, subqueries: new Map() }).expression(call)({ length: 1, columns: [] });
  }
}

const COMPARING = ['=', '<>', '<', '<=', '>', '>=', 'is distinct from', 'is null', 'nullif', 'greatest', 'least'];
const ON_DECIMALS = [...COMPARING, '+', '-', '*', '%', 'abs', 'round', 'cast'];

/** Forms are written for UTC, and few of them for decimals or times. All else runs in Node. */
function fitsForms(expr: Call | Cast, name = 'cast'): boolean {
  return [expr, ...argsOf(expr)].every(({ type }) => {
    if (type.kind === 'decimal') return ON_DECIMALS.includes(name);
    if (type.kind === 'time' || (type.kind === 'timestamp' && expr.zone)) return COMPARING.includes(name);
    return type.kind !== 'interval';
  });
}

function membership(sql: string, { arg: { type }, values }: InSet): string | undefined {
  if (isOpaque(type)) return undefined;
  if (values.length === 0) return 'false';
  // A long list becomes a hash set, in which -0 is not 0.
  const list = values.map((value) => literal(value === 0 ? 0 : value, type));
  return `(${type.kind === 'number' ? `${sql} + 0D` : sql} IN (${list.join(', ')}))`;
}
