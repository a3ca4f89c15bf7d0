import { grown, sequence } from '../../data/arrays';
import type { BufferPool } from '../../data/buffer-pool';
import { boxedColumn, type Column, numberColumn, textColumn } from '../../data/column';
import { Dictionary, NULL_CODE } from '../../data/dictionary';
import { TextEncoding } from '../../data/text-encoding';
import { MICROS_PER_DAY } from '../../data/time';
import { storageOf } from '../../data/types/definitions';
import type { Value } from '../../data/types/type';
import { decodeText } from '../../data/utf8';
import { jsonText } from '../../data/values';
import { FieldCache } from '../kernels/field-cache';
import type { Change } from '../table';
import { SchemaChanged } from '../table';
import { dateBetween, Kind, kindOfValue, numberBetween, typeOfKinds } from './kinds';
import { stringBetween, valueBetween } from './parse';
import type { JsonPlan, JsonScan } from './read';
import type { SameShapeRows, Use } from './same-shape-rows';
import type { Scanner } from './scanner';
import { Byte, Token } from './scanner';

/** Gathers the values of one key, and throws `SchemaChanged` at one that its type does not hold. */
export interface Builder {
  readonly use: Use;
  put(row: number, scanner: Scanner, start: number, end: number, token: Token): void;
  /** Puts a whole column of rows, from the first. */
  putAll(rows: SameShapeRows, column: number): void;
  close?(): void;
  /** The first `rows` values. The builder is then all NULL again, as a row need not have the key. */
  finish(rows: number, scanner: Scanner): Column;
}

export function builderOf(
  { name, type, path }: JsonScan['columns'][number],
  rows: number,
  { plan, dictionaryBytes, bufferPool }: JsonScan,
): Builder {
  if (type.kind === 'text') return new TextBuilder(rows, dictionaryBytes, bufferPool, path?.misfit);
  const ofPath = type.kind === 'boolean' ? Kind.boolean : Kind.float;
  const { holds } = typeOfKinds(path ? ofPath : (plan.kinds.get(name) ?? 0));
  return storageOf(type) === 'boxed'
    ? new BoxBuilder(holds, rows)
    : new NumberBuilder(holds, rows, plan, bufferPool, path?.misfit);
}

function check(kind: Kind, holds: number, misfit?: Change): void {
  if ((holds & kind) === 0) throw new SchemaChanged('', misfit);
}

export function putEach(builder: Builder, rows: SameShapeRows, column: number, chosen?: Int32Array): void {
  const { scanner } = rows;
  for (let i = 0; i < (chosen?.length ?? rows.count); i++) {
    const row = chosen ? chosen[i] : i;
    const start = builder.use === 'text' ? rows.textStart(row, column) : rows.start(row, column);
    builder.put(row, scanner, start, scanner.value(start, 0), scanner.token);
  }
}

class NumberBuilder implements Builder {
  readonly use: Use;
  private readonly holds: number;
  private readonly dateFormat: string | undefined;
  private readonly zone: string | undefined;
  private readonly values: Float64Array;
  private readonly nulls: Uint8Array;
  private readonly bufferPool: BufferPool;

  constructor(
    holds: number,
    rows: number,
    { dateFormat, zone }: JsonPlan,
    bufferPool: BufferPool,
    private readonly misfit?: Change,
  ) {
    this.bufferPool = bufferPool;
    this.holds = holds;
    this.use = holds & Kind.float ? 'number' : holds & Kind.date && !dateFormat && !zone ? 'text' : 'any';
    this.dateFormat = dateFormat;
    this.zone = holds & Kind.timestamp ? zone : undefined;
    this.values = new Float64Array(rows);
    this.nulls = new Uint8Array(rows).fill(1);
  }

  put(row: number, { bytes }: Scanner, start: number, end: number, token: Token): void {
    this.nulls[row] = token === Token.null ? 1 : 0;
    if (token === Token.simple || token === Token.string) {
      const date = dateBetween(bytes, start, end, token, this.dateFormat, this.zone);
      if (!date) throw new SchemaChanged('', this.misfit);
      check(date.hasTime ? Kind.timestamp : Kind.date, this.holds, this.misfit);
      this.values[row] = this.holds & Kind.timestamp ? date.timestamp : Math.round(date.timestamp / MICROS_PER_DAY);
    } else {
      check(kindOfValue(bytes, start, end, token), this.holds, this.misfit);
      if (token === Token.integer || token === Token.float) this.values[row] = numberBetween(bytes, start, end);
      else this.values[row] = token === Token.true ? 1 : 0;
    }
  }

  putAll(rows: SameShapeRows, column: number): void {
    putEach(this, rows, column, this.use !== 'any' ? this.putPlain(rows, column) : undefined);
  }

  /** Returns the rows that it leaves. */
  private putPlain({ kernels, count }: SameShapeRows, column: number): Int32Array {
    const misses =
      this.use === 'number'
        ? kernels.run.readNumbers(column, count, Byte.point, false)
        : kernels.run.readTimes(column, count, (this.holds & Kind.timestamp) !== 0);
    this.values.set(kernels.values.subarray(0, count));
    this.nulls.fill(0, 0, count);
    return kernels.misses.subarray(0, misses);
  }

  finish(rows: number): Column {
    const nulls = this.nulls.subarray(0, rows);
    const column = numberColumn(
      this.bufferPool.copy(this, this.values, rows),
      nulls.includes(1) ? nulls.slice() : undefined,
    );
    nulls.fill(1);
    return column;
  }
}

class BoxBuilder implements Builder {
  readonly use = 'any';
  private readonly holds: number;
  private readonly values: Value[];

  constructor(holds: number, rows: number) {
    this.holds = holds;
    this.values = new Array(rows).fill(null);
  }

  put(row: number, scanner: Scanner, start: number, end: number, token: Token): void {
    check(kindOfValue(scanner.bytes, start, end, token), this.holds);
    if (token === Token.integer) this.values[row] = BigInt(decodeText(scanner.bytes, start, end));
    else this.values[row] = token === Token.null ? null : valueBetween(scanner, start, end);
  }

  putAll(rows: SameShapeRows, column: number): void {
    putEach(this, rows, column);
  }

  finish(rows: number): Column {
    const column = boxedColumn(this.values.slice(0, rows));
    this.values.fill(null, 0, rows);
    return column;
  }
}

class TextBuilder implements Builder {
  readonly use = 'text';
  private readonly cache: FieldCache;
  private readonly dictionaryBytes: number;
  private readonly encoding: TextEncoding;
  /** Text that is just as the file spells it is looked up a batch at a time. Other rows start at -1, and have codes. */
  private readonly starts: Int32Array;
  private readonly ends: Int32Array;
  private readonly codes: Int32Array;
  private dictionary: Dictionary;
  /** Strings that are not plain ASCII, as the file spells them, so that each is unescaped and normalized only once. */
  private spellings = new Dictionary();
  private codesBySpelling = new Int32Array(0);

  /** With a `misfit`, it reads a path: it takes only strings, and leaves them as they would be in the whole object. */
  constructor(
    rows: number,
    dictionaryBytes: number,
    bufferPool: BufferPool,
    private readonly misfit?: Change,
  ) {
    this.cache = new FieldCache(bufferPool);
    this.dictionaryBytes = dictionaryBytes;
    this.encoding = new TextEncoding(dictionaryBytes);
    this.dictionary = this.encoding.next(0);
    this.starts = new Int32Array(rows).fill(-1);
    this.ends = new Int32Array(rows);
    this.codes = new Int32Array(rows);
  }

  put(row: number, scanner: Scanner, start: number, end: number, token: Token): void {
    if (token === Token.simple) {
      this.starts[row] = start + 1;
      this.ends[row] = end - 1;
    } else {
      this.starts[row] = -1;
      this.codes[row] = this.codeOf(scanner, start, end, token);
    }
  }

  putAll(rows: SameShapeRows, column: number): void {
    const { scanner } = rows;
    if (this.dictionary.plain) {
      this.putPlain(rows, column);
      return;
    }
    const codesOf = (missed = sequence(rows.count)): Int32Array =>
      missed.map((row) => {
        const start = rows.textStart(row, column);
        return this.codeOf(scanner, start, scanner.value(start, 0), scanner.token);
      });
    this.codes.set(this.cache.codes(rows, column, codesOf));
  }

  close(): void {
    this.cache.clear();
  }

  finish(rows: number, { view }: Scanner): Column {
    const { dictionary, starts } = this;
    const codes = dictionary.codesOfBytes(view, starts, this.ends, rows);
    for (let row = 0; row < rows; row++) if (starts[row] < 0) codes[row] = this.codes[row];
    starts.fill(-1, 0, rows);
    this.codes.fill(NULL_CODE, 0, rows);
    this.encoding.rows += rows;
    this.dictionary = this.encoding.next(0);
    if (this.dictionary !== dictionary) this.cache.clear();
    if (this.spellings.size > 1 && (this.dictionary !== dictionary || this.spellings.bytes > this.dictionaryBytes)) {
      [this.spellings, this.codesBySpelling] = [new Dictionary(), new Int32Array(0)];
    }
    return textColumn(codes, dictionary);
  }

  /** Copies the cells as they are spelled, and then reads again those that spell something else. */
  private putPlain(rows: SameShapeRows, column: number): void {
    const { scanner, kernels, count } = rows;
    const copied = kernels.plainText(column, count, Byte.backslash, '""'.length);
    if (copied) this.codes.set(copied.codes);
    this.dictionary = copied?.dictionary ?? this.dictionary;
    for (const row of copied?.unusual ?? sequence(count)) {
      const start = rows.textStart(row, column);
      this.codes[row] = this.codeOf(scanner, start, scanner.value(start, 0), scanner.token);
    }
  }

  private codeOf(scanner: Scanner, start: number, end: number, token: Token): number {
    const { dictionary } = this;
    if (token === Token.null) return NULL_CODE;
    if (token === Token.simple) return dictionary.codeOfBytes(scanner.view, start + 1, end - 1);
    if (this.misfit && token !== Token.string) throw new SchemaChanged('', this.misfit);
    if (token === Token.nested) return dictionary.codeOfString(jsonText(valueBetween(scanner, start, end)));
    if (token !== Token.string) return dictionary.codeOfBytes(scanner.view, start, end);
    const spelling = this.spellings.codeOfBytes(scanner.view, start, end);
    this.codesBySpelling = grown(this.codesBySpelling, spelling + 1);
    if (this.codesBySpelling[spelling] === 0) {
      const text = stringBetween(scanner.bytes, start, end);
      this.codesBySpelling[spelling] = dictionary.codeOfString(this.misfit ? text : text.normalize());
    }
    return this.codesBySpelling[spelling];
  }
}
