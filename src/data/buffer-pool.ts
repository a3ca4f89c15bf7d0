type Recyclable = Float64Array | Int32Array | Uint8Array;

/**
 * Makes the arrays of a reader's batches. While it is `on`, each owner gets the memory of its last array again, which
 * spares the garbage collector a full collection for every 64 MB read. Only whoever consumes the batches may turn it
 * on, and only for as long as it keeps none of them.
 */
export class BufferPool {
  on: boolean;
  /** Weak, as a slice of many files has new readers for each. */
  private readonly arrays = new WeakMap<object, Recyclable>();

  constructor({ on = false } = {}) {
    this.on = on;
  }

  /** `length` zeros. An owner, such as the reader of one column, asks for one array in each batch. */
  array<T extends Recyclable>(owner: object, Type: new (length: number) => T, length: number): T {
    return (this.reused(owner, Type, length)?.fill(0) as T) ?? this.made(owner, Type, length);
  }

  /** Like `array`, for an owner that writes every item. */
  unzeroed<T extends Recyclable>(owner: object, Type: new (length: number) => T, length: number): T {
    return this.reused(owner, Type, length) ?? this.made(owner, Type, length);
  }

  copy<T extends Recyclable>(owner: object, source: T, length: number): T {
    const array = this.unzeroed(owner, source.constructor as new (length: number) => T, length);
    array.set(source.subarray(0, length));
    return array;
  }

  private reused<T extends Recyclable>(owner: object, Type: new (length: number) => T, length: number): T | undefined {
    const last = this.on ? this.arrays.get(owner) : undefined;
    return last instanceof Type && last.length >= length ? (last.subarray(0, length) as T) : undefined;
  }

  private made<T extends Recyclable>(owner: object, Type: new (length: number) => T, length: number): T {
    const array = new Type(length);
    if (this.on) this.arrays.set(owner, array);
    return array;
  }
}
