import {
  Column as ArrowColumn,
  Table as ArrowTable,
  bool,
  columnFromArray,
  field,
  float64,
  tableFromIPC,
  tableToIPC,
  utf8,
} from '@uwdata/flechette';
import { chunks } from '../../data/batch';
import type { Column } from '../../data/column';
import { columnOf, valuesOf } from '../../data/column';
import { BykeyError, messageOf } from '../../data/errors';
import type { Task } from '../../data/flow';
import type { StorageKind } from '../../data/types/definition';
import { storageOf } from '../../data/types/definitions';
import type { Type, Value } from '../../data/types/type';
import { checksum } from '../../sources/parquet/checksum';
import type { Known } from './growing-table';
import type { Shape } from './shape';
import type { SavedBatch } from './states';
import { fromTagged, toTagged } from './tagged-json';

// What `save` writes: two Arrow IPC streams and a trailer. docs/materialize.md describes it, and every later release
// must open it.

const VERSION = 1;
const HEADER_KEY = 'bykey.state';
const MAGIC = new TextEncoder().encode('BYKEYEND');
/** The length of the first stream, the version, the checksum and the magic. */
const TRAILER_BYTES = 8 + 4 + 4 + MAGIC.length;

/** A file that the command has added to a state. */
export interface SeenFile {
  readonly path: string;
  readonly size: number;
  readonly modified: number;
  readonly sha256: string;
}

export interface Header {
  readonly query: { readonly sql: string; readonly params: unknown; readonly timeZone: string };
  readonly known: Known;
  readonly shape: Shape;
  readonly files: readonly SeenFile[];
}

type Kind = SavedBatch['kind'];

function columnsIn({ keys, ...shape }: Shape, kind: Kind): Shape['states'] {
  return [...keys.map((type, i) => ({ name: `key${i}`, type })), ...shape[kind]];
}

/** UTF-8 has no way to write half of a surrogate pair. */
const NEEDS_ESCAPE = /^\0|^\ufeff|\p{Surrogate}/u;

function cellsToSave(column: Column): unknown[] {
  const values = valuesOf(column);
  if (column.kind === 'numbers') return values;
  if (column.kind === 'boxed') return values.map((value) => (value === null ? null : JSON.stringify(toTagged(value))));
  return values.map((text) => (text !== null && NEEDS_ESCAPE.test(String(text)) ? `\0${JSON.stringify(text)}` : text));
}

function savedCell(cell: unknown, storage: StorageKind): Value {
  if (cell === null || (typeof cell === 'number' && storage === 'numbers')) return cell;
  if (typeof cell !== 'string' || storage === 'numbers') throw new Error('a column is not of its type');
  return storage === 'boxed'
    ? (fromTagged(JSON.parse(cell)) as Value)
    : cell.startsWith('\0')
      ? String(JSON.parse(cell.slice(1)))
      : cell;
}

export function* encodeState(header: Header, saved: Iterable<SavedBatch>): Task<Uint8Array<ArrayBuffer>> {
  const kinds = ['states', 'values'] as const;
  // Arrow has no batch without a column, which a grand total with no state would be.
  const fields = kinds.map((kind) => [
    ...columnsIn(header.shape, kind).map(({ name, type }) =>
      field(name, storageOf(type) === 'numbers' ? float64() : utf8()),
    ),
    field('row', bool()),
  ]);
  const parts = fields.map((own) => own.map((): ArrowColumn<unknown>['data'][number][] => []));
  for (const { kind, batch } of saved) {
    const stream = kinds.indexOf(kind);
    for (const { length, columns } of chunks(batch, 65_536)) {
      const cells = [...columns.map(cellsToSave), new Array(length).fill(true)];
      for (const [i, own] of cells.entries())
        parts[stream][i].push(...columnFromArray(own, fields[stream][i].type).data);
      yield;
    }
  }
  const [first, second] = fields.map((own, stream) => {
    const metadata = stream === 0 ? new Map([[HEADER_KEY, JSON.stringify(header)]]) : null;
    const table = new ArrowTable(
      { fields: own, metadata },
      own.map(({ type }, i) => new ArrowColumn(parts[stream][i], type)),
    );
    return tableToIPC(table, { format: 'stream' }) as Uint8Array;
  });
  const end = first.length + second.length;
  const bytes = new Uint8Array(end + TRAILER_BYTES);
  const view = new DataView(bytes.buffer);
  bytes.set(first);
  bytes.set(second, first.length);
  view.setBigUint64(end, BigInt(first.length), true);
  view.setUint32(end + 8, VERSION, true);
  view.setInt32(end + 12, checksum(bytes.subarray(0, end + 12)), true);
  bytes.set(MAGIC, end + 16);
  return bytes;
}

export function badState(fault: string, cause?: unknown): BykeyError {
  return new BykeyError('input', `The saved state ${fault}`, cause === undefined ? undefined : { cause });
}

const RESTORE = 'Use another copy of it, or build it again from its rows.';

export function decodeState(bytes: Uint8Array): { header: Header; batches: Iterable<SavedBatch> } {
  const end = bytes.length - TRAILER_BYTES;
  const hasMagic = (at: number): boolean => at >= 0 && MAGIC.every((byte, i) => bytes[at + i] === byte);
  if (end < 0 || !hasMagic(end + 16)) {
    const isOurs = bytes.subarray(0, 4).every((byte) => byte === 0xff);
    const nearly = end > 0 && MAGIC.filter((byte, i) => bytes[end + 16 + i] === byte).length >= MAGIC.length - 2;
    throw badState(
      isOurs ? `is ${nearly ? 'damaged' : 'cut off'}. ${RESTORE}` : 'is damaged, or is not what save() gave.',
    );
  }
  const view = new DataView(bytes.buffer, bytes.byteOffset + end);
  if (view.getInt32(12, true) !== checksum(bytes.subarray(0, end + 12)))
    throw badState(`is damaged: its checksum is wrong. ${RESTORE}`);
  const version = view.getUint32(8, true);
  if (version > VERSION)
    throw badState(`has version ${version}, which is newer than this release of bykey. Upgrade bykey.`);
  const border = Number(view.getBigUint64(0, true));
  const guarded = <T>(read: () => T): T => {
    try {
      return read();
    } catch (cause) {
      throw badState(`is damaged: ${messageOf(cause)}. ${RESTORE}`, cause);
    }
  };
  // Each is a copy, as Arrow needs its buffers aligned.
  const tables = guarded(() =>
    [bytes.subarray(0, border), bytes.subarray(border, end)].map((stream) => tableFromIPC(new Uint8Array(stream))),
  );
  const header: Header = guarded(() => JSON.parse(tables[0].schema.metadata?.get(HEADER_KEY) ?? ''));
  function* batches(): Iterable<SavedBatch> {
    for (const [stream, kind] of (['states', 'values'] as const).entries()) {
      const { children } = tables[stream];
      for (const [part, { length }] of children[children.length - 1].data.entries()) {
        const read = (type: Type, i: number): Column =>
          columnOf(
            type,
            Array.from(children[i].data[part], (cell) => savedCell(cell, storageOf(type))),
          );
        yield {
          kind,
          batch: { length, columns: guarded(() => columnsIn(header.shape, kind).map(({ type }, i) => read(type, i))) },
        };
      }
    }
  }
  return { header, batches: batches() };
}
