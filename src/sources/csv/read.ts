import { BATCH_ROWS, type Batch, chunks } from '../../data/batch';
import type { Column } from '../../data/column';
import { BykeyError, quoted } from '../../data/errors';
import type { Flow, Task } from '../../data/flow';
import { typeName } from '../../data/types/type';
import type { PartScan } from '../files/format';
import { TextWindow } from '../files/window';
import { SchemaChanged } from '../table';
import { hasCell, textOf } from './cells';
import { type Evidence, explainText, type Rules } from './evidence';
import { guessStart } from './guess';
import { type Layout, Rows, UNCLOSED } from './rows';
import { hasLineEnd, QUOTE, TAB } from './separators';
import { TextReader } from './text-reader';
import { ValueReader } from './value-reader';
import { isTotal } from './warnings';

export interface CsvColumn {
  readonly name: string;
  readonly place: number;
  readonly rules: Rules;
  readonly evidence: Evidence;
  /** Whether the evidence is of the whole file. */
  readonly certain: boolean;
}

export interface CsvPlan {
  readonly layout: Layout;
  /** The columns asked for, and any others whose misfits make a row one to skip. */
  readonly columns: readonly CsvColumn[];
  readonly skipsBadRows: boolean;
  /** Where no column is read, one to search for its own name. */
  readonly lookout?: CsvColumn;
}

export interface CsvFindings {
  /** By column name. */
  readonly evidence: Map<string, Evidence>;
  rows: number;
  /** The first cells of the last two rows, to tell whether the file ends in a total. */
  lastLabels: string[];
  /** The text columns that hold their own name, as they do where the header is repeated or is no header. */
  readonly selfNamed: string[];
  /** The place of the first row that may be several, joined by stray quotes. */
  joined?: string;
  /** Whether the part ran to the end of the file. */
  ended: boolean;
}

const LOOKAHEAD_BYTES = 1 << 12;
const NEAR_END_BYTES = 1 << 20;
const LONGEST_LABEL = 200;

const encoder = new TextEncoder();

export function* readCsv(scan: PartScan<CsvPlan, CsvFindings>): Flow {
  const { input, plan, report, to } = scan;
  const findings: CsvFindings = { evidence: new Map(), rows: 0, lastLabels: [], selfNamed: [], ended: false };
  report.findings = findings;
  const reader = new BatchReader(scan, findings);
  const start = scan.start ?? (scan.guesses ? yield* guessStart(input, scan.from, plan.layout) : scan.from);
  report.start = start;
  const window = new TextWindow(input, start, Math.max(0, to - start) + LOOKAHEAD_BYTES);
  const rows = new Rows(window, plan.layout);
  try {
    while (window.offset + rows.used < to && !findings.ended) {
      yield* window.advance(rows.used);
      // The thread's readers share the kernels' memory, so nothing may pause until the batch is made.
      rows.fill(to - window.offset);
      const batch = reader.read(rows);
      findings.rows += rows.count;
      if ((input.size ?? 0) - window.offset < NEAR_END_BYTES) reader.noteLastRows(rows);
      findings.ended = window.ended && rows.used === window.length;
      // Tab-separated files are often written with no quoting at all.
      const joined = plan.layout.delimiter === TAB && !findings.joined ? rows.findJoined() : undefined;
      if (joined !== undefined) findings.joined = yield* input.place(window.offset + joined);
      for (const { at, fault } of rows.bad.sort((a, b) => a.at - b.at)) yield* scan.badRow(window.offset + at, fault);
      if (rows.used === 0 && window.full) yield* failIfUnclosed(scan, window);
      if (scan.inferenceScan || batch.length === 0) yield;
      else yield* chunks(batch, Math.ceil(batch.length / Math.max(1, Math.round(batch.length / BATCH_ROWS))));
    }
  } finally {
    reader.close();
  }
  report.end = window.offset + rows.used;
  if (!scan.inferenceScan) return;
  const witnesses = [...findings.evidence.values()].flatMap(({ witness }) => witness ?? []);
  for (const witness of witnesses.sort((a, b) => a.offset - b.offset))
    witness.place ??= yield* input.place(witness.offset);
}

/** A record that fills the largest window is more likely to be many, after a stray quote. */
function* failIfUnclosed({ input }: PartScan, { bytes, length, offset }: TextWindow): Task<void> {
  const record = bytes.subarray(0, length);
  if (hasLineEnd(record))
    yield* input.fail(offset + Math.max(0, record.indexOf(QUOTE)), `${UNCLOSED}. Close or remove it.`);
}

/** Turns rows into the columns that a scan asks for. */
class BatchReader {
  private readonly scan: PartScan<CsvPlan, CsvFindings>;
  private readonly findings: CsvFindings;
  private readonly readers: { column: CsvColumn; values: ValueReader; text: TextReader | undefined }[];
  /** For each of the scan's columns, its place in `readers`. */
  private readonly wanted: number[];

  constructor(scan: PartScan<CsvPlan, CsvFindings>, findings: CsvFindings) {
    const { plan, inferenceScan, dictionaryBytes, bufferPool } = scan;
    const types = new Map(scan.columns.map(({ name, type }) => [name, type]));
    const places = new Map(plan.columns.map(({ name }, place) => [name, place]));
    this.scan = scan;
    this.findings = findings;
    this.wanted = scan.columns.map(({ name }) => places.get(name) ?? -1);
    this.readers = plan.columns.map((column) => {
      const { name, evidence, rules, certain } = column;
      const values = new ValueReader(evidence, rules, inferenceScan, bufferPool);
      if (rules.forced && values.reading.unsettled && !inferenceScan) {
        if (!certain) throw new SchemaChanged();
        throw new BykeyError(
          'input',
          `Column ${quoted(name)} cannot be read as a ${typeName(rules.forced)}. ${explainText(evidence, rules)}`,
        );
      }
      const asText = !inferenceScan && types.get(name)?.kind === 'text';
      const text = asText
        ? new TextReader(name, rules.nulls ?? [], plan.layout, dictionaryBytes, bufferPool)
        : undefined;
      return { column, values, text };
    });
  }

  read(rows: Rows): Batch {
    const { skipsBadRows, lookout } = this.scan.plan;
    const { selfNamed } = this.findings;
    if (skipsBadRows) this.dropMisfits(rows);
    if (lookout && selfNamed.length === 0 && hasCell(rows.locate(lookout.place), encoder.encode(lookout.name)))
      selfNamed.push(lookout.name);
    const columns = this.readers.map(({ column, values, text }): Column | undefined => {
      if (values.finished && !text) return undefined;
      const typed = values.finished ? undefined : values.read(rows, column.place);
      this.findings.evidence.set(column.name, values.evidence);
      if (!this.scan.inferenceScan) noteMisfits(rows, column, values.misfits);
      return text?.read(rows, column.place) ?? typed;
    });

    return { length: rows.count, columns: this.wanted.flatMap((place) => columns[place] ?? []) };
  }

  close(): void {
    for (const { column, text } of this.readers) {
      if (text?.hasReadName()) this.findings.selfNamed.push(column.name);
      text?.close();
    }
  }

  private dropMisfits(rows: Rows): void {
    for (const { column, values } of this.readers) {
      if (!column.rules.forced || values.finished) continue;
      values.read(rows, column.place);
      noteMisfits(rows, column, values.misfits);
      if (values.misfits.length > 0) rows.drop(new Set(values.misfits));
    }
  }

  noteLastRows(rows: Rows): void {
    const last = Int32Array.of(rows.count - 2, rows.count - 1).filter((row) => row >= 0);
    const labels = Array.from(last, () => '');
    for (let place = 0; place < Math.min(3, this.scan.plan.layout.width); place++) {
      const cells = rows.locate(place, last);
      for (let i = 0; i < cells.count; i++) {
        const text = cells.ends[i] - cells.starts[i] < LONGEST_LABEL ? textOf(cells, i) : '';
        if (labels[i] === '' || isTotal(text)) labels[i] = text;
      }
    }
    this.findings.lastLabels = [...this.findings.lastLabels, ...labels].slice(-2);
  }
}

function noteMisfits(rows: Rows, { name, place, rules }: CsvColumn, misfits: readonly number[]): void {
  if (misfits.length === 0) return;
  const cells = rows.locate(place, Int32Array.from(misfits));
  for (let cell = 0; cell < cells.count; cell++) {
    const fault = `${quoted(textOf(cells, cell))} in column ${quoted(name)} is not a ${rules.forced && typeName(rules.forced)}`;
    rows.bad.push({ at: cells.starts[cell], fault });
  }
}
