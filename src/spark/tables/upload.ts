import { tableFromArrays, tableToIPC, utf8 } from '@uwdata/flechette';
import type { Batch } from '../../data/batch';
import { type Column, lengthOf } from '../../data/column';
import { BykeyError, SqlError } from '../../data/errors';
import { runSync } from '../../data/flow';
import type { Type } from '../../data/types/type';
import { NULL_TYPE } from '../../data/types/type';
import { probePaths } from '../../library/inference/path-types';
import type { Path } from '../../planner/plan';
import { followPath } from '../../runtime/expressions/path';
import type { Schema } from '../../sources/table';
import { SchemaChanged } from '../../sources/table';
import { type Cell, cellsOf } from '../cells';
import { relations } from '../connect/protocol';
import { fromText } from '../lower/sql';
import type { Reading, ReadRequest, RemoteTable } from './table';

/** Spark's driver holds all that is uploaded, several times over. */
const MOST_MEGABYTES = 32;

/** What a query has uploaded so far. */
export interface Quota {
  bytes: number;
}

/** JavaScript rows or a loaded table. The columns that a query reads travel inside its request. */
export class UploadedTable implements RemoteTable {
  readonly schema: Schema;
  private readonly batches: Batch[] = [];
  private readonly quota: Quota;

  constructor(schema: Schema, quota: Quota) {
    this.schema = schema;
    this.quota = quota;
  }

  add(batch: Batch): void {
    this.batches.push(batch);
  }

  pathType(column: string, keys: Path['keys']): Type | undefined {
    return this.follow(column, keys)?.type;
  }

  read({ wanted }: ReadRequest): Reading {
    const length = this.batches.reduce((sum, batch) => sum + batch.length, 0);
    this.spend(length * 8);
    const arrays: Record<string, Cell[]> = { place: Array.from({ length }, (_, row) => String(row)) };
    const values = wanted.map(({ column, keys }, i) => {
      const { type, parts } = this.follow(column, keys) ?? { type: NULL_TYPE, parts: undefined };
      if (!parts) return 'string(NULL)';
      arrays[`u${i}`] = parts.flatMap((part, batch) => {
        const [cells] = cellsOf({ length: this.batches[batch].length, columns: [part] }, [type]);
        this.spend(cells.reduce((sum, cell) => sum + 4 + Buffer.byteLength(cell ?? ''), 0));
        return cells;
      });
      return fromText(`u${i}`, type);
    });
    const names = Object.keys(arrays);
    const types = Object.fromEntries(names.map((name) => [name, utf8()]));
    const relation =
      length === 0
        ? relations.sql(`SELECT ${names.map((name) => `'0' AS ${name}`).join(', ')} WHERE false`)
        : relations.arrow(tableToIPC(tableFromArrays(arrays, { types }), { format: 'stream' }) as Uint8Array);
    return { relation, values, ordinal: 'double(place)' };
  }

  private spend(bytes: number): void {
    this.quota.bytes += bytes;
    if (this.quota.bytes <= MOST_MEGABYTES * 2 ** 20) return;
    const hint = 'Write the rows to a file that the cluster can read, and pass file(path).';
    throw new BykeyError('limit', `A query can upload at most ${MOST_MEGABYTES} MB of rows to Spark. ${hint}`);
  }

  /** The values of a column or a path, batch by batch. */
  private follow(name: string, keys: Path['keys']): { type: Type; parts: Column[] } | undefined {
    const position = this.schema.columns.findIndex((column) => column.name === name);
    if (position < 0) return undefined;
    const { type: own } = this.schema.columns[position];
    const parts = this.batches.map(({ columns }) => columns[position]);
    if (keys.length === 0) return { type: own, parts };
    const path = { keys, label: '', at: { start: 0, end: 0 } } as Path;
    for (let type: Type | undefined; ; ) {
      try {
        const column = parts.map((part) => ({ length: lengthOf(part), columns: [part] }));
        type ??= runSync(probePaths([{ ...path, table: '', column: name }], [name], column))[0];
        const typed = { ...path, type };
        return { type, parts: parts.map((part) => followPath(typed, part)) };
      } catch (error) {
        // Where the path stands in the SQL is not known here.
        if (error instanceof SqlError) throw new BykeyError(error.code, error.message);
        if (!(error instanceof SchemaChanged) || error.change?.kind !== 'expression') throw error;
        type = error.change.type;
      }
    }
  }
}
