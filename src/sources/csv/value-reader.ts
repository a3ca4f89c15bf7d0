import type { BufferPool } from '../../data/buffer-pool';
import { boxedColumn, type Column, numberColumn } from '../../data/column';
import { Dictionary } from '../../data/dictionary';
import { MICROS_PER_DAY } from '../../data/time';
import { isNarrow, powerOfTen } from '../../data/types/decimal';
import { storageOf } from '../../data/types/definitions';
import type { DecimalType, Value } from '../../data/types/type';
import { isNumeric, sameType } from '../../data/types/type';
import { decodeText } from '../../data/utf8';
import { parseCell } from '../files/cell';
import { parseNumber } from '../files/number-bytes';
import { ISO_DATE_BYTES, parseClockBytes, parseIsoBytes } from '../files/time-bytes';
import { SchemaChanged } from '../table';
import { type Cells, textOf } from './cells';
import {
  BIG,
  COMMA,
  type Evidence,
  examine,
  join,
  LONE_POINT,
  NUMBERS,
  POINT,
  type Reading,
  type Rules,
  readingOf,
  SURE,
} from './evidence';
import type { Rows } from './rows';
import { SPACE } from './separators';

/**
 * The cells that are read straight from bytes: those that can add nothing to the evidence. Numbers have three places,
 * as in 1.234, for as long as none has shown that the point is a decimal one.
 */
type Familiar = 'none' | 'integers' | 'three places' | 'numbers' | 'dates' | 'timestamps';

const NO_POINT = -1;
const NINE = 57;
const MOST_REMEMBERED = 1 << 14;

/** Reads a column as anything but text, and gathers the evidence for its type on the way. */
export class ValueReader {
  evidence: Evidence;
  reading: Reading;
  /** The rows of the last window whose cells are not of the type that the `types` option gave. */
  readonly misfits: number[] = [];
  private readonly rules: Rules;
  private readonly inferenceScan: boolean;
  private readonly bufferPool: BufferPool;
  private familiar: Familiar = 'none';
  /** Other cells are parsed as strings, once each. A misfit's value is `undefined`. */
  private memory: { readonly texts: Dictionary; readonly values: (Value | undefined)[] } | undefined;
  private readonly midnights = new Map<string, number>();

  constructor(evidence: Evidence, rules: Rules, inferenceScan: boolean, bufferPool: BufferPool) {
    this.bufferPool = bufferPool;
    this.evidence = evidence;
    this.rules = rules;
    this.inferenceScan = inferenceScan;
    this.reading = readingOf(evidence, rules);
    this.familiar = this.familiarCells();
  }

  /** Whether no cell could change the reading, or be a misfit. */
  get finished(): boolean {
    return this.reading.type.kind === 'text' && !this.reading.unsettled;
  }

  /** Unless this is an inference scan, a cell that changes the reading is a `SchemaChanged`. */
  read(rows: Rows, column: number): Column {
    const { count, kernels } = rows;
    this.misfits.length = 0;
    if (storageOf(this.reading.type) === 'boxed') {
      const cells = rows.locate(column);
      return boxedColumn(Array.from({ length: count }, (_, row) => this.valueOf(cells, row, row)));
    }
    let left: Int32Array | undefined;
    if (kernels && this.familiar !== 'none' && isNumeric(this.reading.type)) {
      const misses = kernels.run.readNumbers(column, count, this.point, this.familiar === 'three places');
      left = kernels.misses.subarray(0, misses);
    } else if (kernels && (this.familiar === 'dates' || (this.familiar === 'timestamps' && !this.rules.zone))) {
      left = kernels.misses.subarray(0, kernels.run.readTimes(column, count, this.familiar === 'timestamps'));
    }
    const values = this.bufferPool.array(this, Float64Array, count);
    if (kernels && left) values.set(kernels.values.subarray(0, count));
    const cells = rows.locate(column, left);
    let nulls: Uint8Array | undefined;
    for (let cell = 0; cell < cells.count; cell++) {
      const row = left ? left[cell] : cell;
      values[row] = this.familiarValue(cells, cells.starts[cell], cells.ends[cell]);
      if (!Number.isNaN(values[row])) continue;
      const value = this.valueOf(cells, cell, row);
      values[row] = typeof value === 'number' ? value : 0;
      if (typeof value === 'number') continue;
      if (this.finished) break;
      nulls ??= new Uint8Array(count);
      nulls[row] = 1;
    }
    const { type } = this.reading;
    return numberColumn(values, type.kind === 'decimal' ? this.fitted(rows, column, type, values, nulls) : nulls);
  }

  /** Plain cells were read as doubles. Those with more digits than the decimal has are read again, as they are written. */
  private fitted(
    rows: Rows,
    column: number,
    { precision, scale }: DecimalType,
    values: Float64Array,
    nulls: Uint8Array | undefined,
  ): Uint8Array | undefined {
    const [unit, limit] = [powerOfTen(scale), powerOfTen(precision - scale)];
    let all = nulls;
    for (let row = 0; row < values.length; row++) {
      if (Math.abs(values[row]) < limit && Math.floor(values[row] * unit + 0.5) / unit === values[row]) continue;
      const value = this.remembered(rows.locate(column, Int32Array.of(row)), 0, row);
      values[row] = Number(value);
      if (value !== null) continue;
      all ??= new Uint8Array(values.length);
      all[row] = 1;
    }
    return all;
  }

  /** NaN unless the cell is familiar. */
  private familiarValue({ bytes }: Cells, start: number, end: number): number {
    const { familiar } = this;
    if (familiar === 'none') return Number.NaN;
    if (familiar === 'timestamps') return parseIsoBytes(bytes, start, end, this.rules.zone);
    if (familiar === 'dates') {
      return end - start === ISO_DATE_BYTES
        ? Math.round(parseIsoBytes(bytes, start, end) / MICROS_PER_DAY)
        : Number.NaN;
    }
    const threePlaces = familiar === 'three places' && end - start > 4 && bytes[end - 4] === this.point;
    const value = parseNumber(bytes, start, end, familiar === 'numbers' || threePlaces ? this.point : NO_POINT);
    const size = Math.abs(value);
    if (threePlaces) return size >= 1 && size < 1000 ? value : Number.NaN;
    if (familiar !== 'numbers') return Number.isSafeInteger(value) ? value : Number.NaN;
    return size < 2 ** 53 || this.evidence.shows & BIG ? value : Number.NaN;
  }

  private get point(): number {
    return this.familiar === 'integers' ? NO_POINT : (this.reading.notation ?? '.').charCodeAt(0);
  }

  private familiarCells(): Familiar {
    const { type, notation } = this.reading;
    const { ways, shows } = this.evidence;
    const { nulls = [], dateFormat } = this.rules;
    if (!(shows & SURE) || !notation || nulls.some((text) => /^-?\d/.test(text))) return 'none';
    if (type.kind === 'date' || type.kind === 'timestamp')
      return dateFormat ? 'none' : type.kind === 'date' ? 'dates' : 'timestamps';
    if (type.kind !== 'number' && !isNarrow(type)) return 'none';
    if (ways === NUMBERS) return shows & LONE_POINT ? 'three places' : 'integers';
    return shows & (notation === '.' ? POINT : COMMA) ? 'numbers' : 'integers';
  }

  private valueOf(cells: Cells, cell: number, row: number): Value {
    const start = cells.starts[cell];
    const end = cells.ends[cell];
    if (start === end || this.finished) return null;
    if (this.familiar !== 'timestamps' || this.rules.zone) return this.remembered(cells, cell, row);
    // Hardly two timestamps are alike, but their dates are.
    let space = end - 2;
    while (space > start && (cells.bytes[space] !== SPACE || cells.bytes[space + 1] > NINE)) space--;
    const clock = space > start ? parseClockBytes(cells.bytes, space + 1, end) : Number.NaN;
    if (Number.isNaN(clock)) return this.remembered(cells, cell, row);
    const date = decodeText(cells.bytes, start, space);
    const midnight = this.midnights.get(date);
    if (midnight !== undefined) return midnight + clock;
    const value = this.remembered(cells, cell, row);
    if (Number.isSafeInteger(value) && this.midnights.size < MOST_REMEMBERED)
      this.midnights.set(date, Number(value) - clock);
    return value;
  }

  private remembered(cells: Cells, cell: number, row: number): Value {
    const start = cells.starts[cell];
    if (!this.memory || this.memory.values.length > MOST_REMEMBERED) {
      this.memory = { texts: new Dictionary(), values: [null] };
    }
    const { texts, values } = this.memory;
    const code = texts.codeOfBytes(cells.view, start, cells.ends[cell]);
    if (code === values.length) values.push(this.parse(textOf(cells, cell).trim(), cells.offset + start));
    if (values[code] === undefined && this.rules.forced) this.misfits.push(row);
    return values[code] ?? null;
  }

  private parse(spelled: string, offset: number): Value | undefined {
    const { rules } = this;
    const cell = examine(spelled, offset, rules);
    if (!cell) return null;
    const evidence = join(this.evidence, cell.evidence);
    if (evidence !== this.evidence) this.learn(evidence);
    const { unsettled, type, notation } = this.reading;
    return unsettled ? null : parseCell(cell.text, type, { notation, dateFormat: rules.dateFormat, zone: rules.zone });
  }

  private learn(evidence: Evidence): void {
    const [before, after] = [this.reading, readingOf(evidence, this.rules)];
    const ambiguityChanged = this.rules.forced && before.unsettled !== after.unsettled;
    if (!sameType(before.type, after.type) || before.notation !== after.notation || ambiguityChanged) {
      if (!this.inferenceScan) throw new SchemaChanged();
      this.memory = undefined;
    }
    [this.evidence, this.reading] = [evidence, after];
    this.familiar = this.familiarCells();
  }
}
