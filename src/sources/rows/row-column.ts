import { boxedColumn, type Column, numberColumn, textColumn } from '../../data/column';
import { NULL_CODE } from '../../data/dictionary';
import { BykeyError, quoted } from '../../data/errors';
import { standIn, typeOfStandIn } from '../../data/instances';
import { fromJs, storageOf, toText, typeOfJs } from '../../data/types/definitions';
import type { DeclaredType, Type, Value } from '../../data/types/type';
import {
  BIGINT,
  commonType,
  isNumeric,
  isTemporal,
  JSON_TYPE,
  NULL_TYPE,
  NUMBER,
  sameType,
  TEXT,
  typeName,
  typeNamed,
} from '../../data/types/type';
import { dayInZone } from '../../data/zones';
import { rulesOf } from '../csv/evidence';
import { parseCell } from '../files/cell';
import { currencyWarning } from '../files/columns';
import { DeclaredCells, Misfit } from '../files/declared';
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
  private rounded = false;
  private readonly zone: string | undefined;
  /** Reads its strings, if it has a declared type. */
  private readonly cells: DeclaredCells | undefined;
  /** Whether it has had a string whose reading other strings could change. */
  private hasStrings = false;
  /** What its values stand for, if they are instances with a `toJSON`. */
  private standsFor: Type | undefined;
  private readonly table: string;
  private readonly declared: Type | undefined;
  /** The first value that is not NULL. Apart from numbers, it settles the type. */
  private example: { readonly type: Type; readonly value: unknown; readonly row: number } | undefined;
  private bigints = false;
  private fractions = false;

  constructor(table: string, name: string, declared?: DeclaredType, zone?: string) {
    this.table = table;
    this.name = name;
    this.declared = declared && typeNamed(declared);
    this.zone = zone;
    this.cells = this.declared && new DeclaredCells(name, rulesOf({ zone }, this.declared));
  }

  get type(): Type {
    const type = this.declared ?? this.example?.type ?? NULL_TYPE;
    if (type.kind === 'json' && !this.declared)
      return this.standsFor ? { kind: 'json', standsFor: this.standsFor } : JSON_TYPE;
    if (this.declared || !isNumeric(type)) return type;
    return this.bigints && !this.fractions ? BIGINT : NUMBER;
  }

  describe(): SourceColumn {
    const { name, type, example, declared } = this;
    const isSettled = declared
      ? !this.hasStrings && example !== undefined
      : type.kind !== 'null' && !isNumeric(type) && !this.standsFor;
    const certain = this.fullyScanned || isSettled || this.cells?.needsEvidence === false;
    const format = this.cells && this.hasStrings ? this.cells.format : undefined;
    if (type.kind !== 'text' || !example) return { name, type, certain, format };
    const whyText = `Row ${example.row + 1} has ${shown(example.value)}. If the column holds numbers, ${this.option(NUMBER)}.`;
    return { name, type, certain, whyText, declared: declared !== undefined };
  }

  warnings(): string[] {
    const { currencies = [] } = this.cells?.evidence ?? {};
    if (currencies.length === 2) return [currencyWarning(quoted(this.table), this.name, currencies)];
    return this.rounded
      ? [`The column ${quoted(this.name)} holds fractions as well as integers past 2^53, which were rounded.`]
      : [];
  }

  observe({ rows, from, to, first }: RowRange): void {
    const inherited = this.name in Object.prototype;
    for (let i = from; i < to; i++) {
      const value = inherited ? propertyOf(rows[i], this.name) : rows[i][this.name];
      if (typeof value === 'number') this.fractions ||= !Number.isInteger(value);
      else if (typeof value === 'bigint') this.bigints = true;
      else if (typeof value === 'object' && !this.declared) this.observeInstance(value);
      else if (typeof value === 'string' && this.cells?.needsEvidence) {
        this.hasStrings = true;
        this.cells.observe(value, () => `row ${first + i - from + 1}`);
      }
      const type = this.example ? NULL_TYPE : (typeOfJs(value) ?? NULL_TYPE);
      if (type.kind !== 'null') this.example = { type, value, row: first + i - from };
    }
  }

  private observeInstance(value: object | null): void {
    const own = standIn(value);
    if (own === undefined) return;
    const type = typeOfStandIn(own);
    this.fractions ||= type.kind === 'number' && !Number.isInteger(Number(own));
    const common = commonType(this.standsFor ?? NULL_TYPE, type) ?? TEXT;
    this.standsFor = common.kind === 'bigint' && this.fractions ? NUMBER : common;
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
    if (
      own?.kind === 'json' &&
      own.standsFor &&
      type.kind === 'json' &&
      !this.fullyScanned &&
      !this.holds(own.standsFor)
    ) {
      throw new SchemaChanged(this.tooLate(value, row));
    }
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

  private holds(type: Type): boolean {
    const { standsFor } = this;
    return (
      !standsFor ||
      standsFor.kind === 'text' ||
      (standsFor.kind === 'number' && this.fractions && isNumeric(type)) ||
      sameType(commonType(standsFor, type), standsFor)
    );
  }

  private converted(value: unknown, own: Type, type: Type, row: number): Value {
    const { cells, zone } = this;
    if (isTemporal(own) && type.kind === 'date') return dayInZone(Number(fromJs(value, own)), zone);
    const cell = fromJs(value, type);
    if (cell !== undefined) return cell;
    const text = toText(fromJs(value, own) ?? null, own, zone);
    if (type.kind === 'text') return text;
    try {
      // Only a string can be written in a way that others settle.
      const plain = typeof value === 'string' ? undefined : parseCell(text, type, { zone });
      return plain ?? cells?.read(text, this.fullyScanned) ?? null;
    } catch (error) {
      if (!(error instanceof Misfit)) throw error;
      const hint = `Mend the value, or ${this.option(TEXT)}`;
      throw new BykeyError(
        'type',
        `${this.place(row)} has ${shown(value)}, which cannot be read as ${typeName(type)}. ${hint}.`,
      );
    }
  }

  private place(row: number): string {
    return `In the column ${quoted(this.name)} of ${quoted(this.table)}, row ${row + 1}`;
  }

  private option(type: Type): string {
    return `set the option types: { ${quoted(this.table)}: { ${quoted(this.name)}: "${typeName(type)}" } }`;
  }
}

function shown(value: unknown): string {
  const type = typeOfJs(value);
  if (type === undefined) return `a ${typeof value}`;
  const text = toText(fromJs(value, type) ?? null, type);
  return type.kind === 'text' || type.kind === 'json'
    ? `the ${type.kind} ${quoted(text)}`
    : `the ${typeName(type)} ${text}`;
}
