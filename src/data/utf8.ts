const NodeBuffer: typeof Buffer | undefined = globalThis.Buffer;
const decoder = new TextDecoder('utf-8', { ignoreBOM: true });

/**
 * Writes `text` as UTF-8 and returns the number of bytes; `bytes` needs three for each UTF-16 unit. Unlike
 * `TextEncoder`, it encodes a lone surrogate as itself, so that two different strings never become one key.
 */
export function encodeText(text: string, bytes: Uint8Array): number {
  let at = 0;
  for (let i = 0; i < text.length; i++) {
    const point = text.codePointAt(i) ?? 0;
    if (point < 0x80) {
      bytes[at++] = point;
      continue;
    }
    const trailing = point < 0x800 ? 1 : point < 0x10000 ? 2 : 3;
    bytes[at++] = (0xff80 >> trailing) | (point >> (6 * trailing));
    for (let shift = 6 * (trailing - 1); shift >= 0; shift -= 6) bytes[at++] = 0x80 | ((point >> shift) & 0x3f);
    if (trailing === 3) i++;
  }
  return at;
}

/** One character for each byte. Only those of ASCII are sure to be right. */
export function decodeAscii(bytes: Uint8Array, start: number, end: number): string {
  if (NodeBuffer) return NodeBuffer.from(bytes.buffer, bytes.byteOffset + start, end - start).toString('latin1');
  return new TextDecoder('latin1').decode(bytes.slice(start, end));
}

/** The inverse of {@link encodeText}. The bytes are taken to be valid. */
export function decodeText(bytes: Uint8Array, start: number, end: number): string {
  // A call to TextDecoder costs more than this loop does on short text.
  if (end - start > 24) {
    const text = decoder.decode(bytes.subarray(start, end));
    if (!text.includes('\ufffd')) return text;
  }
  let text = '';
  const points: number[] = [];
  for (let at = start; at < end; ) {
    const lead = bytes[at++];
    const trailing = lead < 0xc0 ? 0 : lead < 0xe0 ? 1 : lead < 0xf0 ? 2 : 3;
    let point = trailing === 0 ? lead : lead & (0x3f >> trailing);
    for (let i = 0; i < trailing; i++) point = (point << 6) | (bytes[at++] & 0x3f);
    if (points.push(point > 0x10ffff ? 0xfffd : point) === 4096) text += String.fromCodePoint(...points.splice(0));
  }
  return text + String.fromCodePoint(...points);
}

/** Orders two strings by code point. JavaScript's `<` goes by UTF-16 unit, and puts emoji before U+FFFD. */
export function compareText(a: string, b: string): number {
  const length = Math.min(a.length, b.length);
  for (let i = 0; i < length; i++) {
    if (a.charCodeAt(i) !== b.charCodeAt(i)) return (a.codePointAt(i) ?? 0) - (b.codePointAt(i) ?? 0);
  }
  return a.length - b.length;
}
