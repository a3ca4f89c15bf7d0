import { BykeyError, SqlError } from '../../data/errors';
import { NUMBER, sameType } from '../../data/types/type';
import { conjunctsOf, constant } from '../../planner/build';
import type {
  AggregateCall,
  ColumnRef,
  Expr,
  Field,
  FlatMap,
  Join,
  Path,
  Plan,
  Scan,
  Shared,
  Values,
} from '../../planner/plan';
import { callsOf, exprsOf, mapArgs, mapFrame, mapSortKeys, nodesOf, within } from '../../planner/walk';
import type { Relation } from '../connect/protocol';
import type { RemoteTable } from '../tables/table';
import { lowerAggregate } from './aggregate';
import { lowerFlatMap } from './flat-map';
import { lowerJoin } from './join';
import { nameOf, textOf } from './sql';
import { type LoweringContext, orderBy, type Rows, Statement, selectList } from './statement';
import { pinned, type Stops } from './stops';
import { comparable, subquerySql } from './subqueries';
import { lowerWindow } from './window';

/** A plan as Spark runs it. The result has one column of cells for each of the plan's fields. */
export interface Lowered {
  readonly sql: string;
  readonly views: ReadonlyMap<string, Relation>;
  readonly stops: Stops;
}

const MOST_ROWS = 2 ** 31 - 1;

/** Spark registers a statement's views in the session, where those of concurrent queries must not meet. */
let viewCount = 0;

export function lower(plan: Plan, tables: ReadonlyMap<string, RemoteTable>, context: LoweringContext): Lowered {
  const lowering = new Lowering(plan, tables, context);
  const rows = lowering.rows(plan);
  const cells = plan.fields.map((field, i) => `${textOf(nameOf(field), field.type)} AS r${i}`);
  const last = `SELECT ${cells.join(', ') || '0'} FROM ${rows.name}${rows.arranged ? '' : orderBy(rows.order)}`;
  return { sql: lowering.statement.text(last), views: lowering.views, stops: lowering.statement.stops };
}

class Lowering {
  readonly statement: Statement;
  readonly views = new Map<string, Relation>();
  private readonly tables: ReadonlyMap<string, RemoteTable>;
  private readonly paths: readonly Path[];
  /** The subqueries and paths that have been made into columns. */
  private readonly columns = new Map<Expr, ColumnRef>();
  /** By `Shared.plan`. */
  private readonly shared = new Map<Plan, Rows>();
  /** Whether a result depends on the order of the input. Numbering rows keeps Spark from moving filters into a scan. */
  private readonly numbered: boolean;

  constructor(root: Plan, tables: ReadonlyMap<string, RemoteTable>, context: LoweringContext) {
    this.statement = new Statement(context);
    this.tables = tables;
    const nodes = nodesOf(root);
    this.paths = within(nodes.flatMap(exprsOf)).filter((expr) => expr.kind === 'path');
    const needsOrder = ({ name }: AggregateCall): boolean => {
      const definition = context.catalog.get(name);
      return definition?.kind === 'aggregate' && definition.ordered === true && !definition.origin;
    };
    this.numbered = nodes.some((node) => node.kind === 'window' || callsOf(node).some(needsOrder));
  }

  rows(plan: Plan): Rows {
    if (plan.kind === 'scan') return this.scan(plan);
    if (plan.kind === 'shared') return this.mention(plan);
    if (plan.kind === 'values') return this.values(plan);
    if (plan.kind === 'join') return this.join(plan);
    if (plan.kind === 'union')
      return this.union(
        plan.fields,
        plan.inputs.map((input) => [this.rows(input), input.fields]),
      );
    const input = this.rows(plan.input);
    if (plan.kind === 'filter') return this.filter(input, plan.predicate);
    if (plan.kind === 'project') return this.project(input, plan.fields, plan.exprs);
    if (plan.kind === 'limit') return this.limit(input, plan.count, plan.offset);

    if (plan.kind === 'flatMap') return this.flatMap(input, plan);
    const [rows, resolve] = this.resolve(input, exprsOf(plan));
    const resolveCall = (call: AggregateCall): AggregateCall => ({
      ...call,
      args: call.args.map(resolve),
      filter: call.filter && resolve(call.filter),
      orderBy: mapSortKeys(call.orderBy, resolve),
    });
    switch (plan.kind) {
      case 'aggregate': {
        const [keys, aggregates] = [plan.keys.map(resolve), plan.aggregates.map(resolveCall)];
        return lowerAggregate({ ...plan, keys, aggregates }, rows, this.statement);
      }
      case 'window': {
        const calls = plan.calls.map(({ call, frame }) => ({
          call: resolveCall(call),
          frame: mapFrame(frame, resolve),
        }));
        const [partitionBy, order] = [plan.partitionBy.map(resolve), mapSortKeys(plan.orderBy, resolve)];
        return lowerWindow({ ...plan, partitionBy, orderBy: order, calls }, rows, this.statement);
      }
      case 'sort':
        // `top` needs nothing: Spark finds it again from the limit above.
        return this.statement.sort(
          rows,
          mapSortKeys(plan.keys, (expr) => resolve(comparable(expr, 'ORDER BY'))),
        );
    }
  }

  private scan({ table: key, fields, bounds }: Scan): Rows {
    const table = this.tables.get(key) as RemoteTable;
    const wanted = fields.map((field) => ({ field, column: field.name, keys: [] as Path['keys'] }));
    for (const path of this.paths) {
      const { arg, keys, type } = path;
      const column = fields.find(({ id }) => arg.kind === 'column' && arg.id === id)?.name;
      if (column === undefined || !sameType(table.pathType(column, keys), type)) continue;
      const field = this.statement.newField(type);
      this.columns.set(path, field);
      wanted.push({ field, column, keys });
    }
    const read = table.read({ wanted, bounds, numbered: this.numbered, stops: this.statement.stops });
    const view = `bykey_${++viewCount}`;
    this.views.set(view, read.relation);
    const order = read.ordinal ? [this.statement.newOrdinal()] : [];
    const rest = `FROM ${view}${read.where ? ` WHERE ${read.where}` : ''}`;
    const all = [...wanted.map(({ field }) => field), ...order.map(({ expr }) => expr)];
    const rows = this.statement.select(all, [...read.values, read.ordinal ?? ''], rest);
    return { ...rows, order, arranged: true };
  }

  /** All mentions read one step. Spark computes it once where it finds that this pays. */
  private mention({ plan, columns, fields }: Shared): Rows {
    const rows = this.shared.get(plan) ?? this.rows(plan);
    this.shared.set(plan, rows);
    const order = rows.order.map((key) => ({
      ...key,
      expr: { ...key.expr, id: this.statement.newField(key.expr.type).id },
    }));
    const names = [
      ...fields.map((field, i) => ({ ...field, id: columns[i] })),
      ...rows.order.map(({ expr }) => expr),
    ].map(nameOf);
    return {
      ...this.statement.select([...fields, ...order.map(({ expr }) => expr)], names, `FROM ${rows.name}`),
      order,
    };
  }

  private values({ fields, rows }: Values): Rows {
    const { statement } = this;
    const ordinal = statement.newOrdinal();
    const all = [...fields, ordinal.expr];
    if (rows.length === 0) {
      const blanks = fields.map(({ type }) => String(statement.expressions.sql(constant(null, type))));
      return statement.select(fields, blanks, 'WHERE false');
    }
    const numbered = rows.map((row, i) => [...row, constant(i, NUMBER)]);
    let result: Rows;
    if (numbered.flat().every(({ kind }) => kind === 'constant')) {
      const tuples = numbered.map((row) => `(${row.map((expr) => statement.expressions.sql(expr)).join(', ')})`);
      const names = all.map(nameOf);
      result = statement.select(all, names, `FROM VALUES ${tuples.join(', ')} AS given(${names.join(', ')})`);
    } else {
      const one = statement.select([], [], '');
      result = this.union(
        all,
        numbered.map((row) => [this.project(one, all, row), all]),
      );
    }
    return { ...result, order: rows.length > 1 ? [ordinal] : [], arranged: true };
  }

  private filter(input: Rows, predicate: Expr): Rows {
    const [rows, resolve] = this.resolve(input, [predicate]);
    const terms = conjunctsOf(resolve(predicate));
    // One step at a time, fewer rows reach a term that needs Node.
    const steps = terms.every((term) => this.statement.expressions.sql(term)) ? [terms] : terms.map((term) => [term]);
    return steps.reduce((passed, step) => {
      const [tested, sql] = this.written(passed, step);
      const where = sql.map(pinned).join(' AND ');
      return { ...tested, name: this.statement.step(`SELECT * FROM ${tested.name} WHERE ${where}`) };
    }, rows);
  }

  private project(input: Rows, fields: readonly Field[], exprs: readonly Expr[]): Rows {
    const [resolved, resolve] = this.resolve(input, exprs);
    const [rows, values] = this.written(resolved, exprs.map(resolve));
    const keys = rows.order.map(({ expr }) => expr);
    const kept = rows.fields.filter(
      ({ id }) => keys.some((key) => key.id === id) && !fields.some((field) => field.id === id),
    );
    const { name } = this.statement.select([...fields, ...kept], [...values, ...kept.map(nameOf)], `FROM ${rows.name}`);
    return { ...rows, name, fields: [...fields, ...kept] };
  }

  private flatMap(input: Rows, node: FlatMap): Rows {
    if (node.outer && within([node.outer]).some(({ kind }) => kind === 'subquery')) {
      const message = `On Spark, the ON of LEFT JOIN ${node.generator.toUpperCase()} cannot hold a subquery. Join it first.`;
      throw new SqlError('unsupported', message, node.at);
    }
    const [rows, resolve] = this.resolve(input, node.args);
    return lowerFlatMap({ ...node, args: node.args.map(resolve) }, rows, this.statement);
  }

  private join(node: Join): Rows {
    const sides = (['left', 'right'] as const).map((side) => {
      const keys = node.keys.map((pair) => comparable(pair[side], 'A join'));
      const [rows, resolve] = this.resolve(this.rows(node[side]), keys);
      return this.statement.compute(rows, keys.map(resolve));
    });
    return lowerJoin(node, sides, this.statement, (rows, predicate) => this.filter(rows, predicate));
  }

  private union(fields: readonly Field[], inputs: readonly (readonly [Rows, readonly Field[]])[]): Rows {
    const selects = inputs.map(([{ name }, own]) => `SELECT ${selectList(fields, own.map(nameOf))} FROM ${name}`);
    return { name: this.statement.step(selects.join(' UNION ALL ')), fields, order: [], arranged: false };
  }

  private limit(rows: Rows, count: number, offset: number): Rows {
    if (offset + (count === Infinity ? 0 : count) > MOST_ROWS) {
      throw new BykeyError(
        'unsupported',
        'On Spark, LIMIT and OFFSET together must be below 2^31. Lower or drop them.',
      );
    }
    const clauses = `${count === Infinity ? '' : ` LIMIT ${count}`}${offset > 0 ? ` OFFSET ${offset}` : ''}`;
    const name = this.statement.step(`SELECT * FROM ${rows.name}${orderBy(rows.order)}${clauses}`);
    return { ...rows, name, arranged: false };
  }

  /** SQL for each expression, over rows that have gained a column for each one that needs Node. */
  private written(input: Rows, exprs: readonly Expr[]): [Rows, string[]] {
    const sql = exprs.map((expr) => this.statement.expressions.sql(expr));
    const [rows, columns] = this.statement.compute(
      input,
      exprs.filter((_, i) => !sql[i]),
    );
    return [rows, sql.map((text) => text ?? nameOf(columns.shift() as ColumnRef))];
  }

  /** Makes columns of the subqueries in `exprs`. The function puts them, and the paths that a scan read, in place. */
  private resolve(input: Rows, exprs: readonly Expr[]): [Rows, (expr: Expr) => Expr] {
    let rows = input;
    const available = (expr: Expr): ColumnRef | undefined => {
      const column = this.columns.get(expr);
      return column && rows.fields.some(({ id }) => id === column.id) ? column : undefined;
    };
    const resolve = (expr: Expr): Expr => available(expr) ?? mapArgs(expr, resolve);
    // Inner ones come first.
    for (const expr of within(exprs).reverse()) {
      if (expr.kind !== 'subquery' || available(expr)) continue;
      const [tested, [arg]] = this.statement.compute(rows, expr.arg ? [resolve(comparable(expr.arg, 'IN'))] : []);
      const column = this.statement.newField(expr.type);
      rows = this.statement.extend(tested, [column], [subquerySql(expr, this.rows(expr.plan), arg, this.statement)]);
      this.columns.set(expr, column);
    }
    return [rows, resolve];
  }
}
