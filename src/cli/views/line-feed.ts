import type { FileOptions } from '../../sources/files/file';
import { FileSource } from '../../sources/files/file';

const [LF, QUOTE, BRACE] = [10, 34, 123];

/** Cuts a stream of CSV or JSON Lines that has no end into tables of whole records. */
export class LineFeed {
  /** The line of the stream at which the last table began. */
  line = 1;
  private pieces: Uint8Array[] = [];
  private header: Uint8Array | undefined;
  private format: FileOptions['format'];
  private nextLine = 1;
  bytes = 0;

  constructor(private readonly options: FileOptions) {
    this.format = options.format;
  }

  push(piece: Uint8Array): void {
    this.pieces.push(piece);
    this.bytes += piece.length;
  }

  /** The records that are complete, if there are any. At the end of the stream, that is all of them. */
  take(ended: boolean): FileSource | undefined {
    const all = Buffer.concat(this.pieces);
    const first = all.find((byte) => byte > 32 && byte < 128);
    if (first === undefined) return undefined;
    this.format ??= first === BRACE ? 'jsonl' : 'csv';
    const ends = this.recordEnds(all);
    if (ended && ends.at(-1) !== all.length) ends.push(all.length);
    const { header = this.options.columns === undefined, skip = 0 } = this.options;
    const above = this.format === 'csv' && !this.header ? skip + Number(header) : 0;
    if (ends.length <= above) return undefined;
    const [start, end] = [ends[above - 1] ?? 0, ends[ends.length - 1]];
    this.header ??= all.subarray(0, start);
    [this.pieces, this.bytes, this.line] = [[all.subarray(end)], all.length - end, this.nextLine];
    this.nextLine += all.subarray(0, end).reduce((count, byte) => count + Number(byte === LF), 0);
    const own = this.format === 'csv' ? { header, skip } : {};
    return new FileSource(Buffer.concat([this.header, all.subarray(start, end)]), {
      ...this.options,
      ...own,
      format: this.format,
    });
  }

  private recordEnds(bytes: Uint8Array): number[] {
    const isCsv = this.format === 'csv' && this.options.quote !== false;
    const ends: number[] = [];
    let quoted = false;
    for (let at = 0; at < bytes.length; at++) {
      if (bytes[at] === LF && !quoted) ends.push(at + 1);
      // A quote inside a bare field, as in 12" pipe, opens nothing.
      else if (isCsv && bytes[at] === QUOTE) quoted = !quoted && !/\w/.test(String.fromCharCode(bytes[at - 1] ?? 0));
    }
    return ends;
  }
}
