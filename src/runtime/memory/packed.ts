import type { Batch } from '../../data/batch';
import { compact } from '../../data/rearrange';
import { heapBytes } from '../../data/size';
import { arrayBytes, type ColumnData, columnFrom, dataOf, inOneBuffer } from '../../data/transport';
import { checkCloneable } from '../../functions/user/cloning';

/** A batch as plain data that holds on to no other batch. */
export interface Packed {
  readonly form: 'packed';
  readonly length: number;
  readonly bytes: number;
  readonly columns: readonly ColumnData[];
}

/** If it takes fewer than `sharedBelow` bytes, the buffer is one that other threads read with no copy. */
export function pack({ length, columns }: Batch, sharedBelow = 0): Packed {
  const own = columns.map((column) => dataOf(column.kind === 'text' ? compact(column) : column));
  const bytes = bytesOf(own);
  const memory = bytes < sharedBelow ? SharedArrayBuffer : ArrayBuffer;
  return { form: 'packed', length, bytes, columns: inOneBuffer(own, memory) };
}

/** A batch that holds on to no other already, with no copy. */
export function asPacked({ length, columns }: Batch): Packed {
  const data = new Map(columns.map((column) => [column, dataOf(column)]));
  return {
    form: 'packed',
    length,
    bytes: bytesOf([...data.values()]),
    columns: columns.flatMap((column) => data.get(column) ?? []),
  };
}

function bytesOf(columns: readonly ColumnData[]): number {
  return columns.reduce((sum, data) => sum + (data.kind === 'boxed' ? heapBytes(data.values) : arrayBytes(data)), 0);
}

export function unpack({ length, columns }: Pick<Packed, 'length' | 'columns'>): Batch {
  return { length, columns: columns.map(columnFrom) };
}

/** Throws if a structured clone would lose part of a user's state. */
export function checkPortable({ columns }: Packed): void {
  for (const column of columns) if (column.kind === 'boxed' && column.owner !== undefined) checkCloneable(column);
}
