import { NUMBER } from '../../data/types/type';
import { onlyWhere } from '../../planner/build';
import type { AggregateCall, ColumnRef, Expr } from '../../planner/plan';
import { definitionOf } from '../../runtime/expressions/compile';
import { AGGREGATE_FORMS } from './aggregate-forms';
import { Term } from './form';
import { isOpaque, literal, nameOf, when } from './sql';
import { isOrdinal, type Ordering, orderBy, type Rows, type Statement } from './statement';

/** A call whose FILTER, arguments and order have been made into columns. */
interface Operands {
  readonly filter: readonly ColumnRef[];
  readonly args: readonly ColumnRef[];
  readonly order: readonly Ordering[];
}

/** The aggregates of one GROUP BY or one window. Steps are shared, as Spark is slow to analyze many. */
export class Calls {
  private readonly statement: Statement;
  private readonly keys: readonly ColumnRef[];
  private readonly rows: Rows;
  private readonly operands: ReadonlyMap<AggregateCall, Operands>;
  /** By their SQL. */
  private readonly numberings = new Map<string, ColumnRef>();

  constructor(calls: readonly AggregateCall[], input: Rows, keys: readonly ColumnRef[], statement: Statement) {
    const [filtered, columns] = statement.compute(
      input,
      calls.flatMap(({ filter }) => filter ?? []),
    );
    const filters = calls.map(({ filter }) => columns.splice(0, filter ? 1 : 0));
    const exprs = calls.flatMap((call, i) =>
      [...argsOf(call, statement), ...call.orderBy.map(({ expr }) => expr)].map((expr) =>
        call.filter ? onlyWhere(filters[i][0], expr) : expr,
      ),
    );
    const [rows, computed] = statement.compute(filtered, exprs);
    this.statement = statement;
    this.keys = keys;
    this.rows = rows;
    this.operands = new Map(
      calls.map((call, i) => {
        const args = computed.splice(0, argsOf(call, statement).length);
        const own = computed.splice(0, call.orderBy.length).map((expr, key) => ({ ...call.orderBy[key], expr }));
        return [call, { filter: filters[i], args, order: [...own, ...input.order] }];
      }),
    );
  }

  /** Whether a call can be written in Spark SQL. Forms decide by types and constants, so a trial settles it. */
  static hasForm(call: AggregateCall, statement: Statement): boolean {
    const { name, origin } = definitionOf(call, 'aggregate', statement.context.catalog);
    const compared = [...(call.distinct ? argsOf(call, statement) : []), ...call.orderBy.map(({ expr }) => expr)];
    if (call.args.some(({ type }) => type.kind === 'interval')) return false;
    if (origin || compared.some(({ type }) => isOpaque(type))) return false;
    const terms = call.args.map((arg) => new Term('x', arg.type, arg.kind === 'constant' ? arg.value : undefined));
    return AGGREGATE_FORMS[name]?.(terms, { of: String, counted: String, rank: () => '' }) !== undefined;
  }

  /** `over` is the call's OVER clause, if it has one. */
  sql(call: AggregateCall, over = ''): string {
    const { name, keepsNulls = [] } = definitionOf(call, 'aggregate', this.statement.context.catalog);
    const { filter, args, order } = this.operands.get(call) as Operands;
    const present = args.filter((_, i) => !keepsNulls.includes(i)).map((arg) => `${nameOf(arg)} IS NOT NULL`);
    const conditions = [...filter.map(nameOf), ...present];
    const countsDistinct = call.distinct && name === 'count';
    if (call.distinct && !countsDistinct) conditions.push(`${this.numbering([...filter, ...args], order)} = 1D`);
    const counted = (value: string): string => (conditions.length > 0 ? when(conditions.join(' AND '), value) : value);
    // One argument alone is NULL already in the rows to skip.
    const settled = args.length === 1 && (!call.distinct || countsDistinct);
    const terms = call.args.map((arg, i) => {
      if (i < args.length) return new Term(settled ? nameOf(args[i]) : counted(nameOf(args[i])), arg.type);
      const setting = arg.kind === 'constant' ? arg.value : null;
      return new Term(literal(setting, arg.type), arg.type, setting);
    });
    const of = (aggregate: string, ...given: readonly (Term | string)[]): string =>
      `${aggregate}(${countsDistinct ? 'DISTINCT ' : ''}${given.join(', ')})${over}`;
    return String(AGGREGATE_FORMS[name](terms, { of, counted, rank: () => this.rank(order) }));
  }

  /** The rows that the calls written so far must be applied to. */
  finish(): Rows {
    return this.statement.extend(this.rows, [...this.numberings.values()], [...this.numberings.keys()]);
  }

  /** A number that rises in this order within each group. Numbering rows shuffles them, so a column will do if it can. */
  private rank(order: readonly Ordering[]): string {
    if (order.length === 0) return '0D';
    return order.length === 1 && isOrdinal(order[0]) ? nameOf(order[0].expr) : this.numbering([], order);
  }

  /** Counts from 1 among the rows of a group that agree in `within`. */
  private numbering(within: readonly ColumnRef[], order: readonly Ordering[]): string {
    const sql = `double(row_number()${overClause([...this.keys, ...within], order)})`;
    const column = this.numberings.get(sql) ?? this.statement.newField(NUMBER);
    this.numberings.set(sql, column);
    return nameOf(column);
  }
}

/** Spark wants an ORDER BY in most windows, even where all rows tie. */
export function overClause(keys: readonly ColumnRef[], order: readonly Ordering[], frame = ''): string {
  const partition = keys.length > 0 ? `PARTITION BY ${keys.map(nameOf).join(', ')}` : '';
  return ` OVER (${`${partition}${orderBy(order) || " ORDER BY ''"}${frame}`.trim()})`;
}

/** The arguments without the settings. */
function argsOf(call: AggregateCall, { context }: Statement): readonly Expr[] {
  const { settings = 0 } = definitionOf(call, 'aggregate', context.catalog).signatures[call.signature];
  return call.args.slice(0, call.args.length - settings);
}
