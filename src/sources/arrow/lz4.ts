const FRAME_MAGIC = 0x184d2204;
const DAMAGED = 'its LZ4 data is damaged';

/** Unpacks the LZ4 frame that Feather files use by default. A block may refer to those before it. */
export function unpackLz4Frame(frame: Uint8Array, size: number): Uint8Array {
  const view = new DataView(frame.buffer, frame.byteOffset, frame.length);
  if (view.getUint32(0, true) !== FRAME_MAGIC) throw new Error(DAMAGED);
  const flags = frame[4];
  const [hasBlockChecksums, hasSize] = [flags & 16, flags & 8];
  const out = new Uint8Array(size);
  let done = 0;
  for (let at = hasSize ? 15 : 7; view.getUint32(at, true) !== 0; ) {
    const header = view.getInt32(at, true);
    const block = frame.subarray(at + 4, at + 4 + (header & 0x7fffffff));
    const isStored = header < 0;
    if (isStored) out.set(block, done);
    done = isStored ? done + block.length : unpackBlock(block, out, done);
    at += block.length + (hasBlockChecksums ? 8 : 4);
  }
  if (done !== size) throw new Error(DAMAGED);
  return out;
}

/** A block is literal bytes and copies of earlier ones, by turns. Returns where its output ends. */
function unpackBlock(block: Uint8Array, out: Uint8Array, done: number): number {
  for (let at = 0; at < block.length; ) {
    const token = block[at++];
    let literals = token >> 4;
    if (literals === 15) for (let more = 255; more === 255; literals += more) more = block[at++];
    if (!(at + literals <= block.length)) throw new Error(DAMAGED);
    while (literals-- > 0) out[done++] = block[at++];
    if (at === block.length) break;
    const distance = block[at++] | (block[at++] << 8);
    let length = (token & 15) + 4;
    if (length === 19) for (let more = 255; more === 255; length += more) more = block[at++];
    if (distance === 0 || distance > done || !(done + length <= out.length)) throw new Error(DAMAGED);
    for (; length > 0; length--, done++) out[done] = out[done - distance];
  }
  return done;
}
