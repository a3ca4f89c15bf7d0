import type { ByteRange, Bytes } from '../files/bytes';

const LEAST_BYTES = 1 << 16;
const MOST_BYTES = 1 << 23;

interface Block {
  readonly start: number;
  readonly bytes: Uint8Array;
}

/**
 * A file that is fetched by ranges. A request takes a round trip, so it gets more than is asked for: the rest of a
 * range that the reader has announced, or else more and more while the reading goes straight on.
 */
export function rangedBytes(
  size: number,
  head: Uint8Array,
  fetchRange: (range: ByteRange) => Promise<Uint8Array>,
): Bytes {
  let announced: readonly ByteRange[] = [];
  /** The latest block of each announced range, and one for all other reads. */
  const blocks = new Map<ByteRange | undefined, Block>();
  const blockAt = async (at: number, length: number): Promise<Block> => {
    const held = [{ start: 0, bytes: head }, ...blocks.values()].find(
      ({ start, bytes }) => at >= start && at < start + bytes.length,
    );
    if (held) return held;
    const range = announced.find(({ start, end }) => at >= start && at < end);
    const last = blocks.get(undefined);
    const goesOn = last && at === last.start + last.bytes.length;
    const ahead = range ? range.end - at : goesOn ? 2 * last.bytes.length : LEAST_BYTES;
    const end = Math.min(size, at + Math.max(length, Math.min(ahead, MOST_BYTES)));
    const block = { start: at, bytes: await fetchRange({ start: at, end }) };
    blocks.set(range, block);
    return block;
  };
  return {
    size,
    async read(into, position) {
      const length = Math.max(0, Math.min(into.length, size - position));
      for (let done = 0; done < length; ) {
        const { start, bytes } = await blockAt(position + done, length - done);
        const part = bytes.subarray(position + done - start, position + length - start);
        into.set(part, done);
        done += part.length;
      }
      return length;
    },
    willRead(ranges) {
      announced = ranges;
      blocks.clear();
    },
    close: () => blocks.clear(),
  };
}
