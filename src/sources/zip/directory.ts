import { littleEndian } from '../../data/arrays';
import type { Bytes } from '../files/bytes';
import { bytesAt } from '../files/bytes';

/** One file of a zip archive. */
export interface ZipEntry {
  readonly name: string;
  readonly method: number;
  readonly encrypted: boolean;
  readonly checksum: number;
  readonly packedSize: number;
  readonly size: number;
  /** Where its local header begins. */
  readonly offset: number;
}

const [ENTRY, END, LOCATOR_64] = [0x02014b50, 0x06054b50, 0x07064b50];
const END_BYTES = 22;
const MOST_COMMENT_BYTES = 0xffff;
/** A field with this value is in the entry's extra field for large files. */
const SEE_EXTRA = 0xffffffff;

/** The files that the directory at the end of an archive lists. */
export async function readDirectory(archive: Bytes): Promise<ZipEntry[]> {
  const size = archive.size ?? 0;
  const tailAt = Math.max(0, size - END_BYTES - MOST_COMMENT_BYTES - 20);
  const tail = await bytesAt(archive, tailAt, size - tailAt);
  let end = tail.length - END_BYTES;
  while (end >= 0 && field(tail, end, 4) !== END) end--;
  if (end < 0) throw new Error('it has no directory at its end');
  let [length, offset] = [field(tail, end + 12, 4), field(tail, end + 16, 4)];
  if (end >= 20 && field(tail, end - 20, 4) === LOCATOR_64) {
    const large = await bytesAt(archive, field(tail, end - 12, 8), 56);
    [length, offset] = [field(large, 40, 8), field(large, 48, 8)];
  }
  const directory = await bytesAt(archive, offset, length);
  const entries: ZipEntry[] = [];
  for (let at = 0; at < length; ) {
    if (field(directory, at, 4) !== ENTRY) throw new Error('its directory is out of order');
    const extraAt = at + 46 + field(directory, at + 28, 2);
    const commentAt = extraAt + field(directory, at + 30, 2);
    const large = largeFields(directory.subarray(extraAt, commentAt));
    const [size, packedSize, offset] = [24, 20, 42]
      .map((place) => field(directory, at + place, 4))
      .map((value) => (value === SEE_EXTRA ? (large.shift() ?? value) : value));
    entries.push({
      name: new TextDecoder().decode(directory.subarray(at + 46, extraAt)).replaceAll('\\', '/'),
      encrypted: (directory[at + 8] & 1) === 1,
      method: field(directory, at + 10, 2),
      checksum: field(directory, at + 16, 4),
      packedSize,
      size,
      offset,
    });
    at = commentAt + field(directory, at + 32, 2);
  }
  return entries;
}

function largeFields(extra: Uint8Array): number[] {
  for (let at = 0; at + 4 <= extra.length; at += 4 + field(extra, at + 2, 2)) {
    if (field(extra, at, 2) === 1) return [4, 12, 20].map((place) => field(extra, at + place, 8));
  }
  return [];
}

export function field(bytes: Uint8Array, at: number, length: number): number {
  return littleEndian(bytes.subarray(at, at + length));
}
