import { ByteWriter, ParquetWriter } from 'hyparquet-writer';
import type { Column } from '../data/column';
import { slicedValuesOf, valuesOf } from '../data/column';
import { BykeyError, quoted } from '../data/errors';
import { toText } from '../data/types/definitions';
import type { IntervalCell } from '../data/types/interval';
import { INTERVAL } from '../data/types/type';
import { exactMicros, grouped, int64, type TypedResult, writtenDecimal } from './batches';
import { cellJson } from './cells';

type SchemaElement = ParquetWriter['schema'][number];

const GROUP_ROWS = 122_880;
const INT64_DIGITS = 18;

/** How a column is written: its place in the schema, and its values as the library takes them. */
interface Encoding {
  readonly element: Omit<SchemaElement, 'name'>;
  values(column: Column): unknown[];
}

function encodingOf({ name, type }: TypedResult['fields'][number], zone: string | undefined): Encoding {
  const each = (convert: (value: never) => unknown) => (column: Column) =>
    valuesOf(column).map((value) => (value === null ? null : convert(value as never)));
  const integers = each((value) => int64(value, name));
  switch (type.kind) {
    case 'number':
      return { element: { type: 'DOUBLE' }, values: each((value: number) => value + 0) };
    case 'bigint':
      return { element: { type: 'INT64' }, values: integers };
    case 'boolean':
      return { element: { type: 'BOOLEAN' }, values: each(Boolean) };
    case 'date':
      return { element: { type: 'INT32', converted_type: 'DATE', logical_type: { type: 'DATE' } }, values: valuesOf };
    case 'timestamp':
      return {
        element: {
          type: 'INT64',
          logical_type: { type: 'TIMESTAMP', isAdjustedToUTC: zone !== undefined, unit: 'MICROS' },
        },
        values: (column) => integers(exactMicros(column)),
      };
    case 'text':
    case 'null':
      return {
        element: { type: 'BYTE_ARRAY', converted_type: 'UTF8', logical_type: { type: 'STRING' } },
        values: slicedValuesOf,
      };
    case 'time':
      return {
        element: { type: 'INT64', logical_type: { type: 'TIME', isAdjustedToUTC: false, unit: 'MICROS' } },
        values: integers,
      };
    case 'decimal': {
      const { precision, unscaled } = writtenDecimal(type, name);
      const { scale } = type;
      const stored =
        precision <= INT64_DIGITS
          ? ({ type: 'INT64' } as const)
          : ({ type: 'FIXED_LEN_BYTE_ARRAY', type_length: 16 } as const);
      return {
        element: {
          ...stored,
          converted_type: 'DECIMAL',
          precision,
          scale,
          logical_type: { type: 'DECIMAL', precision, scale },
        },
        values: each(unscaled),
      };
    }
    case 'interval':
      return {
        element: { type: 'FIXED_LEN_BYTE_ARRAY', type_length: 12, converted_type: 'INTERVAL' },
        values: each((value: IntervalCell) => intervalBytes(value, name)),
      };
    case 'json':
      return {
        element: { type: 'BYTE_ARRAY', converted_type: 'UTF8', logical_type: { type: 'JSON' } },
        values: each(cellJson),
      };
  }
}

/** Parquet's intervals are months, days and milliseconds, none of them negative. */
function intervalBytes(cell: IntervalCell, column: string): Uint8Array {
  const parts = [cell.months, cell.days, cell.micros / 1000];
  if (parts.every((part) => part === part >>> 0)) return new Uint8Array(Uint32Array.from(parts).buffer);
  const fault = `Parquet cannot hold the interval ${toText(cell, INTERVAL)} of column ${quoted(column)}: it takes no negative part, and no less than a millisecond`;
  throw new BykeyError('limit', `${fault}. Write its EPOCH, or write Arrow.`);
}

/** Holds one row group at a time. */
export async function* parquet({ fields, batches, zone }: TypedResult): AsyncGenerator<Uint8Array> {
  const encodings = fields.map((field) => encodingOf(field, zone));
  const elements = encodings.map(
    ({ element }, i): SchemaElement => ({ ...element, name: fields[i].name, repetition_type: 'OPTIONAL' }),
  );
  const writer = new ByteWriter();
  const file = new ParquetWriter({ writer, schema: [{ name: 'root', num_children: fields.length }, ...elements] });
  const written = (): Uint8Array => {
    const bytes = writer.getBytes().slice();
    writer.index = 0;
    return bytes;
  };
  for await (const { length, columns } of grouped(batches, GROUP_ROWS)) {
    const columnData = columns.map((column, i) => ({
      name: fields[i].name,
      data: encodings[i].values(column),
      offsetIndex: false,
      statistics: fields[i].type.kind !== 'interval',
    }));
    await file.write({ columnData, rowGroupSize: length });
    yield written();
  }
  // The library would spell JSON itself, and round long integers, so it has been given text until now.
  for (const element of elements) if (element.logical_type?.type === 'JSON') element.converted_type = 'JSON';
  await file.finish();
  yield written();
}
