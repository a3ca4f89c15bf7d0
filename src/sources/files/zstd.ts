import { Decompress } from 'fzstd';
import { joinBytes, littleEndian } from '../../data/arrays';
import type { Bytes } from './bytes';
import { bytesAt, Damaged, damagedData } from './bytes';
import { XxHash64 } from './xxhash';

const FRAME = 0xfd2fb528;
/** All but the last four bits of the mark of a frame that holds no data. */
const SKIPPABLE = 0x184d2a5;
/** The most that the zstd command itself takes without a flag. */
const MOST_WINDOW = 128 * 2 ** 20;
const REPEATED_BYTE = 1;

/** Unpacks one block at a time, since a few bytes of Zstandard can stand for any amount. */
export async function* unzstd(source: Bytes): AsyncGenerator<Uint8Array> {
  let position = 0;
  const take = async (length: number): Promise<Uint8Array> => {
    position += length;
    return bytesAt(source, position - length, length);
  };
  try {
    while ((await source.read(new Uint8Array(1), position)) > 0) {
      const mark = await take(4);
      if (littleEndian(mark) === FRAME) yield* unpackFrame(mark, take);
      else if (littleEndian(mark) >>> 4 !== SKIPPABLE) throw new Error('other data follows it');
      else {
        const skipped = littleEndian(await take(4));
        position += skipped;
      }
    }
  } catch (cause) {
    throw damagedData('zstd', cause);
  }
}

async function* unpackFrame(
  mark: Uint8Array,
  take: (length: number) => Promise<Uint8Array>,
): AsyncGenerator<Uint8Array> {
  const [flags] = await take(1);
  const [isOneSegment, hasChecksum] = [(flags >> 5) & 1, flags & 4];
  const window = await take(1 - isOneSegment);
  const dictionary = await take([0, 1, 2, 4][flags & 3]);
  const size = await take([isOneSegment, 2, 4, 8][flags >> 6]);
  if (littleEndian(dictionary) !== 0)
    throw new Damaged('unsupported', 'the zstd data needs a dictionary. Unpack it first.');
  if ((isOneSegment ? littleEndian(size) : 2 ** (10 + (window[0] >> 3))) > MOST_WINDOW) {
    throw new Damaged('limit', 'the zstd data needs more than 128 MB to unpack. Unpack it first.');
  }
  const blocks: Uint8Array[] = [];
  const decoder = new Decompress((block) => blocks.push(block));
  const hash = hasChecksum ? new XxHash64() : undefined;
  let pending = [mark, Uint8Array.of(flags), window, dictionary, size];
  for (let isLast = false; !isLast; pending = []) {
    const header = await take(3);
    const fields = littleEndian(header);
    isLast = (fields & 1) === 1;
    const content = await take(((fields >> 1) & 3) === REPEATED_BYTE ? 1 : fields >> 3);
    const checksum = await take(isLast && hash ? 4 : 0);
    decoder.push(joinBytes([...pending, header, content, checksum]), isLast);
    for (const block of blocks) hash?.add(block);
    if (isLast && hash && hash.lowWord() !== littleEndian(checksum)) throw new Error('it fails its checksum');
    yield* blocks.splice(0);
  }
}
