import { BATCH_ROWS } from '../../data/batch';
import type { BufferPool } from '../../data/buffer-pool';
import type { Column } from '../../data/column';
import { BykeyError, escapeControls, messageOf, quoted } from '../../data/errors';
import type { Flow } from '../../data/flow';
import type { Type } from '../../data/types/type';
import { SchemaChanged } from '../table';
import type { ArrowArray, ArrowField } from './layout';
import { ArrowReader, asBigints } from './reader';

/** Reads some fields of record batches, for a table in memory and for a file alike. */
export class ArrowScan {
  /** What an inference scan finds: the columns that have an integer past 2^53. */
  readonly big: string[] = [];
  private readonly readers: readonly ArrowReader[];

  /** `types` are those that the plan has for `fields`. */
  constructor(
    private readonly label: string,
    private readonly fields: readonly ArrowField[],
    private readonly types: readonly Type[],
    private readonly inferenceScan: boolean,
    dictionaryBytes: number,
  ) {
    this.readers = fields.map(({ type }) => new ArrowReader(type, dictionaryBytes));
  }

  /** Rows `from` to `end`, of fields that each lie in one or more arrays. Their borders need not agree. */
  *readChunks(chunks: readonly (readonly ArrowArray[])[], from: number, end: number, pool: BufferPool): Flow {
    const cursors = chunks.map((arrays) => ({ arrays, index: 0, firstRow: 0 }));
    for (let to = from; from < end; from = to) {
      to = Math.min(end, from + BATCH_ROWS);
      for (const cursor of cursors) {
        const { arrays } = cursor;
        while (cursor.firstRow + arrays[cursor.index]?.length <= from) cursor.firstRow += arrays[cursor.index++].length;
        if (cursor.index === arrays.length) throw damagedArrow(this.label, 'a column has too few rows');
        to = Math.min(to, cursor.firstRow + arrays[cursor.index].length);
      }
      const columns = cursors.map(({ arrays, index, firstRow }, i) =>
        this.column(i, arrays[index], from - firstRow, to - firstRow, pool),
      );
      yield this.inferenceScan ? undefined : { length: to - from, columns };
    }
  }

  private column(i: number, array: ArrowArray, from: number, to: number, pool: BufferPool): Column {
    const { name } = this.fields[i];
    let column: Column;
    try {
      column = this.readers[i].read(array, from, to, pool);
    } catch (cause) {
      throw damagedArrow(this.label, cause, ` in column ${quoted(name)}`);
    }
    if (this.types[i].kind === 'bigint') return asBigints(column);
    if (this.types[i].kind !== 'number' || column.kind !== 'boxed') return column;
    if (!this.inferenceScan) throw new SchemaChanged();
    if (!this.big.includes(name)) this.big.push(name);
    return column;
  }
}

export function damagedArrow(label: string, cause: unknown, place = ''): BykeyError {
  if (cause instanceof BykeyError) return cause;
  const fault = `${label} is not sound Arrow data${place}: ${escapeControls(messageOf(cause))}`;
  return new BykeyError('input', `${fault}. Copy or export it again.`, { cause });
}
