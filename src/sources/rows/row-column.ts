import { boxedColumn, type Column, numberColumn, textColumn } from '../../data/column';
import { NULL_CODE } from '../../data/dictionary';
import { BykeyError, quoted } from '../../data/errors';
import { dayOf, parseTimestamp } from '../../data/time';
import { fromJs, storageOf, toText, typeOfJs } from '../../data/types/definitions';
import type { ColumnType, Type, Value } from '../../data/types/type';
import { BIGINT, isNumeric, NULL_TYPE, NUMBER, sameType, TEXT, typeName, typeNamed } from '../../data/types/type';
import { SchemaChanged, type SourceColumn } from '../table';
import { type Property, propertyOf, type Row, type Target } from './property-reader';

/** Rows `from` to `to` of an array. `first` is the position in the whole table of the row at `from`. */
export interface RowRange {
  readonly rows: readonly Row[];
  readonly from: number;
  readonly to: number;
  readonly first: number;
}

/** One property of a table of JavaScript objects: what has been seen of it, and how to read it as a column. */
export class RowColumn {
  readonly name: string;
  /** Whether every row has been seen. */
  fullyScanned = false;
  /** Whether a bigint had to be rounded, because the column holds fractions too. */
  rounded = false;
  private readonly table: string;
  private readonly declared: Type | undefined;
  /** The first value that is not NULL. Apart from numbers, it settles the type. */
  private example: { readonly type: Type; readonly value: unknown; readonly row: number } | undefined;
  private bigints = false;
  private fractions = false;

  constructor(table: string, name: string, declared?: ColumnType) {
    this.table = table;
    this.name = name;
    this.declared = declared && typeNamed(declared);
  }

  get type(): Type {
    const type = this.declared ?? this.example?.type ?? NULL_TYPE;
    if (this.declared || !isNumeric(type)) return type;
    return this.bigints && !this.fractions ? BIGINT : NUMBER;
  }

  describe(): SourceColumn {
    const { name, type, example, declared } = this;
    const certain = this.fullyScanned || declared !== undefined || (type.kind !== 'null' && !isNumeric(type));
    if (type.kind !== 'text' || !example) return { name, type, certain };
    const whyText = `Row ${example.row + 1} has ${shown(example.value)}. If the column holds numbers, ${this.option(NUMBER)}.`;
    return { name, type, certain, whyText };
  }

  observe({ rows, from, to, first }: RowRange): void {
    const inherited = this.name in Object.prototype;
    for (let i = from; i < to; i++) {
      const value = inherited ? propertyOf(rows[i], this.name) : rows[i][this.name];
      if (typeof value === 'number') this.fractions ||= !Number.isInteger(value);
      else if (typeof value === 'bigint') this.bigints = true;
      const type = this.example ? NULL_TYPE : (typeOfJs(value) ?? NULL_TYPE);
      if (type.kind !== 'null') this.example = { type, value, row: first + i - from };
    }
  }

  /** What a generated loop may copy, if anything. */
  get property(): Property | undefined {
    const { name, type } = this;
    if (name in Object.prototype || (type.kind !== 'number' && type.kind !== 'text')) return undefined;
    return { name, usual: type.kind === 'text' ? 'string' : 'number' };
  }

  /** Completes a column of which all but the rows `left` are in `out` already. Without that list, none are. */
  read({ rows, from, to, first }: RowRange, { out, dictionary }: Target, left?: readonly number[]): Column {
    const { name, type } = this;
    const length = to - from;
    const cell = (i: number): Value => this.cell(propertyOf(rows[from + i], name), type, first + i);
    if (storageOf(type) === 'boxed') return boxedColumn(Array.from({ length }, (_, i) => cell(i)));
    let nulls: Uint8Array | undefined;
    for (let i = 0; i < (left?.length ?? length); i++) {
      const row = left ? left[i] : i;
      const value = cell(row);
      if (type.kind === 'text') out[row] = value === null ? NULL_CODE : dictionary.codeOfString(String(value));
      else if (value !== null) out[row] = Number(value);
      else {
        nulls ??= new Uint8Array(length);
        nulls[row] = 1;
      }
    }
    return out instanceof Int32Array ? textColumn(out, dictionary) : numberColumn(out, nulls);
  }

  /** Why a value that arrives late cannot be used, for when the rows before it cannot be read again. */
  tooLate(value: unknown, row: number): string {
    const hint = `Pass the rows as an array, or ${this.option(typeOfJs(value) ?? TEXT)}`;
    return `Row ${row + 1} of ${quoted(this.table)} has ${shown(value)} in the column ${quoted(this.name)}, which changes the query's plan, and the rows before it cannot be read again. ${hint}.`;
  }

  private cell(value: unknown, type: Type, row: number): Value {
    if (value === null || value === undefined) return null;
    const own = typeOfJs(value);
    if (own?.kind === 'null') return null;
    if (own !== undefined && this.declared) return this.converted(value, own, this.declared, row);
    if (sameType(own, type)) return fromJs(value, type) ?? null;
    if (own !== undefined && (type.kind === 'null' || (isNumeric(type) && isNumeric(own)))) {
      if (type.kind === 'bigint' && Number.isInteger(value)) return BigInt(Number(value));
      if (type.kind !== 'number' || !this.fractions) throw new SchemaChanged(this.tooLate(value, row));
      this.rounded ||= !Number.isSafeInteger(Number(value));
      return Number(value);
    }
    const other = this.example ? `, but row ${this.example.row + 1} has ${shown(this.example.value)}` : '';
    const hint = own ? `Make them alike, or ${this.option(TEXT)}` : 'Leave the column out of the query';
    throw new BykeyError('type', `${this.place(row)} has ${shown(value)}${other}. ${hint}.`);
  }

  private converted(value: unknown, own: Type, type: Type, row: number): Value {
    const cell = fromJs(value, type) ?? fromText(toText(fromJs(value, own) ?? null, own), type);
    if (cell !== undefined) return cell;
    const hint = `Mend the value, or ${this.option(TEXT)}`;
    throw new BykeyError(
      'type',
      `${this.place(row)} has ${shown(value)}, which cannot be read as ${typeName(type)}. ${hint}.`,
    );
  }

  private place(row: number): string {
    return `In the column ${quoted(this.name)} of ${quoted(this.table)}, row ${row + 1}`;
  }

  private option(type: Type): string {
    return `set the option types: { ${quoted(this.table)}: { ${quoted(this.name)}: "${typeName(type)}" } }`;
  }
}

/** Stricter than a file's cells: with no file options to settle `1,234` or `01/02/2024`, only plain forms are read. */
function fromText(text: string, { kind: type }: Type): Value | undefined {
  if (type === 'text') return text;
  const bare = text.trim().toLowerCase();
  if (bare === '') return null;
  if (type === 'number') return /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/.test(bare) ? Number(bare) : undefined;
  if (type === 'bigint') return /^[+-]?\d+$/.test(bare) ? BigInt(bare) : undefined;
  if (type === 'boolean') return /^(true|false|1|0)$/.test(bare) ? Number(bare === 'true' || bare === '1') : undefined;
  const timestamp = parseTimestamp(bare);
  return timestamp === undefined || type === 'timestamp' ? timestamp : dayOf(timestamp);
}

function shown(value: unknown): string {
  const type = typeOfJs(value);
  if (type === undefined) return `a ${typeof value}`;
  const text = toText(fromJs(value, type) ?? null, type);
  return type.kind === 'text' || type.kind === 'json'
    ? `the ${type.kind} ${quoted(text)}`
    : `the ${typeName(type)} ${text}`;
}
