import { BufferPool } from '../../data/buffer-pool';
import { quoted } from '../../data/errors';
import { drain, type Flow, type Task } from '../../data/flow';
import { foldName } from '../../data/names';
import type { Rules } from '../csv/evidence';
import { rulesOf } from '../csv/evidence';
import { currencyWarning, forcedTypes } from '../files/columns';
import { dateFormatsOf, readDate } from '../files/date-text';
import { DeclaredCells } from '../files/declared';
import type { FileOptions, ReadOptions } from '../files/file';
import { byteRanges, type FileColumn, type Format, type OpenedFile, type Part } from '../files/format';
import type { Input } from '../files/input';
import type { ScanRequest, Schema } from '../table';
import { BatchSink } from './batches';
import { needsCells } from './declared';
import { checkKeyCount, type Example, InferenceSink } from './inference-scan';
import { Kind, typeOfKinds } from './kinds';
import { describeLayout, findLayout, type Layout } from './layout';
import { type JsonPlan, type JsonScan, PartReader } from './read';

const SAMPLE_BYTES = 1 << 16;

/** The two differ only in that an object of JSON Lines is always a row, and never a wrapper. */
export const json = jsonFormat(true);
export const jsonLines = jsonFormat(false);

function jsonFormat(unwrap: boolean): Format<JsonPlan, Example[]> {
  return {
    givesText: true,
    *open(input, options) {
      const file = new JsonFile(input, yield* findLayout(input, unwrap), options, unwrap);
      yield* file.sample(input);
      return file;
    },
    *read(scan): Flow {
      if (!scan.inferenceScan) return yield* readBatches(scan);
      const sink = new InferenceSink(scan);
      yield* new PartReader(scan, sink).read();
      scan.report.findings = yield* sink.examples();
    },
  };
}

function* readBatches(scan: JsonScan): Flow {
  const sink = new BatchSink(scan);
  try {
    yield* new PartReader(scan, sink, scan.plan.nulls ? undefined : sink).read();
  } finally {
    scan.report.findings = sink.examples();
    sink.close();
  }
}

interface Evidence {
  kinds: number;
  /** The first value of each kind, in the order of the file. */
  readonly examples: Example[];
  /** Whether all its values have been seen. */
  complete: boolean;
}

class JsonFile implements OpenedFile<JsonPlan, Example[]> {
  schema: Omit<Schema, 'label'> = { columns: [], open: true, rows: Infinity, details: [] };
  private readonly label: string;
  private readonly unwraps: boolean;
  private readonly layout: Layout;
  private readonly size: number | undefined;
  private readonly options: ReadOptions;
  /** By folded name. */
  private readonly declared = new Map<string, { readonly cells: DeclaredCells; readonly rules: Rules }>();
  private readonly keys = new Map<string, Evidence>();

  constructor({ label, size }: Input, layout: Layout, options: FileOptions, unwraps: boolean) {
    this.unwraps = unwraps;
    this.label = label;
    this.layout = layout;
    this.size = size;
    this.options = options;
    for (const [name, type] of forcedTypes(options, [])) {
      const rules = rulesOf(options, type);
      this.declared.set(foldName(name), { rules, cells: new DeclaredCells(name, rules) });
    }
  }

  /** Samples the first rows. If they are all the rows, that settles the schema. */
  *sample(input: Input): Task<void> {
    const { from } = this.layout;
    let clean = true;
    const scan: JsonScan = {
      ...{ input, plan: this.plan(), from, to: Math.min(from + SAMPLE_BYTES, input.arrived), start: undefined },
      ...{
        columns: [],
        watch: 'all',
        inferenceScan: true,
        dictionaryBytes: 0,
        bufferPool: new BufferPool(),
        report: {},
      },
      // The scan that follows reports it.
      *badRow() {
        clean = false;
        yield;
      },
    };
    const sink = new InferenceSink(scan);
    yield* drain(new PartReader(scan, sink).read(), () => {});
    const { end = Infinity } = scan.report;
    const whole = end === Infinity && clean;
    const rows = end === Infinity ? sink.rows : Math.round((Math.max(1, sink.rows) * (this.size ?? Infinity)) / end);
    this.schema = {
      ...this.schema,
      rows,
      readsPaths: !this.options.nulls,
      hasEveryColumn: whole && rows === 0,
      details: [describeLayout(this.layout)],
    };
    this.note(yield* sink.examples(), whole, whole);
  }

  parts(_: ScanRequest, count: number): Part<JsonPlan>[] {
    const plan = this.plan();
    const guesses = this.layout.form !== 'lines';
    return byteRanges(this.layout.from, this.size, count).map((range, i) => ({
      ...range,
      plan,
      guesses: guesses && i > 0,
    }));
  }

  learn({ columns, watch }: ScanRequest, findings: readonly Example[][]): void {
    for (const name of columns) {
      const evidence = this.keys.get(name);
      if (evidence) evidence.complete = true;
    }
    this.note(findings.flat(), true, watch === 'all');
  }

  warnings({ columns }: ScanRequest, findings: readonly Example[][]): string[] {
    this.observe(findings.flat());
    const warnings = columns.flatMap((name) => {
      const { currencies = [] } = this.declared.get(foldName(name))?.cells.evidence ?? {};
      if (currencies.length === 2) return currencyWarning(this.label, name, currencies);
      const { kinds = 0, examples = [] } = this.keys.get(name) ?? {};
      const big = examples.find(({ kind }) => kind === Kind.big);
      if (!big || typeOfKinds(kinds).type.kind !== 'number') return [];
      const loss = `${quoted(name)} has fractions too, so integers past 2^53 such as ${big.text} are rounded`;
      return `${big.place}: the column ${loss}. To keep every digit, read it as text with the types option (--types).`;
    });
    // So pandas writes a table by default, and many services wrap theirs twice.
    const { rows, columns: all } = this.schema;
    if (this.unwraps && rows === 1 && this.layout.form !== 'array' && all.some(({ type }) => type.kind === 'json')) {
      const hint = 'If it holds a table, save that as an array of objects, one for each row.';
      warnings.push(`${this.label} is one object, and was read as one row. ${hint}`);
    }
    return warnings;
  }

  private plan(): JsonPlan {
    const kinds = new Map(Array.from(this.keys, ([key, evidence]) => [key, evidence.kinds]));
    const { nulls, dateFormat, zone } = rulesOf(this.options, undefined);
    const complete = new Set(Array.from(this.keys, ([key, evidence]) => evidence.complete && foldName(key)));
    const declared = new Map(
      Array.from(this.declared, ([key, { rules, cells }]) => [
        key,
        { rules, evidence: cells.evidence, complete: complete.has(key) },
      ]),
    );
    return { layout: this.layout, kinds, nulls, dateFormat, zone, declared };
  }

  private observe(examples: readonly Example[]): void {
    for (const { key, kind, text, place } of examples)
      if (kind === 0) this.declared.get(foldName(key))?.cells.observe(text, () => place);
  }

  private column(name: string, evidence: Evidence): FileColumn {
    const { rules: { forced } = {}, cells } = this.declared.get(foldName(name)) ?? {};
    if (!forced || !needsCells(forced, evidence.kinds)) return columnOf(name, evidence);
    return { name, type: forced, certain: evidence.complete || !cells?.needsEvidence, format: cells?.format };
  }

  private note(examples: readonly Example[], complete: boolean, closed: boolean): void {
    this.observe(examples);
    for (const example of examples) {
      if (example.kind === 0) continue;
      const evidence = this.keys.get(example.key) ?? { kinds: 0, examples: [], complete };
      this.keys.set(example.key, evidence);
      if ((evidence.kinds & example.kind) === 0) evidence.examples.push(example);
      evidence.kinds |= example.kind;
    }
    // Each part of the file may have stayed below the limit by itself.
    checkKeyCount(this.keys.size, this.label);
    const columns = Array.from(this.keys, ([name, evidence]) => this.column(name, evidence));
    this.schema = { ...this.schema, columns, open: this.schema.open && !closed };
  }
}

function columnOf(name: string, { kinds, examples, complete }: Evidence): FileColumn {
  const { type } = typeOfKinds(kinds);
  if (type.kind !== 'text') return { name, type, certain: complete, fractions: (kinds & Kind.float) !== 0 };
  return { name, type, certain: true, whyText: whyText(examples.filter(({ kind }) => kind !== Kind.null)) };
}

function whyText(examples: readonly Example[]): string {
  const ofKind = (wanted: number): Example | undefined => examples.find(({ kind }) => kind === wanted);
  const text = ofKind(Kind.text);
  if (text) {
    const formats = dateFormatsOf(text.text);
    const isDate = readDate(text.text, 'day first') ?? readDate(text.text, 'month first');
    const dates = formats
      ? `give their pattern in the dateFormat option (--date-format): ${formats}`
      : 'make the column a date with the types option (--types), or give their pattern in dateFormat (--date-format)';
    const hint =
      formats || isDate
        ? `To read such dates, ${dates}.`
        : 'If that means no value, list it in the nulls option (--nulls), or use TRY_CAST.';
    return `It has ${quoted(text.text)} at ${text.place}. ${hint}`;
  }
  const numeral = ofKind(Kind.numeral);
  if (numeral) {
    const hint = 'Give it a type with the types option (--types), or use CAST.';
    return `It has ${quoted(numeral.text)}, in quotes, at ${numeral.place}. ${hint}`;
  }
  const [first, last] = [examples[0], examples[examples.length - 1]];
  const both = `${quoted(first.text)} at ${first.place} and ${quoted(last.text)} at ${last.place}`;
  return `It mixes types: it has ${both}. Use TRY_CAST to take the values of one type.`;
}
