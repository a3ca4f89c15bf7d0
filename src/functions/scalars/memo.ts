import { grown } from '../../data/arrays';
import { boxedColumn, type Column, type NumberColumn, numberColumn, textColumn } from '../../data/column';
import { Dictionary } from '../../data/dictionary';
import { heapBytes } from '../../data/size';
import { storageOf } from '../../data/types/definitions';
import type { Type, Value } from '../../data/types/type';

/** A kernel starts afresh when it holds this much: room for some 150,000 short strings. */
export const MAX_REMEMBERED_BYTES = 16 << 20;
/** The largest table of results, and the largest for each row of a batch if keys are sparse in it. */
const [MAX_KEYS, MAX_KEYS_PER_ROW] = [1 << 21, 64];
/** Takes in every date from 1970 to 2149. */
const MAX_SMALL_INTEGER = 65_535;
const MAX_COMPILED = 256;

const [UNKNOWN, KNOWN, KNOWN_NULL] = [0, 1, 2];

/** An argument as codes below `size`: those of its dictionary, or else one more than each small whole number. */
interface Coded {
  readonly codes: Int32Array;
  readonly size: number;
  readonly dictionary?: Dictionary;
}

/**
 * The results of a function, computed once for each combination of arguments that some row has. They are kept by a
 * key, which is the codes of the arguments side by side in its bits.
 */
export class Memo {
  private readonly kind: Column['kind'];
  private readonly compute: (row: number, columns: readonly Column[]) => Value;
  /** By argument: where its codes come from, and how many bits of a key they take. */
  private sources: readonly (Dictionary | undefined)[] = [];
  private widths: readonly number[] = [];
  /** By key. A result is kept as a number, a code in `dictionary`, or one more than a place in `boxed`. */
  private states = new Uint8Array(0);
  private numbers = new Float64Array(0);
  private boxed: Value[] = [];
  private boxedBytes = 0;
  private hasNull = false;
  private dictionary: Dictionary | undefined;

  constructor(returns: Type, compute: (row: number, columns: readonly Column[]) => Value) {
    this.kind = storageOf(returns);
    this.compute = compute;
  }

  /** The results for `columns`, of which those at `varying` vary, or nothing if they have too many values. */
  results(columns: readonly Column[], varying: readonly number[]): Column | undefined {
    const args: Coded[] = [];
    for (const i of varying) {
      const column = columns[i];
      const coded =
        column.kind === 'text'
          ? !column.dictionary.plain && { ...column, size: column.dictionary.size }
          : column.kind === 'numbers' && smallIntegers(column);
      if (!coded) return undefined;
      args.push(coded);
    }
    if (args.length === 0 || !this.makeRoom(args)) return undefined;
    const keys = keysOf(args, this.widths);
    const { states } = this;
    for (let row = 0; row < keys.length; row++) {
      if (states[keys[row]] === UNKNOWN) this.learn(keys[row], this.compute(row, columns));
    }
    return this.gather(keys);
  }

  private makeRoom(args: readonly Coded[]): boolean {
    const sameSources = args.every(({ dictionary }, i) => dictionary === this.sources[i]);
    const widths = args.map(({ size }, i) => Math.max(32 - Math.clz32(size - 1), (sameSources && this.widths[i]) || 0));
    const size = 2 ** widths.reduce((sum, width) => sum + width);
    const dense = args.length === 1 && args[0].dictionary;
    if (size > MAX_KEYS || (!dense && size > args[0].codes.length * MAX_KEYS_PER_ROW)) return false;

    const full = this.boxedBytes + (this.dictionary?.bytes ?? 0) > MAX_REMEMBERED_BYTES;
    if (full) this.dictionary = undefined;
    // The last argument has the top bits, so it alone can widen and leave the keys as they were.
    if (full || !sameSources || widths.slice(0, -1).some((width, i) => width !== this.widths[i])) this.forget();
    [this.sources, this.widths] = [args.map(({ dictionary }) => dictionary), widths];
    [this.states, this.numbers] = [grown(this.states, size), grown(this.numbers, size)];
    return true;
  }

  private learn(key: number, result: Value): void {
    this.states[key] = result === null ? KNOWN_NULL : KNOWN;
    if (result === null) this.hasNull = true;
    else if (this.kind === 'boxed') {
      this.numbers[key] = this.boxed.push(result);
      this.boxedBytes += heapBytes(result);
    } else if (typeof result === 'string') {
      this.dictionary ??= new Dictionary();
      this.numbers[key] = this.dictionary.codeOfString(result);
    } else this.numbers[key] = Number(result);
  }

  private gather(keys: Int32Array): Column {
    const { numbers, states, boxed } = this;
    if (this.kind === 'boxed') return boxedColumn(Array.from(keys, (key) => boxed[numbers[key] - 1] ?? null));
    if (this.kind === 'text') {
      const results = new Int32Array(keys.length);
      for (let row = 0; row < keys.length; row++) results[row] = numbers[keys[row]];
      this.dictionary ??= new Dictionary();
      return textColumn(results, this.dictionary);
    }
    const results = new Float64Array(keys.length);
    for (let row = 0; row < keys.length; row++) results[row] = numbers[keys[row]];
    if (!this.hasNull) return numberColumn(results);
    const nulls = new Uint8Array(keys.length);
    for (let row = 0; row < keys.length; row++) nulls[row] = states[keys[row]] >> 1;
    return numberColumn(results, nulls);
  }

  private forget(): void {
    [this.states, this.numbers] = [new Uint8Array(0), new Float64Array(0)];
    [this.boxed, this.boxedBytes, this.hasNull] = [[], 0, false];
  }
}

function smallIntegers({ values, nulls }: NumberColumn): Coded | undefined {
  const codes = new Int32Array(values.length);
  let bits = 0;
  for (let row = 0; row < values.length; row++) {
    if (nulls !== undefined && nulls[row] === 1) continue;
    const value = values[row] & MAX_SMALL_INTEGER;
    if (value !== values[row] || Object.is(values[row], -0)) return undefined;
    codes[row] = value + 1;
    bits |= value + 1;
  }
  return { codes, size: bits + 1 };
}

function keysOf(args: readonly Coded[], widths: readonly number[]): Int32Array {
  const keys = args.length === 1 ? args[0].codes : args[0].codes.slice();
  for (let i = 1, shift = widths[0]; i < args.length; shift += widths[i++]) {
    const { codes } = args[i];
    for (let row = 0; row < keys.length; row++) keys[row] |= codes[row] << shift;
  }
  return keys;
}

/** Compiles each pattern, format or name once, whether it is a constant or comes from a column. */
export function compiledOnce<T>(compile: (text: string) => T): (text: string) => T {
  const compiled = new Map<string, T>();
  return (text) => {
    const known = compiled.get(text);
    if (known !== undefined) return known;
    if (compiled.size === MAX_COMPILED) compiled.clear();
    const result = compile(text);
    compiled.set(text, result);
    return result;
  };
}
