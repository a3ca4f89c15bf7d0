export type NumberArray = Float64Array | Int32Array | Uint8Array;

/** `array` if it has room for `length` items, else a copy of at least twice the size, padded with `fill`. */
export function grown<T extends NumberArray>(array: T, length: number, fill = 0): T {
  if (length <= array.length) return array;
  // Up to 64 bytes, an array is on the heap and cheap. Beyond that, making one costs the same for 20 items as for 256.
  const least = length * array.BYTES_PER_ELEMENT > 64 ? 256 : 8;
  const larger = new (array.constructor as new (length: number) => T)(Math.max(length, array.length * 2, least));
  larger.set(array);
  if (fill !== 0) larger.fill(fill, array.length);
  return larger;
}

/** What typed arrays lie in. Other threads can read a `SharedArrayBuffer` with no copy. */
export type Memory = new (bytes: number) => ArrayBufferLike;

/** 0, 1, … `length - 1`. */
export function sequence(length: number): Int32Array {
  const indexes = new Int32Array(length);
  for (let i = 0; i < length; i++) indexes[i] = i;
  return indexes;
}

/** Folds one more word into a hash. */
export function mix(hash: number, word: number): number {
  const product = Math.imul(hash ^ word, 0x9e3779b1);
  return product ^ (product >>> 15);
}

/** Ends a hash, so that every bit of it depends on every bit that was mixed in. */
export function avalanche(hash: number): number {
  const product = Math.imul(hash, 0x85ebca6b);
  return product ^ (product >>> 16);
}

/** Cuts `length` items into `count` ranges as Spark does: all of them, even if some are empty. */
export function borders(length: number, count: number): [from: number, to: number][] {
  const border = (i: number): number => Math.floor((i * length) / count);
  return Array.from({ length: count }, (_, i) => [border(i), border(i + 1)]);
}

export function joinBytes(pieces: readonly Uint8Array[]): Uint8Array<ArrayBuffer> {
  const bytes = new Uint8Array(pieces.reduce((sum, { length }) => sum + length, 0));
  let at = 0;
  for (const piece of pieces) {
    bytes.set(piece, at);
    at += piece.length;
  }
  return bytes;
}

/** The unsigned number that some bytes hold, the lowest first. */
export function littleEndian(bytes: Uint8Array): number {
  return bytes.reduceRight((sum, byte) => sum * 256 + byte, 0);
}
