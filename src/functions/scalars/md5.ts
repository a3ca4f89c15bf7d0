import { encodeText } from '../../data/utf8';
import { definer, strict } from './lift';

const SHIFTS = [7, 12, 17, 22, 5, 9, 14, 20, 4, 11, 16, 23, 6, 10, 15, 21];
const SINES = Int32Array.from({ length: 64 }, (_, i) => Math.abs(Math.sin(i + 1)) * 2 ** 32);
const HEX = Array.from({ length: 256 }, (_, byte) => byte.toString(16).padStart(2, '0'));

let buffer = new Uint8Array(0);

/** RFC 1321, which browsers do not offer. */
function md5(text: string): string {
  if (buffer.length < 3 * text.length + 72) buffer = new Uint8Array(3 * text.length + 72);
  const length = encodeText(text, buffer);
  const size = (length + 72) & ~63;
  buffer.fill(0, length, size)[length] = 0x80;
  const view = new DataView(buffer.buffer);
  view.setUint32(size - 8, length * 8, true);
  view.setUint32(size - 4, length / 2 ** 29, true);
  const state = Int32Array.of(0x67452301, 0xefcdab89, 0x98badcfe, 0x10325476);
  for (let block = 0; block < size; block += 64) {
    let [a, b, c, d] = [state[0], state[1], state[2], state[3]];
    for (let i = 0; i < 64; i++) {
      const round = i >> 4;
      const mixed =
        round === 0 ? (b & c) | (~b & d) : round === 1 ? (d & b) | (~d & c) : round === 2 ? b ^ c ^ d : c ^ (b | ~d);
      const word = (round === 0 ? i : round === 1 ? 5 * i + 1 : round === 2 ? 3 * i + 5 : 7 * i) & 15;
      const sum = (a + mixed + SINES[i] + view.getInt32(block + 4 * word, true)) | 0;
      const shift = SHIFTS[4 * round + (i & 3)];
      a = d;
      d = c;
      c = b;
      b = (b + ((sum << shift) | (sum >>> (32 - shift)))) | 0;
    }
    for (const [i, word] of [a, b, c, d].entries()) state[i] += word;
  }
  let digest = '';
  for (let i = 0; i < 16; i++) digest += HEX[(state[i >> 2] >>> (8 * (i & 3))) & 255];
  return digest;
}

export const MD5 = definer('text')(
  'md5',
  'MD5(text)',
  'The MD5 digest of the UTF-8 bytes, in hexadecimal.',
  strict(['text'], 'text', md5),
);
