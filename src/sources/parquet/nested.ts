import { DEFAULT_PARSERS } from 'hyparquet/src/convert.js';
import type { ParquetParsers } from 'hyparquet/src/types.js';
import { decodeVariantColumn } from 'hyparquet/src/variant.js';
import { boxedColumn, type Column, valueAt } from '../../data/column';
import { dateOf, isoText } from '../../data/dates';
import type { Task } from '../../data/flow';
import { timestampOfTicks } from '../../data/time';
import { toMember } from '../../data/types/definitions';
import type { Type, Value } from '../../data/types/type';
import { jsonText } from '../../data/values';
import { setMember } from '../json/parse';
import { type Field, type Group, type Leaf, leavesOf, typeOfMeaning } from './fields';
import type { Page, PageReader } from './pages';

/** Walks the entries of one leaf: its levels, and a value wherever the definition level is the leaf's own. */
class Cursor {
  private readonly reader: PageReader;
  private readonly type: Type;
  private readonly pages: Page[] = [];
  private entry = 0;
  private value = 0;
  /** How many rows begin in `pages` and have not been taken. */
  private rowStarts = 0;

  constructor(reader: PageReader) {
    this.reader = reader;
    this.type = typeOfMeaning(reader.leaf.meaning);
  }

  /** Loads pages until a row is whole, as one may run on into the next page, and returns how many are. */
  *load(): Task<number> {
    while (this.rowStarts < 2 && !this.reader.done) {
      const page = yield* this.reader.next();
      this.pages.push(page);
      this.rowStarts += page.repetitions?.reduce((sum, level) => sum + Number(level === 0), 0) ?? page.length;
    }
    return this.reader.done ? this.rowStarts : this.rowStarts - 1;
  }

  get definition(): number {
    return this.pages[0].definitions?.[this.entry] ?? this.reader.leaf.definition;
  }

  /** Past the last entry it is 0, as at the start of any row. */
  get repetition(): number {
    return this.pages[0]?.repetitions?.[this.entry] ?? 0;
  }

  take(): unknown {
    const [{ values, indexes, length }] = this.pages;
    const present = this.definition === this.reader.leaf.definition;
    const value = present ? toMember(valueAt(values, indexes?.[this.value] ?? this.value), this.type) : null;
    if (present) this.value++;
    if (this.repetition === 0) this.rowStarts--;
    if (++this.entry === length) {
      this.pages.shift();
      this.entry = this.value = 0;
    }
    return value;
  }
}

type Assembler = () => unknown;

const VARIANT_PARSERS: ParquetParsers = {
  ...DEFAULT_PARSERS,
  timestampFromMicroseconds: (ticks) => dateOf(timestampOfTicks(ticks, 1e6)),
  timestampFromNanoseconds: (ticks) => dateOf(timestampOfTicks(ticks, 1e9)),
};

/** Reads a list, map or struct as json, by putting together the entries of its leaves. */
export class NestedReader {
  private readonly cursors: Map<Leaf, Cursor>;
  private readonly assemble: Assembler;

  constructor(field: Field, open: (leaf: Leaf) => PageReader) {
    this.cursors = new Map(leavesOf(field).map((leaf) => [leaf, new Cursor(open(leaf))]));
    this.assemble = this.assembler(field);
  }

  *load(): Task<number> {
    let rows = Number.POSITIVE_INFINITY;
    for (const cursor of this.cursors.values()) rows = Math.min(rows, yield* cursor.load());
    return rows;
  }

  take(rows: number): Column {
    return boxedColumn(Array.from({ length: rows }, () => this.assemble() as Value));
  }

  /** A field where it stands in its parent: a list if it repeats, and NULL if it is absent. */
  private assembler(field: Field): Assembler {
    const cursors = leavesOf(field).flatMap((leaf) => this.cursors.get(leaf) ?? []);
    const [first] = cursors;
    const content = field.shape === 'leaf' ? () => first.take() : this.groupAssembler(field);
    return () => {
      if (first.definition < field.definition) {
        for (const cursor of cursors) cursor.take();
        return field.repeated ? [] : null;
      }
      if (!field.repeated) return content();
      const items = [content()];
      while (first.repetition === field.repetition) items.push(content());
      return items;
    };
  }

  private groupAssembler({ shape, children }: Group): Assembler {
    const members = children.map((child) => this.assembler(child));
    if (shape === 'wrapper') return members[0];
    if (shape === 'map') {
      const [key, value] = (children[0] as Group).children;
      return () => {
        const map = {};
        for (const entry of members[0]() as Record<string, unknown>[]) {
          const name = entry[key.name];
          setMember(map, keyText(name), value ? entry[value.name] : null);
        }
        return map;
      };
    }
    return () => {
      const struct = {};
      for (let i = 0; i < members.length; i++) setMember(struct, children[i].name, members[i]());
      return shape === 'variant' ? (decodeVariantColumn(struct, VARIANT_PARSERS) ?? null) : struct;
    };
  }
}

function keyText(key: unknown): string {
  if (key instanceof Date) return String(isoText(key));
  return typeof key === 'object' ? jsonText(key) : String(key);
}
