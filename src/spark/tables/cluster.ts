import type { Type } from '../../data/types/type';
import { TEXT } from '../../data/types/type';
import type { Path } from '../../planner/plan';
import type { Bound, Schema } from '../../sources/table';
import type { Cell } from '../cells';
import type { Relation, SparkField } from '../connect/protocol';
import { Term } from '../lower/form';
import { literal, when } from '../lower/sql';
import type { Stops } from '../lower/stops';
import { type ClusterColumn, NativeColumn } from './native-column';
import type { Reading, ReadRequest, RemoteTable } from './table';

/** What opening a table asks of Spark. */
export interface Cluster {
  schema(relation: Relation): Promise<SparkField[]>;
  /** The rows of a query whose columns are all text. It calls the relation `t`. */
  rows(sql: string, relation: Relation): Promise<Cell[][]>;
}

/** Files or a catalog's table, which the executors read. A value that does not fit its column's type stops the job. */
export class ClusterTable implements RemoteTable {
  readonly schema: Schema;
  private readonly relation: Relation;
  private readonly columns: ReadonlyMap<string, ClusterColumn>;
  private readonly paths = new Map<string, ClusterColumn | undefined>();

  constructor(label: string, relation: Relation, columns: ReadonlyMap<string, ClusterColumn>) {
    this.relation = relation;
    this.columns = columns;
    // The planner knows a column by its identity, so each keeps one object, which follows its type.
    const described = [...columns].map(([name, column]) => ({
      name,
      certain: true,
      get type() {
        return column.type;
      },
      get whyText() {
        return column.whyText;
      },
    }));
    this.schema = {
      label,
      columns: described,
      open: false,
      rows: Infinity,
      details: ['read by Spark'],
    };
  }

  pathType(column: string, keys: Path['keys']): Type | undefined {
    return this.find(column, keys)?.type;
  }

  read({ wanted, bounds, numbered, stops }: ReadRequest): Reading {
    return {
      relation: this.relation,
      values: wanted.map(({ column, keys }) => checked(this.find(column, keys) as ClusterColumn, stops)),
      ordinal: numbered ? 'double(monotonically_increasing_id())' : undefined,
      where: bounds.flatMap((bound) => this.condition(bound) ?? []).join(' AND '),
    };
  }

  /** A bound on the column as it is stored lets Spark skip files and row groups. */
  private condition({ column, operator, value }: Bound): string | undefined {
    const { comparable, type } = this.columns.get(column) as ClusterColumn;
    if (!comparable) return undefined;
    if (type.kind !== 'number') return `${comparable} ${operator} ${literal(value, type)}`;
    return Number.isSafeInteger(value) ? `${comparable} ${operator} ${value}L` : undefined;
  }

  private find(name: string, keys: Path['keys']): ClusterColumn | undefined {
    if (keys.length === 0) return this.columns.get(name);
    const label = JSON.stringify([name, ...keys]);
    if (!this.paths.has(label)) {
      const outer = this.find(name, keys.slice(0, -1));
      this.paths.set(label, outer instanceof NativeColumn ? outer.member(keys[keys.length - 1]) : undefined);
    }
    return this.paths.get(label);
  }
}

function checked({ value, misfit }: ClusterColumn, stops: Stops): string {
  if (!misfit) return value;
  const stop = stops.add([new Term(misfit.text, TEXT)], ([text]) => misfit.learn(String(text)));
  return `coalesce(${value}, ${when(`${misfit.text} IS NOT NULL`, stop)})`;
}
