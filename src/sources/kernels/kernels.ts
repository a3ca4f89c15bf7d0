import { sequence } from '../../data/arrays';
import type { TextColumn } from '../../data/column';
import { textColumn } from '../../data/column';
import { Dictionary } from '../../data/dictionary';
import { KERNELS_WASM } from './kernels-wasm';

type Address =
  | 'TEXT'
  | 'ENDS'
  | 'LINES'
  | 'VALUES'
  | 'CODES'
  | 'MISSES'
  | 'ANSWERS'
  | 'LEADS'
  | 'CACHES'
  | 'MOST_BYTES'
  | 'PAGE'
  | 'PAGE_BYTES';

/** See wasm/ for what each does. */
interface Exports extends Readonly<Record<Address, WebAssembly.Global>> {
  findSeparators(length: number, delimiter: number): number;
  countUsualLines(count: number, limit: number, width: number, delimiter: number): number;
  readNumbers(column: number, count: number, point: number, threePlaces: boolean): number;
  readTimes(column: number, count: number, timestamps: boolean): number;
  copyTexts(column: number, count: number, special: number, short: number): number;
  unsnappy(start: number, end: number, out: number, size: number): boolean;
  unpackRuns(start: number, end: number, width: number, count: number): number;
  lookUp(column: number, count: number, cache: number, bits: number, size: number, room: number): number;
  scanRows(width: number, limit: number, most: number): number;
  settle(count: number, misses: number): number;
}

/** 64 MB, used only as it is touched. It never grows, as that would slow every typed array of the thread. */
const PAGES = 1024;
/** Kernels read zeros past the end of the text. */
const PADDING = 128;
const LEAST_BYTES = 1 << 15;

/**
 * The WebAssembly of one thread, and views of its memory. Kernels only take the common cases off JavaScript's hands:
 * each lists the rows that it leaves, and without them all rows are left.
 */
export class Kernels {
  readonly run: Exports;
  readonly mostBytes: number;
  readonly ends: Int32Array;
  readonly lines: Int32Array;
  readonly values: Float64Array;
  readonly codes: Int32Array;
  readonly misses: Int32Array;
  readonly answers: Int32Array;
  readonly leads: Int32Array;
  private readonly text: Uint8Array;
  private readonly memory: Uint8Array;
  private cachesEnd = 0;
  private readonly cacheOwners = new Set<object>();

  constructor() {
    const binary = Uint8Array.from(atob(KERNELS_WASM), (character) => character.charCodeAt(0));
    const memory = new WebAssembly.Memory({ initial: PAGES, maximum: PAGES });
    const { exports } = new WebAssembly.Instance(new WebAssembly.Module(binary), { env: { memory } });
    const run = exports as unknown as Exports;
    const words = (address: Address): Int32Array => new Int32Array(memory.buffer, run[address].value);
    this.run = run;
    this.mostBytes = run.MOST_BYTES.value;
    this.memory = new Uint8Array(memory.buffer);
    this.text = this.memory.subarray(run.TEXT.value);
    this.values = new Float64Array(memory.buffer, run.VALUES.value);
    this.ends = words('ENDS');
    this.lines = words('LINES');
    this.codes = words('CODES');
    this.misses = words('MISSES');
    this.answers = words('ANSWERS');
    this.leads = words('LEADS');
  }

  /** At most `mostBytes`. */
  setText(bytes: Uint8Array): void {
    this.text.fill(0, bytes.length, bytes.length + PADDING).set(bytes);
  }

  /** In bytes, with any quotes and spaces. */
  fieldLength(row: number, column: number): number {
    const field = this.lines[row] + column;
    return this.ends[field + 1] - this.ends[field] - 1;
  }

  /**
   * A column as plain text, spelled as it is there. `unusual` are the rows that may mean other text, as `copyTexts`
   * tells them. It gives nothing for so many rows that their entries might not fit the kernel's arrays.
   */
  plainText(
    column: number,
    count: number,
    special: number,
    short = 0,
  ): (TextColumn & { unusual: Int32Array }) | undefined {
    if (count > this.mostBytes / 2) return undefined;
    const unusual = this.misses.slice(0, this.run.copyTexts(column, count, special, short));
    const words = new Int32Array(this.values.buffer, this.values.byteOffset, this.codes[count + 1]).slice();
    const data = {
      words,
      starts: this.codes.slice(0, count + 1),
      hashes: this.answers.slice(0, count + 1),
      plain: true,
    };
    return { ...textColumn(sequence(count + 1).subarray(1), new Dictionary(data)), unusual };
  }

  /** A Snappy block unpacked, valid until the next. It gives nothing for one that is damaged or too large. */
  unsnappy(packed: Uint8Array, size: number): Uint8Array | undefined {
    const start = this.run.PAGE.value;
    const out = start + (((packed.length + PADDING) >> 3) << 3);
    if (!(size >= 0 && out + size <= start + this.run.PAGE_BYTES.value)) return undefined;
    this.memory.set(packed, start);
    return this.run.unsnappy(start, start + packed.length, out, size)
      ? this.memory.subarray(out, out + size)
      : undefined;
  }

  /** Parquet's runs of integers below `limit`, valid until the next kernel runs. It gives nothing for any that are unusual. */
  unpackRuns(runs: Uint8Array, width: number, count: number, limit: number): Int32Array | undefined {
    const isHere = runs.buffer === this.memory.buffer;
    if (width < 1 || width > 24 || count >= this.mostBytes || (!isHere && runs.length > this.mostBytes))
      return undefined;
    if (!isHere) this.setText(runs);
    const start = isHere ? runs.byteOffset : this.text.byteOffset;
    const highest = this.run.unpackRuns(start, start + runs.length, width, count);
    return highest >= 0 && highest < limit ? this.codes.subarray(0, count) : undefined;
  }

  /** The address of zeroed memory for a cache, if there is room. It is all free again when every owner has left. */
  allocate(owner: object, bytes: number): number | undefined {
    const address = this.cacheOwners.size === 0 ? this.run.CACHES.value : this.cachesEnd;
    if (address + bytes > this.memory.length) return undefined;
    this.cacheOwners.add(owner);
    this.cachesEnd = address + bytes;
    this.memory.fill(0, address, this.cachesEnd);
    return address;
  }

  release(owner: object): void {
    this.cacheOwners.delete(owner);
  }
}

let loaded: { kernels?: Kernels } | undefined;

/** Nothing where WebAssembly or its SIMD is missing or forbidden, or until there are enough `bytes` to repay its start. */
export function loadKernels(bytes: number): Kernels | undefined {
  if (!loaded && bytes < LEAST_BYTES) return undefined;
  try {
    loaded ??= { kernels: new Kernels() };
  } catch {
    loaded = {};
  }
  return loaded.kernels;
}
