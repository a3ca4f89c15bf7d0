import { avalanche, grown, mix } from './arrays';
import { decodeText, encodeText } from './utf8';

/** The code that every dictionary keeps for NULL. */
export const NULL_CODE = 0;

/** A dictionary as typed arrays alone, which can be written to a file or sent to a thread. */
export interface DictionaryData {
  /** For each entry: its length in bytes, and then its UTF-8 bytes, with one to four zeros to fill a word. */
  readonly words: Int32Array;
  /** By code, where the entry begins in `words`. */
  readonly starts: Int32Array;
  readonly hashes: Int32Array;
  readonly plain: boolean;
}

const NO_SLOTS = new Int32Array(0);
const HEAP_BYTES_PER_STRING = 48;
/** NULL's entry reads as empty text. */
const NULL_WORDS = 2;

let scratch = new Uint8Array(1024);
let scratchView = new DataView(scratch.buffer);

/** The words that an entry of so many bytes takes, with its length. */
export function entryWords(length: number): number {
  return (length >> 2) + 2;
}

function lastWord(view: DataView, start: number, length: number): number {
  return view.getInt32(start + (length & ~3), true) & ((1 << ((length & 3) << 3)) - 1);
}

function hashOf(view: DataView, start: number, end: number): number {
  let hash = end - start;
  for (let at = start; at + 4 <= end; at += 4) hash = mix(hash, view.getInt32(at, true));
  return avalanche(mix(hash, lastWord(view, start, end - start)));
}

/**
 * Strings, numbered from 1 and kept as UTF-8 with their hashes. It only grows, so a code stays valid and anything
 * computed for a code can be remembered. Equal text has the same hash in every dictionary. An entry may be used by no row.
 *
 * Its entries are distinct, unless it is `plain`. A plain one is for text that hardly repeats: it appends without
 * looking anything up, so equal text may have several codes.
 */
export class Dictionary {
  readonly plain: boolean;
  /** One more than the highest code. */
  size = 1;
  /** These three are as in `DictionaryData`. Adding an entry may replace them. */
  words: Int32Array;
  starts: Int32Array;
  hashes: Int32Array;
  private used = NULL_WORDS;
  /** Pairs of hash and code, built on the first lookup, as many dictionaries are only read. */
  private slots = NO_SLOTS;
  private wordBytes: Uint8Array | undefined;
  private strings: (string | undefined)[] = [];
  private codesByString: Map<string, number> | undefined;
  private heapBytes = 0;

  constructor(data?: DictionaryData, plain = data?.plain ?? false) {
    this.plain = plain;
    this.words = data?.words ?? new Int32Array(16);
    this.starts = data?.starts ?? new Int32Array(16);
    this.hashes = data?.hashes ?? new Int32Array(16);
    if (data) [this.size, this.used] = [data.starts.length, data.words.length];
  }

  static plain(): Dictionary {
    return new Dictionary(undefined, true);
  }

  get data(): DictionaryData {
    const { size, words, starts, hashes, plain } = this;
    return {
      words: words.subarray(0, this.used),
      starts: starts.subarray(0, size),
      hashes: hashes.subarray(0, size),
      plain,
    };
  }

  get bytes(): number {
    return this.words.byteLength + 2 * this.starts.byteLength + this.slots.byteLength + this.heapBytes;
  }

  /** The code of the UTF-8 text in `view`, which must reach at least four bytes past `end`. */
  codeOfBytes(view: DataView, start: number, end: number): number {
    if (this.plain) return this.appendBytes(view, start, end);
    const hash = hashOf(view, start, end);
    const length = end - start;
    const whole = length >> 2;
    const last = lastWord(view, start, length);
    if (this.size << 2 > this.slots.length) this.index();
    const { slots, words, starts } = this;
    const mask = slots.length - 2;
    let slot = (hash << 1) & mask;
    for (; slots[slot + 1] !== 0; slot = (slot + 2) & mask) {
      if (slots[slot] !== hash) continue;
      const at = starts[slots[slot + 1]] + 1;
      if (words[at - 1] !== length || words[at + whole] !== last) continue;
      let i = 0;
      while (i < whole && words[at + i] === view.getInt32(start + (i << 2), true)) i++;
      if (i === whole) return slots[slot + 1];
    }
    slots[slot] = hash;
    slots[slot + 1] = this.size;
    return this.appendBytes(view, start, end);
  }

  /** {@link codeOfBytes} for each row below `rows`; a negative start is NULL. */
  codesOfBytes(view: DataView, starts: Int32Array, ends: Int32Array, rows: number): Int32Array {
    const codes = new Int32Array(rows);
    for (let row = 0; row < rows; row++)
      if (starts[row] >= 0) codes[row] = this.codeOfBytes(view, starts[row], ends[row]);
    return codes;
  }

  codeOfString(text: string): number {
    if (this.plain) return this.encode(text);
    this.codesByString ??= new Map();
    return this.codesByString.get(text) ?? this.addString(text, this.codesByString);
  }

  /** The code here of another dictionary's entry. With `add` off, an entry that is not here gives -1. */
  codeOfEntry(other: Dictionary, code: number, add = true): number {
    if (code === NULL_CODE) return NULL_CODE;
    if (this.plain) return this.copy(other, code);
    if (this.size << 2 > this.slots.length) this.index();
    const { slots } = this;
    const hash = other.hashes[code];
    const mask = slots.length - 2;
    let slot = (hash << 1) & mask;
    for (; slots[slot + 1] !== 0; slot = (slot + 2) & mask) {
      if (slots[slot] === hash && this.equals(slots[slot + 1], other, code)) return slots[slot + 1];
    }
    if (!add) return -1;
    slots[slot] = hash;
    slots[slot + 1] = this.size;
    return this.copy(other, code);
  }

  /** Whether any entry is `text`. It looks at every hash. */
  has(text: string): boolean {
    const wanted = Dictionary.plain();
    const code = wanted.codeOfString(text);
    const hashes = this.hashes.subarray(0, this.size);
    for (let at = hashes.indexOf(wanted.hashes[code], 1); at > 0; at = hashes.indexOf(wanted.hashes[code], at + 1)) {
      if (this.equals(at, wanted, code)) return true;
    }
    return false;
  }

  /** The text of a code other than NULL's. It is decoded only once, unless the dictionary is plain. */
  string(code: number): string {
    return this.plain ? this.decode(code) : (this.strings[code] ?? this.remember(code, this.decode(code)));
  }

  /** Whether an entry has the same text as one of `other`. */
  equals(code: number, other: Dictionary, theirCode: number): boolean {
    const { words } = this;
    const theirs = other.words;
    const at = this.starts[code];
    const from = other.starts[theirCode];
    for (let i = 0, end = entryWords(words[at]); i < end; i++) if (words[at + i] !== theirs[from + i]) return false;
    return true;
  }

  /** Orders two entries by code point, which is the order of their bytes. The second is one of `other`. */
  compare(a: number, b: number, other: Dictionary = this): number {
    const { words } = this;
    const theirs = other.words;
    const x = this.starts[a];
    const y = other.starts[b];
    for (let i = 1, end = entryWords(Math.min(words[x], theirs[y])); i < end; i++) {
      const differing = words[x + i] ^ theirs[y + i];
      if (differing === 0) continue;
      const shift = (31 - Math.clz32(differing & -differing)) & ~7;
      return ((words[x + i] >>> shift) & 0xff) - ((theirs[y + i] >>> shift) & 0xff);
    }
    return words[x] - theirs[y];
  }

  /** An entry's first six bytes as a number, which orders entries as far as those bytes do. */
  prefix(code: number): number {
    const bytes = this.asBytes();
    const start = this.starts[code];
    let prefix = 0;
    for (let i = 0; i < 6; i++) prefix = prefix * 256 + (i < this.words[start] ? bytes[(start + 1) * 4 + i] : 0);
    return prefix;
  }

  /** Whether an entry is ASCII, and does not hold the byte `except`. It tests four bytes at a time. */
  isAscii(code: number, except = 0x80): boolean {
    const { words } = this;
    const at = this.starts[code];
    const unwanted = Math.imul(except & 0x7f, 0x01010101);
    let high = 0;
    let zeros = 0;
    for (let i = at + 1, end = at + entryWords(words[at]); i < end; i++) {
      const marked = words[i] ^ unwanted;
      high |= words[i];
      zeros |= ((marked - 0x01010101) | 0) & ~marked;
    }
    return ((except < 0x80 ? high | zeros : high) & 0x80808080) === 0;
  }

  /** A dictionary of these entries alone, which get the codes 1, 2, … in order. */
  subset(codes: Int32Array): Dictionary {
    const subset = new Dictionary(undefined, this.plain);
    let words = NULL_WORDS;
    for (let i = 0; i < codes.length; i++) words += entryWords(this.words[this.starts[codes[i]]]);
    subset.reserve(words, codes.length + 1);
    for (let i = 0; i < codes.length; i++) subset.copy(this, codes[i]);
    return subset;
  }

  asBytes(): Uint8Array {
    this.wordBytes ??= new Uint8Array(this.words.buffer, this.words.byteOffset, this.words.byteLength);
    return this.wordBytes;
  }

  private encode(text: string): number {
    if (text.length * 3 + 4 > scratch.length) {
      scratch = new Uint8Array(text.length * 3 + 4);
      scratchView = new DataView(scratch.buffer);
    }
    return this.codeOfBytes(scratchView, 0, encodeText(text, scratch));
  }

  private addString(text: string, codes: Map<string, number>): number {
    const code = this.encode(text);
    // A short string is its own. A longer one may be a slice that keeps a far larger string alive, so it is copied.
    const own = this.strings[code] ?? this.remember(code, text.length < 13 ? text : ` ${text}`.slice(1));
    // A Map holds 2^24 entries at most. Past this size, strings are found by their bytes.
    if (codes.size < 1 << 22) codes.set(own, code);
    return code;
  }

  private decode(code: number): string {
    const start = (this.starts[code] + 1) * 4;
    return decodeText(this.asBytes(), start, start + this.words[this.starts[code]]);
  }

  private remember(code: number, text: string): string {
    // Filling the gap keeps the array dense; a sparse one is many times slower.
    while (this.strings.length < code) this.strings.push(undefined);
    this.strings[code] = text;
    this.heapBytes += HEAP_BYTES_PER_STRING + text.length;
    return text;
  }

  private appendBytes(view: DataView, start: number, end: number): number {
    let at = this.append(end - start);
    const { words } = this;
    let hash = end - start;
    for (let from = start; from + 4 <= end; from += 4) {
      const word = view.getInt32(from, true);
      words[++at] = word;
      hash = mix(hash, word);
    }
    const last = lastWord(view, start, end - start);
    words[at + 1] = last;
    this.hashes[this.size] = avalanche(mix(hash, last));
    return this.size++;
  }

  private copy(other: Dictionary, code: number): number {
    const theirs = other.words;
    const from = other.starts[code];
    const at = this.append(theirs[from]);
    const { words } = this;
    for (let i = 1, end = this.used - at; i < end; i++) words[at + i] = theirs[from + i];
    this.hashes[this.size] = other.hashes[code];
    return this.size++;
  }

  /** Starts the next entry and returns its place. The caller writes its bytes and its hash, and counts it. */
  private append(length: number): number {
    const at = this.used;
    this.used += entryWords(length);
    if (this.used > this.words.length || this.size === this.starts.length) this.reserve(this.used, this.size + 1);
    this.words[at] = length;
    this.starts[this.size] = at;
    return at;
  }

  /** Makes room for so many words and entries in all. */
  reserve(words: number, entries: number): void {
    this.words = grown(this.words, words);
    this.starts = grown(this.starts, entries);
    this.hashes = grown(this.hashes, entries);
    this.wordBytes = undefined;
  }

  private index(): void {
    const { hashes, size } = this;
    const slots = new Int32Array(size <= 4 ? 16 : Math.max(512, (size < 1 << 16 ? 16 : 8) << (31 - Math.clz32(size))));
    const mask = slots.length - 2;
    for (let code = 1; code < size; code++) {
      let slot = (hashes[code] << 1) & mask;
      while (slots[slot + 1] !== 0) slot = (slot + 2) & mask;
      slots[slot] = hashes[code];
      slots[slot + 1] = code;
    }
    this.slots = slots;
  }
}
