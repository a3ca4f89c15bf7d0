import { parquetHeader } from 'hyparquet/src/column.js';
import { decompressPage } from 'hyparquet/src/datapage.js';
import type { CompressionCodec, Compressors, Encoding, PageHeader } from 'hyparquet/src/types.js';
import { BufferPool } from '../../data/buffer-pool';
import { type Column, lengthOf, numberColumn } from '../../data/column';
import type { Task } from '../../data/flow';
import type { Kernels } from '../kernels/kernels';
import { checksum } from './checksum';
import { isOneRun, plainBytes, readRuns, viewOf } from './encodings';
import type { Leaf } from './fields';
import { PageText } from './text';
import { readValues } from './values';

/** Where one leaf of one row group is stored. */
export interface Chunk {
  readonly start: number;
  readonly end: number;
  readonly codec: CompressionCodec;
  readonly entries: number;
}

export interface Page {
  /** How many entries it has, NULLs and empty lists included. */
  readonly length: number;
  /** Absent if every entry starts a row. */
  readonly repetitions: Int32Array | undefined;
  /** Absent if every entry has a value. */
  readonly definitions: Int32Array | undefined;
  /** The values alone. Integers are boxed if one of them is past 2^53. */
  readonly values: Column;
  /** If present, `values` is a dictionary page, and these are the places in it of this page's values. */
  readonly indexes?: Int32Array;
  /** If present, `values` is empty, and these are the page's strings, or numbers of 4 or 8 bytes, for `convert`. */
  readonly stored?: Uint8Array;
}

/** What the readers of one slice share. */
export interface PageContext {
  /** Exactly these bytes of the file. */
  read(position: number, length: number, into?: Uint8Array): Task<Uint8Array>;
  readonly compressors: Compressors | undefined;
  readonly kernels: Kernels | undefined;
  readonly dictionaryBytes: number;
}

/** Enough for a page's header, and for many small pages at once. */
const READ_AHEAD = 1 << 15;
/** Far more than any writer puts in a page. It keeps a damaged count from taking all memory. */
const MAX_PAGE_ENTRIES = 1 << 27;

const NUMERIC: ReadonlySet<string> = new Set(['integer', 'float', 'date', 'timestamp']);
const NO_VALUES = numberColumn(new Float64Array(0));

/** Decodes the chunks of one leaf a page at a time, so that memory does not grow with the size of a row group. */
export class PageReader {
  readonly leaf: Leaf;
  private readonly context: PageContext;
  private chunk: Chunk = { start: 0, end: 0, codec: 'UNCOMPRESSED', entries: 0 };
  private position = 0;
  /** Bytes from `position` on that are already read. */
  private ahead: Uint8Array = new Uint8Array(0);
  private entriesLeft = 0;
  private dictionaryPage: Column | undefined;
  private readonly text: PageText;

  private readonly buffers: BufferPool;

  /** With `reuses`, a page's indexes are valid only until the next page, and its values may be left as they are stored. */
  constructor(leaf: Leaf, context: PageContext, reuses: boolean) {
    this.buffers = new BufferPool({ on: reuses });
    this.leaf = leaf;
    this.context = context;
    this.text = new PageText(context.dictionaryBytes);
  }

  get done(): boolean {
    return this.entriesLeft <= 0;
  }

  begin(chunk: Chunk): void {
    this.chunk = chunk;
    this.position = chunk.start;
    this.entriesLeft = chunk.entries;
    this.ahead = new Uint8Array(0);
    this.dictionaryPage = undefined;
  }

  close(): void {
    this.text.close();
  }

  /** The next data page that has entries. */
  *next(): Task<Page> {
    for (;;) {
      const header = yield* this.header();
      const size = header.compressed_page_size;
      if (!(size >= 0 && size <= this.chunk.end - this.position)) throw new Error('a page runs past its column');
      const stored = (yield* this.peek(size)).subarray(0, size);
      this.skip(size);
      if (header.crc !== undefined && header.crc !== checksum(stored)) throw new Error('a page fails its checksum');
      if (header.type === 'DICTIONARY_PAGE' && header.dictionary_page_header) {
        const bytes = this.decompress(stored, header.uncompressed_page_size);
        this.dictionaryPage = this.values(bytes, header.dictionary_page_header.num_values, this.chunk.entries);
      } else if (header.type !== 'INDEX_PAGE') {
        const page = this.dataPage(header, stored);
        if (page.length > 0) return page;
      }
    }
  }

  /** Numbers may be put in `room`. */
  convert(stored: Uint8Array, count: number, room?: Float64Array): Column {
    return room ? readValues(stored, count, this.leaf, this.text, room) : this.values(stored, count);
  }

  private *header(): Task<PageHeader> {
    // Its length is not stored, and statistics can make it long.
    for (let length = 256; ; length *= 64) {
      const reader = { view: viewOf(yield* this.peek(length)), offset: 0 };
      try {
        const header = parquetHeader(reader);
        this.skip(reader.offset);
        return header;
      } catch (cause) {
        if (length > 1 << 25 || this.position + length >= this.chunk.end) {
          throw new Error('a page header is missing or broken', { cause });
        }
      }
    }
  }

  private *peek(length: number): Task<Uint8Array> {
    const left = this.chunk.end - this.position;
    if (this.ahead.length < Math.min(length, left)) {
      const size = Math.min(Math.max(length, READ_AHEAD), left);
      // Raw bytes are handed on as views of what was read.
      const into =
        this.leaf.meaning.kind === 'bytes' ? undefined : this.buffers.unzeroed(this.context, Uint8Array, size);
      this.ahead = yield* this.context.read(this.position, size, into);
    }
    return this.ahead;
  }

  private skip(length: number): void {
    this.position += length;
    this.ahead = this.ahead.subarray(length);
  }

  private dataPage(header: PageHeader, stored: Uint8Array): Page {
    const { data_page_header: v1, data_page_header_v2: v2, uncompressed_page_size: size } = header;
    const { num_values: length = -1, encoding = 'PLAIN' } = v1 ?? v2 ?? {};
    if (!(length >= 0 && length <= Math.min(this.entriesLeft, MAX_PAGE_ENTRIES))) {
      throw new Error('a page has an impossible number of values');
    }
    this.entriesLeft -= length;

    // Version 1 compresses the levels too, and puts their lengths before them.
    let bytes = v2 ? stored : this.decompress(stored, size);
    const levels = (
      highest: number,
      usual: number,
      levelEncoding?: Encoding,
      byteLength?: number,
    ): Int32Array | undefined => {
      if (highest === 0 && !byteLength) return undefined;
      if (levelEncoding === 'BIT_PACKED') throw new Error('its levels have the obsolete encoding BIT_PACKED');
      const end = byteLength ?? 4 + viewOf(bytes).getUint32(0, true);
      const runs = bytes.subarray(v2 ? 0 : 4, end);
      bytes = bytes.subarray(end);
      if (highest === 0 || isOneRun(runs, usual, length)) return undefined;
      const width = 32 - Math.clz32(highest);
      return (
        this.context.kernels?.unpackRuns(runs, width, length, highest + 1)?.slice() ??
        readRuns(runs, width, length, highest + 1)
      );
    };
    const { repetition, definition } = this.leaf;
    const repetitions = levels(repetition, 0, v1?.repetition_level_encoding, v2?.repetition_levels_byte_length);
    const definitions = levels(
      definition,
      definition,
      v1?.definition_level_encoding,
      v2?.definition_levels_byte_length,
    );
    const count = definitions ? countOf(definitions, definition) : length;
    if (v2?.is_compressed) bytes = this.decompress(bytes, size - (stored.length - bytes.length));
    const entries = { length, repetitions, definitions: count < length ? definitions : undefined };
    if (count === 0 || !encoding.endsWith('DICTIONARY')) {
      const plain = plainBytes(bytes, encoding, this.leaf, count);
      const { width, meaning } = this.leaf;
      const isSimple =
        width === 0 ? meaning.kind === 'string' : (width === 4 || width === 8) && NUMERIC.has(meaning.kind);
      if (!isSimple || !this.buffers.on || count < length || count * (width || 4) > plain.length) {
        return { ...entries, values: this.values(plain, count) };
      }
      return {
        ...entries,
        values: NO_VALUES,
        stored: this.buffers.copy(this.leaf, plain, count * width || plain.length),
      };
    }
    const values = this.dictionaryPage;
    if (!values) throw new Error('a dictionary page is missing');
    const runs = [bytes.subarray(1), bytes[0] ?? 0, count, lengthOf(values)] as const;
    const indexes = this.context.kernels?.unpackRuns(...runs);
    return { ...entries, values, indexes: indexes ? this.buffers.copy(this, indexes, count) : readRuns(...runs) };
  }

  private decompress(bytes: Uint8Array, size: number): Uint8Array {
    if (size === 0) return new Uint8Array(0);
    // Raw bytes are handed on as views of their page, which must then be their own.
    const isCopied = this.chunk.codec === 'SNAPPY' && this.leaf.meaning.kind !== 'bytes';
    const unpacked = isCopied ? this.context.kernels?.unsnappy(bytes, size) : undefined;
    return unpacked ?? decompressPage(bytes, size, this.chunk.codec, this.context.compressors);
  }

  private values(bytes: Uint8Array, count: number, rows = count): Column {
    this.text.begin(rows, count < rows ? count : 0);
    return readValues(bytes, count, this.leaf, this.text);
  }
}

function countOf(levels: Int32Array, level: number): number {
  let count = 0;
  for (let i = 0; i < levels.length; i++) if (levels[i] === level) count++;
  return count;
}
