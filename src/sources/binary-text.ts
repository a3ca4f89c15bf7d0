const strictDecoder = new TextDecoder('utf-8', { fatal: true });

export function isUtf8(bytes: Uint8Array, start: number, end: number): boolean {
  let at = start;
  while (at < end && bytes[at] < 0x80) at++;
  try {
    if (at < end) strictDecoder.decode(bytes.slice(at, end));
    return true;
  } catch {
    return false;
  }
}

/** Bytes that are not UTF-8, as text with escapes such as `\xFF`. */
export function escapedBytes(bytes: Uint8Array): string {
  const printable = (byte: number): boolean => byte >= 0x20 && byte < 0x7f && byte !== 0x5c;
  const shown = (byte: number): string =>
    printable(byte) ? String.fromCharCode(byte) : `\\x${hex(byte).toUpperCase()}`;
  return Array.from(bytes, shown).join('');
}

export function uuidText(bytes: Uint8Array): string {
  return Array.from(bytes, (byte, i) => ([4, 6, 8, 10].includes(i) ? '-' : '') + hex(byte)).join('');
}

function hex(byte: number): string {
  return byte.toString(16).padStart(2, '0');
}
