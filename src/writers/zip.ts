import { joinBytes } from '../data/arrays';
import { BykeyError } from '../data/errors';

const DEFLATED = 8;
/** The sizes follow the data, since they are not known before it. */
const SIZES_FOLLOW = 8;
const FIRST_OF_JANUARY_1980 = 0x21;
const GZIP_HEADER_BYTES = 10;
const GZIP_TRAILER_BYTES = 8;

type Content = Iterable<string> | AsyncIterable<string>;

/** A zip archive of text files, made as it is read. */
export async function* zip(files: Readonly<Record<string, Content>>): AsyncGenerator<Uint8Array> {
  const encoder = new TextEncoder();
  const directory: Uint8Array[] = [];
  let offset = 0;
  for (const [path, content] of Object.entries(files)) {
    const name = encoder.encode(path);
    const common = shorts(20, SIZES_FOLLOW, DEFLATED, 0, FIRST_OF_JANUARY_1980);
    const header = joinBytes([longs(0x04034b50), common, longs(0, 0, 0), shorts(name.length, 0), name]);
    // gzip is the same deflated data, with the checksum and the size that zip wants in its trailer.
    let held: Uint8Array = new Uint8Array(0);
    let [skip, packed] = [GZIP_HEADER_BYTES, 0];
    yield header;
    for await (const piece of gzipped(content)) {
      held = joinBytes([held, piece.subarray(skip)]);
      skip = Math.max(0, skip - piece.length);
      const ready = Math.max(0, held.length - GZIP_TRAILER_BYTES);
      yield held.subarray(0, ready);
      packed += ready;
      held = held.subarray(ready);
    }
    const sizes = joinBytes([held.subarray(0, 4), longs(packed), held.subarray(4)]);
    yield joinBytes([longs(0x08074b50), sizes]);
    directory.push(
      longs(0x02014b50),
      shorts(20),
      common,
      sizes,
      shorts(name.length, 0, 0, 0, 0),
      longs(0, offset),
      name,
    );
    offset += header.length + packed + 4 + sizes.length;
  }
  const [entries, count] = [joinBytes(directory), Object.keys(files).length];
  yield joinBytes([entries, longs(0x06054b50), shorts(0, 0, count, count), longs(entries.length, offset), shorts(0)]);
}

async function* gzipped(content: Content): AsyncGenerator<Uint8Array> {
  const { readable, writable } = new CompressionStream('gzip');
  const [reader, writer] = [readable.getReader(), writable.getWriter()];
  const output: Uint8Array[] = [];
  const collected = (async () => {
    for (let next = await reader.read(); !next.done; next = await reader.read()) output.push(next.value);
  })();
  let size = 0;
  try {
    for await (const text of content) {
      const bytes = new TextEncoder().encode(text);
      size += bytes.length;
      if (size >= 2 ** 32)
        throw new BykeyError('limit', 'The result is too large for a workbook. Write CSV or Parquet.');
      await writer.write(bytes);
      yield* output.splice(0);
    }
  } finally {
    await writer.close();
    await collected;
  }
  yield* output;
}

function shorts(...values: number[]): Uint8Array {
  return new Uint8Array(Uint16Array.from(values).buffer);
}

function longs(...values: number[]): Uint8Array {
  return new Uint8Array(Uint32Array.from(values).buffer);
}
