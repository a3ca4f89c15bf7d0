import { avalanche, grown, mix } from '../../data/arrays';

/** Numbers keys of a few 32-bit words from 0, in order of arrival, by open addressing with stored hashes. */
export class WordTable {
  size = 0;
  /** The key of id i is at `i * width`. */
  words = new Int32Array(16);
  private readonly width: number;
  /** Pairs of hash and one more than the id. */
  private slots = new Int32Array(16);
  /** The ids from here on were appended, and have no slot yet. */
  private indexed = 0;

  constructor(width: number) {
    this.width = width;
  }

  get bytes(): number {
    return this.words.byteLength + this.slots.byteLength;
  }

  /** Adds a key that is known to be new. It is hashed only if a lookup follows. */
  append(key: Int32Array): number {
    const { width } = this;
    const id = this.size++;
    if (this.size * width > this.words.length) this.words = grown(this.words, this.size * width);
    for (let i = 0; i < width; i++) this.words[id * width + i] = key[i];
    return id;
  }

  /** Gives the appended keys their slots, which must be done before `idOf`. */
  index(): void {
    const { width, size, words } = this;
    const key = new Int32Array(this.indexed < size ? width : 0);
    for (this.size = this.indexed; this.size < size; ) {
      for (let i = 0; i < width; i++) key[i] = words[this.size * width + i];
      this.idOf(key, true);
    }
  }

  /** With `add` off, a key that is not here gives -1. */
  idOf(key: Int32Array, add: boolean): number {
    const { width, slots, words } = this;
    let hash = 0;
    for (let i = 0; i < width; i++) hash = mix(hash, key[i]);
    hash = avalanche(hash);
    const mask = slots.length - 2;
    let slot = (hash << 1) & mask;
    for (; slots[slot + 1] !== 0; slot = (slot + 2) & mask) {
      if (slots[slot] !== hash) continue;
      const id = slots[slot + 1] - 1;
      let i = 0;
      while (i < width && words[id * width + i] === key[i]) i++;
      if (i === width) return id;
    }
    if (!add) return -1;
    const id = this.append(key);
    this.indexed = this.size;
    slots[slot] = hash;
    slots[slot + 1] = id + 1;
    if (this.size << 2 > slots.length) this.rehash();
    return id;
  }

  private rehash(): void {
    const old = this.slots;
    // Small tables grow fourfold, which halves the time spent moving entries.
    const slots = new Int32Array(old.length << (old.length < 1 << 18 ? 2 : 1));
    const mask = slots.length - 2;
    for (let from = 0; from < old.length; from += 2) {
      if (old[from + 1] === 0) continue;
      let slot = (old[from] << 1) & mask;
      while (slots[slot + 1] !== 0) slot = (slot + 2) & mask;
      slots[slot] = old[from];
      slots[slot + 1] = old[from + 1];
    }
    this.slots = slots;
  }
}
