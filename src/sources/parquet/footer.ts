import { parquetMetadata, parquetSchema } from 'hyparquet/src/metadata.js';
import type { ColumnChunk } from 'hyparquet/src/types.js';
import { BykeyError } from '../../data/errors';
import type { Task } from '../../data/flow';
import type { Input } from '../files/input';
import { damaged, readExactly } from './damage';
import { viewOf } from './encodings';
import { type Field, fieldsOf, isFlat, leavesOf } from './fields';
import type { Chunk } from './pages';
import { readStatistics, type Statistics } from './statistics';

export interface RowGroup {
  readonly rows: number;
  /** Both by the index of a leaf. */
  readonly chunks: readonly Chunk[];
  readonly statistics: readonly Statistics[];
}

export interface Footer {
  readonly fields: readonly Field[];
  /** Those that have rows. */
  readonly groups: readonly RowGroup[];
}

/** The footer's length and the mark `PAR1`. */
const TAIL_BYTES = 8;
const MARK_BYTES = 4;

export function* readFooter(input: Input): Task<Footer> {
  try {
    const size = input.size ?? 0;
    if (size < MARK_BYTES + TAIL_BYTES) throw new Error(size === 0 ? 'it is empty' : 'it is too short');
    const tail = yield* readExactly(input, size - TAIL_BYTES, TAIL_BYTES);
    const mark = String.fromCharCode(...tail.subarray(-MARK_BYTES));
    if (mark === 'PARE') throw encrypted(input);
    if (mark !== 'PAR1') throw new Error('it does not end in the mark PAR1, so it is cut off or in another format');
    const start = size - TAIL_BYTES - viewOf(tail).getUint32(0, true);
    if (start < MARK_BYTES) throw new Error('its footer is longer than the file');
    const footer = yield* readExactly(input, start, size - start);
    const metadata = parquetMetadata(footer);
    const statistics = readStatistics(footer);
    const fields = fieldsOf(parquetSchema(metadata));
    const groups = metadata.row_groups.flatMap(({ columns, num_rows }, i) => {
      if (columns.some((column) => column.crypto_metadata)) throw encrypted(input);
      const chunks = columns.map((column) => chunkOf(column, start));
      const group = { rows: Number(num_rows), chunks, statistics: statistics[i] };
      checkCounts(group, fields);
      return group.rows > 0 ? [group] : [];
    });
    return { fields, groups };
  } catch (error) {
    throw damaged(error, input);
  }
}

function encrypted({ label }: Input): BykeyError {
  return new BykeyError('unsupported', `${label} is an encrypted Parquet file. Export it without encryption.`);
}

function chunkOf({ meta_data: stored, file_path }: ColumnChunk, footerStart: number): Chunk {
  if (!stored || file_path) throw new Error('a column is kept in another file');
  // Some writers give 0 for a page that is not there.
  const offsets = [stored.dictionary_page_offset, stored.data_page_offset].map(Number).filter((offset) => offset > 0);
  const start = Math.min(...offsets, footerStart);
  const end = start + Number(stored.total_compressed_size);
  const entries = Number(stored.num_values);
  if (entries !== 0 && !(end > start && end <= footerStart)) throw new Error('a column lies outside the file');
  return { start, end, codec: stored.codec, entries };
}

/** `COUNT(*)` reads no page, so the number of rows is checked against what each column says. */
function checkCounts({ rows, chunks }: RowGroup, fields: readonly Field[]): void {
  const agrees = (field: Field): boolean =>
    leavesOf(field).every(({ index }) =>
      isFlat(field) ? chunks[index]?.entries === rows : chunks[index]?.entries >= rows,
    );
  if (!(rows >= 0) || !fields.every(agrees)) throw new Error('its columns disagree on the number of rows');
}
