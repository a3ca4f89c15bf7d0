import { BykeyError } from '../../data/errors';
import type { Task } from '../../data/flow';
import type { FileOptions, FormatName } from './file';
import type { Input } from './input';
import type { Packing } from './packing';

const EXTENSIONS: readonly (readonly [RegExp, FormatName])[] = [
  [/\.(csv|tsv|psv|tab)$/i, 'csv'],
  [/\.(jsonl|ndjson)$/i, 'jsonl'],
  [/\.json$/i, 'json'],
  [/\.(parquet|parq|pq)$/i, 'parquet'],
];

/** Files begin with these bytes, written here a character to a byte. */
const MARKS: readonly (readonly [string, string | undefined])[] = [
  ['\xef\xbb\xbf', undefined],
  ['\xff\xfe\0\0', 'utf-32le'],
  ['\0\0\xfe\xff', 'utf-32be'],
  ['\xff\xfe', 'utf-16le'],
  ['\xfe\xff', 'utf-16be'],
];
const WORKBOOK = 'is a workbook or a zip archive. Save the sheet as CSV, or unpack the archive.';
const PACKED = 'is compressed, but not with gzip. Unpack it first.';
const REFUSED: readonly (readonly [string, string])[] = [
  ['PK\x03\x04', WORKBOOK],
  ['\xd0\xcf\x11\xe0', WORKBOOK],
  ['\x28\xb5\x2f\xfd', PACKED],
  ['\xfd7zXZ', PACKED],
  ['BZh91AY', PACKED],
  ['SQLite format 3\0', 'is a SQLite database. Export a table as CSV.'],
];

const HEAD_BYTES = 4096;
/** Enough for any mark, if a slow stream gives no more. */
const LEAST_HEAD_BYTES = 8;

/** Finds how a file is packed and what it holds, from its options, else its name, else its first bytes. */
export function* recognize(
  name: string,
  options: FileOptions,
  open: (packing: Packing) => Input,
): Task<{ format: FormatName; packing: Packing }> {
  const refuse = (fault: string): never => {
    throw new BykeyError('input', `${label} ${fault}`);
  };
  let label = name;
  function* headOf(packing: Packing): Task<string> {
    const input = open(packing);
    label = input.label;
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
  const gzip = head.startsWith('\x1f\x8b');
  if (gzip) head = yield* headOf({ gzip });
  else if (/\.gz$/i.test(name) && head.length < 2) refuse('is cut off. Copy or download the file again.');
  for (const [start, fault] of REFUSED) if (head.startsWith(start)) refuse(fault);
  if (!options.format && /\.(xlsx|xlsm|ods)$/i.test(name)) refuse(WORKBOOK);

  const named = EXTENSIONS.find(([pattern]) => pattern.test(name.replace(/\.gz$/i, '')))?.[1];
  if ((options.format ?? (/^PAR1[^ -~\t\r\n]/.test(head) ? 'parquet' : named)) === 'parquet') {
    return gzip ? refuse('is a Parquet file inside gzip. Unpack it first.') : { format: 'parquet', packing: {} };
  }
  if (
    options.format === 'arrow' ||
    /\.arrows$/.test(name) ||
    head.startsWith('ARROW1') ||
    head.startsWith('\xff\xff\xff\xff')
  )
    return { format: 'arrow', packing: { gzip } };
  const packing = { gzip, ...encodingOf(head, options.encoding) };
  if (options.format) return { format: options.format, packing };
  if (named && named !== 'json') return { format: named, packing };
  const text = packing.encoding ? yield* headOf(packing) : head.slice(packing.mark);
  if (/^\s*\{.*\}\s*[\r\n]\s*\{/.test(text)) return { format: 'jsonl', packing };
  if (named || /^\s*(\{\s*["}]|\[\s*([[\]{"]|\d+\s*,))/.test(text)) return { format: 'json', packing };
  // A log of objects may open with some lines of plain text.
  return { format: /^\{".*\}\r?\n\{"/m.test(text) ? 'jsonl' : 'csv', packing };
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
