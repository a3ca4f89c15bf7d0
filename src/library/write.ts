import { joinBytes } from '../data/arrays';
import type { Batch } from '../data/batch';
import { BykeyError } from '../data/errors';
import { checkOptions, isRecord, oneOf } from '../data/option-rules';
import type { Host } from '../runtime/host';
import type { BinaryFormat } from '../writers/formats';
import {
  BINARY_WRITERS,
  formatOfPath,
  isBinary,
  OUTPUT_FORMATS,
  type OutputFormat,
  TEXT_WRITERS,
  unwritable,
} from '../writers/formats';
import type { TextOptions } from '../writers/text';
import type { ColumnInfo, QueryOptions } from './options';
import { ResultStream } from './results/result-stream';
import { ALWAYS_RETURNED, cellsOf } from './results/rows';
import { type Destination, openSink, pathOf } from './results/sinks';
import { Session } from './session';
import type { Tables } from './tables';

export interface WriteOptions extends QueryOptions {
  /** By default it follows from the extension of the path, and is otherwise `csv`. */
  readonly format?: OutputFormat;
  /** `false` puts no `'` before text that a spreadsheet would run as a formula, in CSV and TSV. */
  readonly escapeFormulas?: boolean;
}

/** What `write` has written. */
export interface Written {
  readonly rowCount: number;
  readonly columns: readonly ColumnInfo[];
}

const RULES = { format: oneOf(...OUTPUT_FORMATS), escapeFormulas: oneOf(true, false) };

export async function write(
  host: Host,
  sql: string,
  tables: Tables,
  destination: Destination,
  options: WriteOptions = {},
): Promise<Written> {
  if (!isRecord(options)) throw new BykeyError('input', 'The options of write() must be an object.');
  const { format: named, escapeFormulas = true, ...queryOptions }: WriteOptions = options;
  checkOptions({ format: named, escapeFormulas }, RULES, 'write');
  const path = pathOf(destination) ?? '';
  const fault = named === undefined && unwritable(path);
  if (fault) throw new BykeyError('unsupported', fault);
  const session = new Session(host, queryOptions, {});
  const result = new ResultStream(sql, tables, () => session);
  const sink = await openSink(destination, host, queryOptions.signal);
  let rowCount = 0;
  try {
    const style = { escapeFormulas, note: session.warn };
    const pieces = encode(result, named ?? formatOfPath(path) ?? 'csv', style, ({ length }) => (rowCount += length));
    for await (const piece of pieces)
      await sink.write(typeof piece === 'string' ? new TextEncoder().encode(piece) : piece);
    queryOptions.signal?.throwIfAborted();
    await sink.commit();
  } catch (error) {
    sink.abandon(error);
    throw error;
  } finally {
    await result.close();
  }
  return { rowCount, columns: await result.columns() };
}

export async function queryArrow(
  host: Host,
  sql: string,
  tables: Tables = {},
  options: QueryOptions = {},
): Promise<Uint8Array<ArrayBuffer>> {
  const session = new Session(host, options, {});
  const most = Math.min(Math.max(session.memoryLimit, ALWAYS_RETURNED), 2 ** 31);
  const pieces: Uint8Array[] = [];
  let bytes = 0;
  for await (const piece of encodeBinary(new ResultStream(sql, tables, () => session), 'arrows', {
    note: session.warn,
  })) {
    pieces.push(piece);
    bytes += piece.length;
    if (bytes <= most) continue;
    const fault = `The result is too large to return at once: it passed ${Math.round(most / 2 ** 20)} MB`;
    throw new BykeyError('limit', `${fault}. Use write(), or add a LIMIT.`);
  }
  return joinBytes(pieces);
}

async function* encode(
  result: ResultStream,
  format: OutputFormat,
  options: TextOptions,
  onBatch: (batch: Batch) => void,
): AsyncIterable<string | Uint8Array> {
  if (isBinary(format)) return yield* encodeBinary(result, format, options, onBatch);
  const columns = await result.columns();
  const batches = result.map((batch, fields) => {
    onBatch(batch);
    return cellsOf(batch, fields, result.zone);
  });
  yield* (await TEXT_WRITERS[format]())({ columns, batches }, options);
}

/** A result in a format that keeps its types. No object is made for a row. */
export async function* encodeBinary(
  result: Pick<ResultStream, 'fields' | 'map' | 'zone' | 'close'>,
  format: BinaryFormat,
  options: Pick<TextOptions, 'note'>,
  onBatch?: (batch: Batch) => void,
): AsyncIterable<Uint8Array> {
  try {
    const [writer, fields] = await Promise.all([BINARY_WRITERS[format](), result.fields()]);
    const batches = result.map((batch) => {
      onBatch?.(batch);
      return batch;
    });
    yield* writer({ fields, batches, zone: result.zone }, options);
  } finally {
    await result.close();
  }
}
