import { grown } from '../../data/arrays';
import { type Column, lengthOf, type TextColumn } from '../../data/column';
import type { Dictionary } from '../../data/dictionary';
import { take } from '../../data/rearrange';
import { KeyTable } from './key-table';

const [UNKNOWN, ABSENT] = [0, 1];

/** The values of an IN. Text is looked up once for each code, whether it is a member or not. */
export class ValueSet {
  private readonly table = new KeyTable();
  private dictionary: Dictionary | undefined;
  /** By code of that dictionary: 0 if not yet known, and else one more than the answer. */
  private answers = new Uint8Array(0);

  constructor(members: Column) {
    this.table.groupsOf({ length: lengthOf(members), columns: [members] });
  }

  /** 1 for each row whose value is a member, and else 0. */
  has(column: Column): Float64Array {
    if (column.kind === 'text' && !column.dictionary.plain) return this.hasCodes(column);
    const groups = this.groupsOf(column);
    const found = new Float64Array(groups.length);
    for (let row = 0; row < found.length; row++) found[row] = ~groups[row] >>> 31;
    return found;
  }

  private hasCodes(column: TextColumn): Float64Array {
    const { codes, dictionary } = column;
    this.answers =
      dictionary === this.dictionary ? grown(this.answers, dictionary.size) : new Uint8Array(dictionary.size);
    this.dictionary = dictionary;
    const { answers } = this;
    const unknown: number[] = [];
    for (let row = 0; row < codes.length; row++) {
      if (answers[codes[row]] !== UNKNOWN) continue;
      answers[codes[row]] = ABSENT;
      unknown.push(row);
    }
    const groups = unknown.length > 0 ? this.groupsOf(take(column, Int32Array.from(unknown))) : [];
    for (const [i, row] of unknown.entries()) if (groups[i] >= 0) answers[codes[row]]++;
    const found = new Float64Array(codes.length);
    for (let row = 0; row < codes.length; row++) found[row] = answers[codes[row]] - 1;
    return found;
  }

  private groupsOf(column: Column): Int32Array {
    return this.table.groupsOf({ length: lengthOf(column), columns: [column] }, false);
  }
}
