import { decodeText } from '../../data/utf8';

/** Some cells of one column, without their quotes and the spaces around them. Valid until more are located. */
export interface Cells {
  readonly count: number;
  readonly bytes: Uint8Array;
  readonly view: DataView;
  /** Where in the file `bytes` start. */
  readonly offset: number;
  readonly starts: Int32Array;
  readonly ends: Int32Array;
  /** A 1 for each cell that had quotes. */
  readonly quoted: Uint8Array;
  readonly escapeMark: number | undefined;
}

export function textOf({ bytes, starts, ends, quoted, escapeMark }: Cells, cell: number): string {
  const text = decodeText(bytes, starts[cell], ends[cell]);
  if (escapeMark) return unescaped(text, escapeMark);
  return quoted[cell] && text.includes('"') ? unescaped(text) : text;
}

export function hasCell({ bytes, starts, ends, count }: Cells, wanted: Uint8Array): boolean {
  for (let cell = 0; cell < count; cell++) {
    if (ends[cell] - starts[cell] !== wanted.length) continue;
    let same = 0;
    while (same < wanted.length && bytes[starts[cell] + same] === wanted[same]) same++;
    if (same === wanted.length) return true;
  }
  return false;
}

/** The text of a quoted cell, from what is between its quotes. If those were not a pair, they are kept. */
export function unescaped(inner: string, escapeMark?: number): string {
  // The mark stays before a letter, as in `\N` or a Windows path.
  if (escapeMark) return inner.replace(new RegExp(`\\x${escapeMark.toString(16)}([^\\p{L}\\d])|"(")`, 'gu'), '$1$2');
  for (let at = inner.indexOf('"'); at >= 0; at = inner.indexOf('"', at + 2)) {
    if (inner[at + 1] !== '"') return `"${inner}"`;
  }
  return inner.replaceAll('""', '"');
}
