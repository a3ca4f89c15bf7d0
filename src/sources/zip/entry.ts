import type { Disk } from '../disk';
import type { Bytes } from '../files/bytes';
import { bytesAt, Damaged, damagedData } from '../files/bytes';
import { gunzip } from '../files/gzip';
import { field, type ZipEntry } from './directory';

const [STORED, DEFLATED] = [0, 8];
const LOCAL_HEADER_BYTES = 30;
/** As much as one stored block of deflate holds. */
const CHUNK_BYTES = 0xffff;

/** The content of one file of an archive. It is never longer than the directory says. */
export async function* unzip(archive: Bytes, entry: ZipEntry, disk: Disk | undefined): AsyncGenerator<Uint8Array> {
  if (entry.encrypted) throw new Damaged('unsupported', 'the zip archive has a password. Unpack it first.');
  if (entry.method !== STORED && entry.method !== DEFLATED) {
    throw new Damaged('unsupported', 'the zip archive is not compressed with deflate. Unpack it first.');
  }
  let left = entry.size;
  for await (const chunk of gunzip(asGzip(archive, entry), disk, 'zip')) {
    left -= chunk.length;
    if (left < 0) throw damagedData('zip', 'a file is longer than its directory says');
    yield chunk;
  }
}

/** With a header and a trailer, an entry is gzip, which every platform unpacks and checks against its checksum. */
async function* asGzip(archive: Bytes, entry: ZipEntry): AsyncGenerator<Uint8Array<ArrayBuffer>> {
  const header = await bytesAt(archive, entry.offset, LOCAL_HEADER_BYTES);
  const start = entry.offset + LOCAL_HEADER_BYTES + field(header, 26, 2) + field(header, 28, 2);
  const storedBlock = (length: number): Uint8Array<ArrayBuffer> =>
    Uint8Array.of(Number(length === 0), length, length >> 8, ~length, ~length >> 8);
  yield Uint8Array.of(0x1f, 0x8b, DEFLATED, 0, 0, 0, 0, 0, 0, 0);
  for (let done = 0; done < entry.packedSize; done += CHUNK_BYTES) {
    const chunk = await bytesAt(archive, start + done, Math.min(CHUNK_BYTES, entry.packedSize - done));
    if (entry.method === STORED) yield storedBlock(chunk.length);
    yield chunk;
  }
  if (entry.method === STORED) yield storedBlock(0);
  yield new Uint8Array(Uint32Array.of(entry.checksum, entry.size).buffer);
}
