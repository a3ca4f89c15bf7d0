import { BykeyError, quoted } from '../../data/errors';
import type { Value } from '../../data/types/type';
import { typeName } from '../../data/types/type';
import type { Evidence, Rules } from '../csv/evidence';
import { DATES, examine, explainText, join, NO_EVIDENCE, readingOf, waysOf } from '../csv/evidence';
import { SchemaChanged } from '../table';
import { parseCell } from './cell';

/** A cell that is not of its column's declared type. Whoever reads the column knows where it is. */
export class Misfit extends Error {
  /** Its byte in a file. */
  offset = 0;
}

/** Reads the strings of a column that the `types` option names, from any source, just as the cells of a CSV file are. */
export class DeclaredCells {
  evidence: Evidence;
  /** The cells that added to the evidence, and so are enough to give it again. */
  readonly telling: string[] = [];
  private readonly name: string;
  private readonly rules: Rules;

  constructor(name: string, rules: Rules, evidence = NO_EVIDENCE) {
    this.name = name;
    this.rules = rules;
    this.evidence = evidence;
  }

  /** Whether other cells could change how these are read, as the 13th of a month does for dates. */
  get needsEvidence(): boolean {
    return this.rules.forced !== undefined && waysOf(this.rules.forced) !== 0;
  }

  /** How its cells are written, as DESCRIBE says it. */
  get format(): string | undefined {
    const { notation, unsettled } = readingOf(this.evidence, this.rules);
    const isOrdered = notation !== '.' && (DATES & ~this.evidence.ways) !== 0;
    return unsettled ? 'ambiguous' : notation === ',' ? 'decimal comma' : isOrdered ? notation : undefined;
  }

  /** `place` names the cell for messages. */
  observe(spelled: string, place: () => string): void {
    const evidence = join(this.evidence, examine(spelled.trim(), 0, this.rules)?.evidence ?? NO_EVIDENCE);
    if (evidence !== this.evidence) this.telling.push(spelled);
    if (evidence.witness) evidence.witness.place ??= place();
    this.evidence = evidence;
  }

  /** Throws `SchemaChanged` at a cell that changes how the others are read, unless all of them were observed. */
  read(spelled: string, complete: boolean): Value {
    const { rules, name } = this;
    const cell = examine(spelled.trim(), 0, rules);
    if (!cell) return null;
    const evidence = join(this.evidence, cell.evidence);
    const [before, after] = [this.evidence, evidence].map((own) => readingOf(own, rules));
    const changes = after.unsettled || before.notation !== after.notation;
    if (changes && !complete)
      throw new SchemaChanged(`A late value in the column ${quoted(name)} changes how the rows before it are read.`);
    if (evidence !== this.evidence) this.telling.push(spelled);
    this.evidence = evidence;
    const type = typeName(after.type);
    if (after.unsettled)
      throw new BykeyError(
        'input',
        `Column ${quoted(name)} cannot be read as a ${type}. ${explainText(evidence, rules)}`,
      );
    const value = parseCell(cell.text, after.type, { ...rules, notation: after.notation });
    if (value === undefined) throw new Misfit(`${quoted(spelled)} in column ${quoted(name)} is not a ${type}`);
    return value;
  }
}
