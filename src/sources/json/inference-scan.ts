import { BykeyError, counted } from '../../data/errors';
import type { Task } from '../../data/flow';
import { foldName } from '../../data/names';
import { decodeText } from '../../data/utf8';
import { DeclaredCells } from '../files/declared';
import { isWatched } from './batches';
import { Kind, kindOfValue, typeOfKinds } from './kinds';
import { stringBetween } from './parse';
import type { JsonScan, Sink } from './read';
import { UNWANTED } from './row';
import type { Scanner } from './scanner';
import { Token } from './scanner';

/** The first value of some kind that a key had. With a `kind` of 0, a string that shows how a declared key is written. */
export interface Example {
  readonly key: string;
  readonly kind: number;
  readonly text: string;
  readonly offset: number;
  /** The file and the line. */
  readonly place: string;
}

const MAX_COLUMNS = 100_000;
/** More than a message shows. */
const EXAMPLE_BYTES = 400;

export function checkKeyCount(count: number, label: string): void {
  if (count <= MAX_COLUMNS) return;
  const problem = `the rows have more than ${counted(MAX_COLUMNS, 'different key')}`;
  throw new BykeyError('limit', `${label}: ${problem}. Name the columns that you want.`);
}

/** Notes each kind of value that the plan does not know a key to have. */
export class InferenceSink implements Sink {
  rows = 0;
  private newKeys = 0;
  private readonly scan: JsonScan;
  private readonly asked: Set<string>;
  private readonly slots = new Map<string, number>();
  private readonly keys: string[] = [];
  private readonly declared: (DeclaredCells | undefined)[] = [];
  /** By slot, the kinds that are no news. */
  private readonly known: number[] = [];
  private readonly found: Omit<Example, 'place'>[] = [];

  constructor(scan: JsonScan) {
    this.scan = scan;
    this.asked = new Set(scan.columns.map(({ name }) => name));
  }

  slotOf(key: string): number {
    if (!this.asked.has(key) && !isWatched(this.scan, key)) return UNWANTED;
    const slot = this.slots.get(key) ?? this.keys.length;
    if (slot < this.keys.length) return slot;
    const { input, plan } = this.scan;
    if (!plan.kinds.has(key)) checkKeyCount(plan.kinds.size + ++this.newKeys, input.label);
    const kinds = plan.kinds.get(key) ?? 0;
    this.slots.set(key, slot);
    this.keys.push(key);
    const declared = this.scan.plan.declared.get(foldName(key));
    this.declared.push(declared && new DeclaredCells(key, declared.rules, declared.evidence));
    // Once a column is text, no value can change it.
    this.known.push(typeOfKinds(kinds).type.kind === 'text' ? -1 : kinds);
    return slot;
  }

  put(slot: number, { bytes }: Scanner, start: number, end: number, token: Token, offset: number): void {
    const cells = this.declared[slot];
    if (cells && (token === Token.simple || token === Token.string)) {
      const [text, before] = [stringBetween(bytes, start, end), cells.evidence];
      cells.observe(text, () => '');
      if (cells.evidence !== before) this.found.push({ key: this.keys[slot], kind: 0, text, offset: offset + start });
    }
    if (this.known[slot] === -1) return;
    const kind = kindOfValue(bytes, start, end, token, this.scan.plan.dateFormat);
    if (this.known[slot] & kind) return;
    this.known[slot] |= kind === Kind.text ? -1 : kind;
    const text =
      token === Token.simple || token === Token.string
        ? stringBetween(bytes, start, end).slice(0, EXAMPLE_BYTES)
        : decodeText(bytes, start, Math.min(end, start + EXAMPLE_BYTES));
    this.found.push({ key: this.keys[slot], kind, text, offset: offset + start });
  }

  endRow(): boolean {
    this.rows++;
    return true;
  }

  flush(): undefined {}

  /** In the order of the file. */
  *examples(): Task<Example[]> {
    const { input } = this.scan;
    const examples: Example[] = [];
    for (const example of this.found) {
      // Finding a line means reading all before it, so far into a file it is done only for what a message will show.
      const shown = example.kind === Kind.big || typeOfKinds(this.known[this.slotOf(example.key)]).type.kind === 'text';
      const byLine = shown || example.offset < 1 << 20;
      const place = byLine ? yield* input.place(example.offset) : `${input.label}, byte ${example.offset}`;
      examples.push({ ...example, place });
    }
    return examples;
  }
}
