import { joinBytes } from '../../data/arrays';

const P1 = 0x9e3779b185ebca87n;
const P2 = 0xc2b2ae3d27d4eb4fn;
const P3 = 0x165667b19e3779f9n;
const P4 = 0x85ebca77c2b2ae63n;
const P5 = 0x27d4eb2f165667c5n;
const STRIPE_BYTES = 32;

const wrapped = (value: bigint): bigint => BigInt.asUintN(64, value);
const rotated = (value: bigint, bits: bigint): bigint => wrapped(value << bits) | (wrapped(value) >> (64n - bits));
const round = (lane: bigint, word: bigint): bigint => wrapped(rotated(lane + word * P2, 31n) * P1);

/** The checksum of Zstandard, which the library that unpacks it does not check. */
export class XxHash64 {
  private readonly lanes = BigUint64Array.of(P1 + P2, P2, 0n, -P1);
  private rest = new Uint8Array(0);
  private length = 0;

  add(piece: Uint8Array): void {
    const bytes = joinBytes([this.rest, piece]);
    const whole = bytes.length - (bytes.length % STRIPE_BYTES);
    mixStripes(this.lanes, new BigUint64Array(bytes.buffer, 0, whole / 8));
    this.rest = bytes.slice(whole);
    this.length += piece.length;
  }

  lowWord(): number {
    const { lanes, rest } = this;
    let hash = P5;
    if (this.length >= STRIPE_BYTES) {
      hash = [1n, 7n, 12n, 18n].reduce((sum, bits, i) => sum + rotated(lanes[i], bits), 0n);
      for (const lane of lanes) hash = wrapped((hash ^ round(0n, lane)) * P1 + P4);
    }
    hash += BigInt(this.length);
    const view = new DataView(rest.buffer);
    let at = 0;
    for (; at + 8 <= rest.length; at += 8) hash = rotated(hash ^ round(0n, view.getBigUint64(at, true)), 27n) * P1 + P4;
    for (; at + 4 <= rest.length; at += 4)
      hash = rotated(hash ^ (BigInt(view.getUint32(at, true)) * P1), 23n) * P2 + P3;
    for (; at < rest.length; at++) hash = rotated(hash ^ (BigInt(rest[at]) * P5), 11n) * P1;
    hash = wrapped(hash);
    hash = wrapped((hash ^ (hash >> 33n)) * P2);
    hash = wrapped((hash ^ (hash >> 29n)) * P3);
    return Number(BigInt.asUintN(32, hash ^ (hash >> 32n)));
  }
}

/** `round` for every word, spelled out so that V8 computes it in registers and makes no bigint. */
function mixStripes(lanes: BigUint64Array, words: BigUint64Array): void {
  for (let i = 0; i < words.length; i++) {
    const sum = BigInt.asUintN(64, lanes[i & 3] + words[i] * 0xc2b2ae3d27d4eb4fn);
    lanes[i & 3] = BigInt.asUintN(64, ((sum << 31n) | (sum >> 33n)) * 0x9e3779b185ebca87n);
  }
}
