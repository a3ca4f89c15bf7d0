import { BykeyError, quoted } from '../../data/errors';
import type { Decoder, Disk } from '../disk';
import type { Sheet } from '../xlsx/workbook';
import type { ZipEntry } from '../zip/directory';
import { type Bytes, chunksOf, converted, Damaged, skipped } from './bytes';
import { gunzip } from './gzip';

/** What stands between a file's bytes and its content. */
export interface Packing {
  /** An entry is the one table of a zip archive. */
  readonly compression?: 'gzip' | 'zstd' | ZipEntry;
  /** The file is a workbook, and the content is this sheet as CSV. */
  readonly sheet?: Sheet;
  /** The length of a byte-order mark. */
  readonly mark?: number;
  /** Absent for UTF-8. */
  readonly encoding?: string;
}

/** `warn` takes a clause, to follow the file's name. */
export function unpack(
  raw: Bytes,
  { compression, sheet, mark, encoding }: Packing,
  disk: Disk | undefined,
  warn = (_: string): void => {},
): Bytes {
  if (sheet) {
    return converted(raw, async function* (archive) {
      yield* (await import('../xlsx/sheet-text')).sheetAsCsv(archive, sheet, disk, warn);
    });
  }
  const plain = compression ? converted(raw, (source) => decompress(source, compression, disk)) : raw;
  const text = mark ? skipped(plain, mark) : plain;
  return encoding ? converted(text, (source) => recode(source, encoding, disk)) : text;
}

async function* decompress(
  source: Bytes,
  compression: NonNullable<Packing['compression']>,
  disk: Disk | undefined,
): AsyncGenerator<Uint8Array> {
  if (compression === 'gzip') yield* gunzip(chunksOf(source), disk);
  else if (compression === 'zstd') yield* (await import('./zstd')).unzstd(source);
  else yield* (await import('../zip/entry')).unzip(source, compression, disk);
}

async function* recode(source: Bytes, encoding: string, disk: Disk | undefined): AsyncGenerator<Uint8Array> {
  // The platform's UTF-16 decoder keeps a surrogate pair whole across chunks.
  const decoder = (!/^utf-?16/i.test(encoding) && (await disk?.decoder(encoding))) || webDecoder(encoding);
  const encoder = new TextEncoder();
  const invalid = `the text is not valid ${encoding}. Name its true encoding with the encoding option (--encoding).`;
  for await (const chunk of chunksOf(source)) {
    const text = decoder.write(chunk);
    // Only Unicode itself can spell U+FFFD; from a code page it marks a byte with no meaning.
    const damage = /^utf/i.test(encoding) ? -1 : text.indexOf('\ufffd');
    yield encoder.encode(damage < 0 ? text : text.slice(0, damage));
    if (damage >= 0) throw new Damaged('input', invalid);
  }
  const rest = decoder.end() ?? '';
  if (rest.includes('\ufffd')) throw new Damaged('input', invalid);
  yield encoder.encode(rest);
}

function webDecoder(encoding: string): Decoder {
  try {
    const decoder = new TextDecoder(encoding.replace(/^utf16/i, 'utf-16'));
    return { write: (bytes) => decoder.decode(bytes, { stream: true }), end: () => decoder.decode() };
  } catch {
    const hint = 'Try utf-8, utf-16, windows-1252, windows-1251, gbk, shift_jis or euc-kr.';
    throw new BykeyError('input', `The encoding option names ${quoted(encoding)}, which is not known. ${hint}`);
  }
}
