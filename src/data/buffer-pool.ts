type Recyclable = Float64Array | Int32Array;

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
    if (!this.on) return new Type(length);
    const last = this.arrays.get(owner);
    if (last instanceof Type && last.length >= length) return last.subarray(0, length).fill(0) as T;
    const array = new Type(length);
    this.arrays.set(owner, array);
    return array;
  }

  copy<T extends Recyclable>(owner: object, source: T, length: number): T {
    const array = this.array(owner, source.constructor as new (length: number) => T, length);
    array.set(source.subarray(0, length));
    return array;
  }
}
