import type { Type } from '../../data/types/type';
import { NUMBER } from '../../data/types/type';
import type { Catalog } from '../../functions/catalog';
import { columnRef } from '../../planner/build';
import type { ColumnRef, Expr, Field, SortKey } from '../../planner/plan';
import { idsIn } from '../../planner/walk';
import type { Work } from '../executor/job';
import { Expressions } from './expressions';
import { fromText, lineOf, nameOf, string } from './sql';
import { Stops } from './stops';

/** One named step of a statement. */
export interface Rows {
  readonly name: string;
  /** The plan's fields, and any that were added on the way. */
  readonly fields: readonly Field[];
  /** Spark keeps no order between steps, so the order of the rows is held in columns, and applied where it matters. */
  readonly order: readonly Ordering[];
  /** Whether Spark's partitions, end to end, are in that order already. */
  readonly arranged: boolean;
}

export type Ordering = SortKey & { readonly expr: ColumnRef };

export interface LoweringContext {
  readonly catalog: Catalog;
  readonly inNode: Set<string>;
  /** The shell command that does some work on an executor. */
  command(work: Work): string;
}

const ORDINAL = 'ordinal';
const DELIMITED = "ROW FORMAT DELIMITED FIELDS TERMINATED BY '\\t'";

/** A Spark SQL statement in the making: a WITH clause of small steps, which Spark's optimizer fuses. */
export class Statement {
  readonly stops = new Stops();
  readonly expressions: Expressions;
  readonly context: LoweringContext;
  private readonly steps: string[] = [];
  private lastId = 0;

  constructor(context: LoweringContext) {
    this.context = context;
    this.expressions = new Expressions(context.catalog, this.stops, context.inNode);
  }

  newField(type: Type): ColumnRef {
    return columnRef({ id: --this.lastId, name: '', type });
  }

  /** An order by a new column, which is to hold each row's place in its table. */
  newOrdinal(): Ordering {
    return { expr: { ...this.newField(NUMBER), name: ORDINAL }, descending: false, nullsFirst: false };
  }

  /** Adds a step and returns its name. */
  step(select: string): string {
    const name = `q${this.steps.length + 1}`;
    this.steps.push(`${name} AS (${select})`);
    return name;
  }

  /** Rows with these fields, in no order. */
  select(fields: readonly Field[], values: readonly string[], rest: string): Rows {
    return {
      name: this.step(`SELECT ${selectList(fields, values)} ${rest}`.trim()),
      fields,
      order: [],
      arranged: false,
    };
  }

  /** The same rows with more columns. */
  extend(rows: Rows, fields: readonly Field[], values: readonly string[]): Rows {
    if (fields.length === 0) return rows;
    const name = this.step(`SELECT *, ${selectList(fields, values)} FROM ${rows.name}`);
    return { ...rows, name, fields: [...rows.fields, ...fields] };
  }

  /** Makes a column of each expression that is not one: in Spark SQL if it can, and else in Node. */
  compute(input: Rows, exprs: readonly Expr[]): [Rows, ColumnRef[]] {
    const [native, foreign] = [new Map<string, ColumnRef>(), new Map<Expr, ColumnRef>()];
    const columnFor = <Key>(made: Map<Key, ColumnRef>, key: Key, type: Type): ColumnRef => {
      const column = made.get(key) ?? this.newField(type);
      made.set(key, column);
      return column;
    };
    const columns = exprs.map((expr) => {
      if (expr.kind === 'column') return expr;
      const sql = this.expressions.sql(expr);
      return sql ? { ...columnFor(native, sql, expr.type), type: expr.type } : columnFor(foreign, expr, expr.type);
    });
    let rows = input;
    if (foreign.size > 0) {
      const fields = [...rows.fields, ...foreign.values()];
      const work: Work = {
        kind: 'project',
        input: rows.fields,
        exprs: [...rows.fields.map(columnRef), ...foreign.keys()],
      };
      rows = { ...rows, name: this.parse(this.pipe(linesOf(rows), work, ['line']), fields).name, fields };
    }
    return [this.extend(rows, [...native.values()], [...native.keys()]), columns];
  }

  /** Like `compute`, for the keys of an order. Ties keep the order that the rows had. */
  sort(input: Rows, keys: readonly SortKey[]): Rows {
    const [rows, columns] = this.compute(
      input,
      keys.map(({ expr }) => expr),
    );
    return {
      ...rows,
      order: [...keys.map((key, i) => ({ ...key, expr: columns[i] })), ...rows.order],
      arranged: false,
    };
  }

  /** Runs a script on each partition of a query's rows. Its fields hold no tab or line end, which Spark cannot escape. */
  pipe(query: string, work: Work, outputs: readonly string[]): string {
    const input = this.step(query);
    const columns = outputs.map((name) => `${name} STRING`).join(', ');
    const script = `USING ${string(this.context.command(work))} AS (${columns})`;
    return this.step(`SELECT TRANSFORM(line) ${DELIMITED} ${script} ${DELIMITED} FROM ${input}`);
  }

  /** The rows that a script wrote. */
  parse(lines: string, fields: readonly Field[]): Rows {
    const cells = this.step(`SELECT from_json(line, 'ARRAY<STRING>', map('mode', 'FAILFAST')) AS cells FROM ${lines}`);
    return this.select(
      fields,
      fields.map(({ type }, i) => fromText(`cells[${i}]`, type)),
      `FROM ${cells}`,
    );
  }

  text(last: string): string {
    return `WITH\n  ${this.steps.join(',\n  ')}\n${last}`;
  }
}

/** SQL has no rows without columns. */
export function selectList(fields: readonly Field[], values: readonly string[]): string {
  const items = fields.map((field, i) =>
    values[i] === nameOf(field) ? values[i] : `${values[i]} AS ${nameOf(field)}`,
  );
  return items.join(', ') || '0 AS nothing';
}

/** A query that gives each row as the line that a script reads. */
export function linesOf({ name, fields }: Pick<Rows, 'name' | 'fields'>): string {
  return `SELECT ${lineOf(fields.map((field) => ({ sql: nameOf(field), type: field.type })))} AS line FROM ${name}`;
}

export function fieldsRead({ fields }: Rows, exprs: readonly Expr[]): Field[] {
  const ids = new Set(exprs.flatMap(idsIn));
  return fields.filter(({ id }) => ids.has(id));
}

/** ` ORDER BY …`, or nothing for no keys. */
export function orderBy(order: readonly Ordering[]): string {
  const keys = order.map(
    ({ expr, descending, nullsFirst }) =>
      `${nameOf(expr)}${descending ? ' DESC' : ''} NULLS ${nullsFirst ? 'FIRST' : 'LAST'}`,
  );
  return keys.length === 0 ? '' : ` ORDER BY ${keys.join(', ')}`;
}

export function isOrdinal({ expr }: Ordering): boolean {
  return expr.id < 0 && expr.name === ORDINAL;
}
