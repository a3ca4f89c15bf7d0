import { borders } from '../../data/arrays';
import type { Batch } from '../../data/batch';
import { numberColumn } from '../../data/column';
import { quoted } from '../../data/errors';
import type { Task } from '../../data/flow';
import { immediately, mapBatches } from '../../data/flow';
import { fromLocal } from '../../data/zones';
import type { ScanReport, ScanRequest, Schema, Slice, Table } from '../table';
import { type ArrowArray, type ArrowField, fieldsFrom, type LibraryField } from './layout';
import { confirmed, describeField } from './reader';
import { ArrowScan, damagedArrow } from './scan';

/** A `Table` of apache-arrow or flechette, or a `RecordBatch` of the first. Neither library is imported. */
export interface LibraryTable {
  readonly schema: { readonly fields: readonly LibraryField[] };
  readonly numRows: number;
  getChildAt(index: number): LibraryVector | null;
}

interface LibraryVector {
  readonly data: readonly LibraryArray[];
}

/** Where two members mean the same, the first is apache-arrow's and the second flechette's. */
interface LibraryArray {
  readonly length: number;
  readonly nullCount: number;
  readonly offset?: number;
  readonly nullBitmap?: Uint8Array;
  readonly validity?: Uint8Array;
  readonly valueOffsets?: ArrayBufferView;
  readonly offsets?: ArrayBufferView;
  readonly variadicBuffers?: readonly Uint8Array[];
  readonly data?: readonly Uint8Array[];
  readonly values?: ArrayBufferView;
  readonly sizes?: ArrayBufferView;
  readonly typeIds?: ArrayBufferView;
  readonly children?: readonly LibraryArray[];
  readonly dictionary?: LibraryVector;
  /** flechette wraps an array when it is asked to give `Date`s. */
  readonly source?: LibraryArray;
}

export function isArrowTable(value: object): value is LibraryTable {
  const { schema, getChildAt } = value as Partial<LibraryTable>;
  return typeof getChildAt === 'function' && Array.isArray(schema?.fields);
}

/** An Arrow table in memory, read where it lies. */
export class ArrowTable implements Table {
  schema: Schema;
  /** Its buffers would have to be copied for a thread, which takes longer than most scans. */
  readonly worthThreads = false;
  private readonly fields: readonly ArrowField[];
  private readonly arrays = new Map<LibraryArray, ArrowArray>();

  constructor(
    label: string,
    private readonly table: LibraryTable,
    private readonly zone: string | undefined,
  ) {
    try {
      this.fields = fieldsFrom(table.schema.fields);
    } catch (error) {
      throw damagedArrow(quoted(label), error);
    }
    this.schema = { label, columns: this.fields.map(describeField), open: false, rows: table.numRows, details: [] };
  }

  slices({ columns, inferenceScan }: ScanRequest, count: number): Task<Slice[]> {
    const places = columns.map((name) => this.fields.findIndex((field) => field.name === name));
    const chunks = places.map((place) => this.arraysOf(this.table.getChildAt(place)?.data));
    const fields = places.map((place) => this.fields[place]);
    const types = places.map((place) => this.schema.columns[place].type);
    let scan: ArrowScan | undefined;
    const slice = ([from, to]: [number, number]): Slice => ({
      reader: 'local',
      read: (report, { dictionaryBytes, bufferPool }) => {
        scan ??= new ArrowScan(quoted(this.schema.label), fields, types, inferenceScan, dictionaryBytes);
        report.findings = scan.big;
        return mapBatches(scan.readChunks(chunks, from, to, bufferPool), (batch) => this.inZone(batch, fields));
      },
    });
    return immediately(borders(this.schema.rows, count).map(slice));
  }

  learn({ columns }: ScanRequest, reports: readonly ScanReport[]): void {
    const big = reports.flatMap(({ findings = [] }) => findings as string[]);
    this.schema = { ...this.schema, columns: confirmed(this.schema.columns, columns, big) };
  }

  warnings(): string[] {
    return [];
  }

  /** A timestamp with no zone of its own is in the query's. */
  private inZone(batch: Batch, fields: readonly ArrowField[]): Batch {
    const { zone } = this;
    if (!zone) return batch;
    const columns = batch.columns.map((column, i) => {
      if (column.kind !== 'numbers' || !describeField(fields[i]).local) return column;
      return numberColumn(
        column.values.map((at, row) => (column.nulls?.[row] ? 0 : fromLocal(zone, at))),
        column.nulls,
      );
    });
    return { length: batch.length, columns };
  }

  /** Each array is described once, so that a reader can tell that two chunks share a dictionary. */
  private arraysOf(arrays: readonly LibraryArray[] = []): ArrowArray[] {
    return arrays.map((wrapped) => {
      const array = wrapped.source ?? wrapped;
      const validity = array.nullBitmap ?? array.validity;
      const own = this.arrays.get(array) ?? {
        length: array.length,
        firstBit: array.offset ?? 0,
        validity: array.nullCount !== 0 && validity?.length ? validity : undefined,
        values: array.values,
        offsets: array.valueOffsets ?? array.offsets ?? undefined,
        sizes: array.sizes,
        tags: array.typeIds,
        variadic: array.variadicBuffers ?? array.data,
        children: this.arraysOf(array.children ?? []),
        dictionary: this.arraysOf(array.dictionary?.data),
      };
      this.arrays.set(array, own);
      return own;
    });
  }
}
