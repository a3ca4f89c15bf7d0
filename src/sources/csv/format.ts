import { BufferPool } from '../../data/buffer-pool';
import { quoted } from '../../data/errors';
import { drain, type Task } from '../../data/flow';
import { foldName } from '../../data/names';
import { currencyWarning, forcedTypes, roundingWarning } from '../files/columns';
import type { ReadOptions } from '../files/file';
import { byteRanges, type FileColumn, type Format, type OpenedFile, type Part } from '../files/format';
import type { Input } from '../files/input';
import type { ScanRequest } from '../table';
import { type Dialect, detectDialect, SAMPLE_BYTES } from './dialect';
import {
  BIG,
  COMMA,
  type Evidence,
  isCode,
  join,
  LONE_POINT,
  NO_EVIDENCE,
  NUMBERS,
  POINT,
  type Rules,
  readingOf,
  rulesOf,
  SURE,
  waysOf,
} from './evidence';
import { type CsvColumn, type CsvFindings, type CsvPlan, readCsv } from './read';
import { joinedWarning, lastRowWarning, looksMeasured, ownNameWarning, spellingWarning, whyText } from './warnings';

export const csv: Format<CsvPlan, CsvFindings> = {
  givesText: true,
  *open(input, options, previous) {
    const file = new CsvFile(input, yield* detectDialect(input, options), options, previous);
    yield* file.sample(input);
    return file;
  },
  read: readCsv,
};

const ROWS_JUDGED = 11;

class CsvFile implements OpenedFile<CsvPlan, CsvFindings> {
  private readonly label: string;
  private readonly size: number | undefined;
  private readonly dialect: Dialect;
  private readonly skipsBadRows: boolean;
  private readonly rules: ReadonlyMap<string, Rules>;
  /**
   * By {@link keyOf}. The files of a table share it, so that the 13th of a month in one of them settles the order of
   * the dates in all.
   */
  private readonly evidence: Map<string, Evidence>;
  private readonly namesClash: boolean;
  private readonly fullyScanned = new Set<string>();
  private rows = Infinity;

  constructor(input: Input, dialect: Dialect, options: ReadOptions, previous: unknown) {
    const { delimiter } = dialect.layout;
    const forced = forcedTypes(options, dialect.names);
    const semicolons = delimiter === 59;
    this.label = input.label;
    this.size = input.size;
    this.dialect = dialect;
    this.skipsBadRows = options.onBadRow === 'skip';
    this.rules = new Map(dialect.names.map((name) => [name, rulesOf(options, forced.get(name), semicolons)]));
    this.evidence = previous instanceof CsvFile ? previous.evidence : new Map();
    this.namesClash = new Set(dialect.names.map(foldName)).size < dialect.names.length;
  }

  get schema(): OpenedFile['schema'] {
    const columns = this.columns().map((column) => describe(column, this.dialect.firstRows));
    return {
      columns,
      open: false,
      hasEveryColumn: columns.length === 0,
      rows: this.rows,
      details: this.dialect.details,
    };
  }

  /** An inference scan of the first rows. Bad rows are left for the scan to report. */
  *sample(input: Input): Task<void> {
    const { names, start } = this.dialect;
    const report: { findings?: CsvFindings; end?: number } = {};
    const to = Math.min(start + SAMPLE_BYTES, input.arrived);
    const scan = {
      input,
      report,
      from: start,
      to,
      plan: this.planOf(names),
      inferenceScan: true,
      bufferPool: new BufferPool(),
    };
    yield* drain(readCsv({ ...scan, start, columns: [], watch: [], dictionaryBytes: 0, *badRow() {} }), () => {});
    const { findings, end = start } = report;
    if (!findings) return;
    this.absorb([findings], findings.ended ? names : []);
    this.rows = findings.ended ? findings.rows : Math.ceil((findings.rows * (this.size ?? Infinity)) / end) || Infinity;
  }

  parts({ columns }: ScanRequest, count: number): Part<CsvPlan>[] {
    const plan = this.planOf(columns);
    return byteRanges(this.dialect.start, this.size, count).map((range, i) => ({ ...range, plan, guesses: i > 0 }));
  }

  learn({ columns }: ScanRequest, findings: readonly CsvFindings[]): void {
    this.absorb(
      findings,
      this.planOf(columns).columns.map(({ name }) => name),
    );
  }

  warnings({ columns }: ScanRequest, findings: readonly CsvFindings[]): string[] {
    const { label, dialect } = this;
    const warnings = this.planOf(columns).columns.flatMap((column) => {
      const all = findings.reduce((sum, found) => join(sum, found.evidence.get(column.name) ?? sum), column.evidence);
      return this.columnWarning(column, all) ?? [];
    });
    const [selfNamed] = findings.flatMap((found) => found.selfNamed);
    if (selfNamed !== undefined && dialect.guessedNames) warnings.push(ownNameWarning(label, selfNamed));
    const [joined] = findings.flatMap((found) => found.joined ?? []);
    if (joined) warnings.push(joinedWarning(joined));
    const labels = findings.some(({ ended }) => ended) ? findings.flatMap(({ lastLabels }) => lastLabels) : [];
    return dialect.warnings.concat(warnings, lastRowWarning(label, labels) ?? []);
  }

  private columnWarning({ name, place, rules }: CsvColumn, evidence: Evidence): string | undefined {
    const { type, unsettled } = readingOf(evidence, rules);
    const { ways, shows, witness } = evidence;
    if (evidence.currencies?.length === 2) return currencyWarning(this.label, name, evidence.currencies);
    if (type.kind === 'number' && shows & BIG && !rules.forced) return roundingWarning(this.label, name);
    if (type.kind === 'number' && ways === NUMBERS && shows & LONE_POINT && this.hasDecimalComma()) {
      const fault = `column ${quoted(name)} was read with a decimal point, though another has a decimal comma`;
      return `${this.label}: ${fault}. If its points set off thousands, set the decimal option (--decimal) to ",".`;
    }
    // Such text sorts and compares without an error, but not as its writer meant.
    const surprises = unsettled
      ? shows & SURE
      : type.kind === 'text' &&
        !rules.forced &&
        !isCode(witness?.text ?? '') &&
        looksMeasured(this.dialect.firstRows.slice(0, ROWS_JUDGED), place);
    return surprises ? `Column ${quoted(name)} was read as text. ${whyText(name, evidence, rules)}` : undefined;
  }

  private hasDecimalComma(): boolean {
    return this.columns().some(({ evidence }) => evidence.ways === COMMA);
  }

  private absorb(findings: readonly CsvFindings[], fullyScanned: readonly string[]): void {
    for (const [name, evidence] of findings.flatMap((found) => [...found.evidence])) {
      const key = this.keyOf(name);
      this.evidence.set(key, join(this.evidence.get(key) ?? NO_EVIDENCE, evidence));
    }
    for (const name of fullyScanned) this.fullyScanned.add(name);
  }

  /** Files with different delimiters may well write their numbers differently too. */
  private keyOf(name: string): string {
    return `${this.dialect.layout.delimiter}${this.namesClash ? `=${name}` : `~${foldName(name)}`}`;
  }

  private columns(): CsvColumn[] {
    return [...this.rules].map(([name, rules], place) => {
      const evidence = this.evidence.get(this.keyOf(name)) ?? NO_EVIDENCE;
      return { name, place, rules, evidence, certain: this.fullyScanned.has(name) };
    });
  }

  /** Which rows are skipped must not depend on which columns a query names. */
  private planOf(names: readonly string[]): CsvPlan {
    const { skipsBadRows } = this;
    const wanted = new Set(names);
    const columns = this.columns().filter(({ name, rules }) => wanted.has(name) || (skipsBadRows && rules.forced));
    // The last, as a repeated header may start with a byte-order mark.
    const lookout = columns.length === 0 && this.dialect.guessedNames ? this.columns().at(-1) : undefined;
    return { layout: this.dialect.layout, columns, skipsBadRows, lookout };
  }
}

function describe({ name, place, rules, evidence, certain }: CsvColumn, firstRows: Dialect['firstRows']): FileColumn {
  const { type, notation, unsettled } = readingOf(evidence, rules);
  const final = rules.forced ? waysOf(type) === 0 : type.kind === 'text' && !unsettled;
  const why = type.kind === 'text' && !rules.forced ? whyText(name, evidence, rules) : undefined;
  const ordered = waysOf(type) & ~evidence.ways && (notation === 'day first' || notation === 'month first');
  const fractions = type.kind === 'number' && (evidence.shows & (notation === ',' ? COMMA : POINT)) !== 0;
  const format = notation === ',' ? 'decimal comma' : ordered ? notation : undefined;
  const keyWarning =
    fractions && !rules.forced
      ? spellingWarning(
          name,
          firstRows.map((row) => row[place] ?? ''),
          notation === ',' ? ',' : '.',
        )
      : undefined;
  return { name, type, certain: certain || final, whyText: why, keyWarning, format, fractions };
}
