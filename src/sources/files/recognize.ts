import { BykeyError, escapeControls } from '../../data/errors';
import type { Task } from '../../data/flow';
import { wait } from '../../data/flow';
import type { OpenContext } from '../table';
import type { SheetChoice } from '../xlsx/workbook';
import { chunksOf, Damaged, metered } from './bytes';
import type { FileOptions, FormatName } from './file';
import { Input } from './input';
import type { Origin } from './origins';
import { spooled } from './origins';
import type { Packing } from './packing';
import { unpack } from './packing';
import { checkUnpackedSize } from './unpacked-size';

const EXTENSIONS: readonly (readonly [RegExp, FormatName])[] = [
  [/\.(csv|tsv|psv|tab)$/i, 'csv'],
  [/\.(jsonl|ndjson)$/i, 'jsonl'],
  [/\.json$/i, 'json'],
  [/\.(parquet|parq|pq)$/i, 'parquet'],
  [/\.(arrows?|feather|ipc)$/i, 'arrow'],
];

/** Files begin with these bytes, written here a character to a byte. */
const MARKS: readonly (readonly [string, string | undefined])[] = [
  ['\xef\xbb\xbf', undefined],
  ['\xff\xfe\0\0', 'utf-32le'],
  ['\0\0\xfe\xff', 'utf-32be'],
  ['\xff\xfe', 'utf-16le'],
  ['\xfe\xff', 'utf-16be'],
];
const PACKED = 'is compressed, but not with gzip, zstd or zip. Unpack it first.';
const REFUSED: readonly (readonly [string, string])[] = [
  ['\xd0\xcf\x11\xe0', 'is an old .xls workbook, or has a password. Save it as plain .xlsx, or as CSV.'],
  ['\xfd7zXZ', PACKED],
  ['BZh91AY', PACKED],
  ['SQLite format 3\0', 'is a SQLite database. Export a table as CSV.'],
];

const HEAD_BYTES = 4096;
/** Enough for any mark, if a slow stream gives no more. */
const LEAST_HEAD_BYTES = 8;

/** A compressed file may hold one more, as a zip archive of a gzip file does. */
const MOST_LAYERS = 2;

export interface Recognized {
  /** Another than the one given, if that had to be unpacked whole. */
  readonly origin: Origin;
  readonly format: FormatName;
  readonly packing: Packing;
  readonly workbook?: Omit<SheetChoice, 'sheet'>;
}

/** Finds how a file is packed and what it holds, from its options, else its name, else its first bytes. */
export function* recognize(origin: Origin, options: FileOptions, context: OpenContext, layers = 0): Task<Recognized> {
  const label = escapeControls(origin.name);
  const refuse = (fault: string): never => {
    throw new BykeyError('input', `${label} ${fault}`);
  };
  function* headOf(packing: Packing): Task<string> {
    const input = new Input(origin.name, () => unpack(origin.open(), packing, context.disk), context.disk);
    try {
      const bytes = new Uint8Array(HEAD_BYTES);
      let length = yield* input.read(bytes, 0);
      while (length < LEAST_HEAD_BYTES && input.arrived < Infinity)
        length += yield* input.read(bytes.subarray(length), length);
      return Reflect.apply(String.fromCharCode, null, bytes.subarray(0, length));
    } finally {
      input.close();
    }
  }
  let head = yield* headOf({});
  const kind = compressionOf(head);
  let compression: Packing['compression'] = kind === 'zip' ? undefined : kind;
  let name = origin.name.replace(/\.(gz|zstd?)$/i, '');
  if (kind === 'zip') {
    if (origin.spool) yield* wait(origin.spool.finish());
    const { openArchive } = yield* wait(import('../zip/archive'));
    const found = yield* wait(openArchive(label, origin.open(), options, context.disk));
    if ('sheet' in found) return { origin, format: 'csv', packing: { sheet: found.sheet }, workbook: found };
    [compression, name] = [found.entry, found.entry.name];
  }
  if (compression) head = yield* headOf({ compression });
  else if (/\.(gz|zstd?|zip)$/i.test(origin.name) && head.length < 4 && layers === 0)
    refuse('is cut off. Copy or download the file again.');
  for (const [start, fault] of REFUSED) if (head.startsWith(start)) refuse(fault);
  const named = EXTENSIONS.find(([pattern]) => pattern.test(name))?.[1];
  const binary = /^PAR1[^ -~\t\r\n]/.test(head) ? 'parquet' : /^(ARROW1\0|\xff{4})/.test(head) ? 'arrow' : undefined;
  const format = options.format ?? binary ?? named;
  const startsAtEnd = format === 'parquet' || (format === 'arrow' && head.startsWith('ARROW1'));
  if (compression && (startsAtEnd || compressionOf(head))) {
    if (layers === MOST_LAYERS) refuse('is compressed again and again. Unpack it first.');
    const inner = spooled(origin.name, unpacked(origin, { compression }, context), context);
    return yield* recognize(inner, options, context, layers + 1);
  }
  if (startsAtEnd && origin.spool) yield* wait(origin.spool.finish());
  if (format === 'parquet' || format === 'arrow') return { origin, format, packing: { compression } };
  if (format === 'xlsx' || (!options.format && /\.(xlsx|xlsm|ods)$/i.test(name))) {
    refuse('is not a workbook, or is cut off. If it is text, set the format option (--input-format) to csv.');
  }
  const packing = { compression, ...encodingOf(head, options.encoding) };
  if (format && format !== 'xlsx' && (options.format || format !== 'json')) return { origin, format, packing };
  const text = packing.encoding ? yield* headOf(packing) : head.slice(packing.mark);
  return { origin, format: textFormatOf(text, named === 'json'), packing };
}

function compressionOf(head: string): 'gzip' | 'zstd' | 'zip' | undefined {
  if (head.startsWith('\x1f\x8b')) return 'gzip';
  if (head.startsWith('PK\x03\x04') || head.startsWith('PK\x05\x06')) return 'zip';
  // Some writers begin with a frame that holds no data.
  return head.startsWith('\x28\xb5\x2f\xfd') || head.startsWith('P*M\x18') ? 'zstd' : undefined;
}

function textFormatOf(text: string, isNamedJson: boolean): FormatName {
  if (/^\s*\{.*\}\s*[\r\n]\s*\{/.test(text)) return 'jsonl';
  if (isNamedJson || /^\s*(\{\s*["}]|\[\s*([[\]{"]|\d+\s*,))/.test(text)) return 'json';
  // A log of objects may open with some lines of plain text.
  return /^\{".*\}\r?\n\{"/m.test(text) ? 'jsonl' : 'csv';
}

/** The content of a compressed file, to be kept whole, and so within reason. */
async function* unpacked(origin: Origin, packing: Packing, { disk }: OpenContext): AsyncGenerator<Uint8Array> {
  let [packed, size] = [0, 0];
  const bytes = unpack(
    metered(origin.open(), Infinity, (count) => (packed += count)),
    packing,
    disk,
  );
  try {
    for await (const chunk of chunksOf(bytes)) {
      size += chunk.length;
      checkUnpackedSize(escapeControls(origin.name), packed, size, disk ? Infinity : undefined);
      yield chunk;
    }
  } catch (cause) {
    throw cause instanceof Damaged
      ? new BykeyError(cause.code, `${escapeControls(origin.name)}: ${cause.message}`, { cause })
      : cause;
  } finally {
    bytes.close();
  }
}

/** A mark outranks the option, so that one option serves a mixed set of files. */
function encodingOf(head: string, named: string | undefined): Packing {
  const marked = MARKS.find(([mark]) => head.startsWith(mark));
  if (marked) return { mark: marked[0].length, encoding: marked[1] };
  if (named !== undefined && !/^utf-?16$/i.test(named))
    return /^utf-?8(-sig)?$/i.test(named) ? {} : { encoding: named };
  // In UTF-16, separators and line ends have a zero byte on one side.
  const zeros = [0, 0];
  for (let at = head.indexOf('\0'); at >= 0; at = head.indexOf('\0', at + 1)) zeros[at & 1]++;
  if (zeros[0] > zeros[1] * 4 + head.length / 16) return { encoding: 'utf-16be' };
  return named || zeros[1] > zeros[0] * 4 + head.length / 16 ? { encoding: 'utf-16le' } : {};
}
