import type { Batch } from '../../data/batch';
import type { Flow, Task } from '../../data/flow';
import { decodeText } from '../../data/utf8';
import { Misfit } from '../files/declared';
import type { PartScan } from '../files/format';
import { MAX_RECORD_BYTES } from '../files/window';
import type { DeclaredKey } from './declared';
import { checkEnding, type Layout } from './layout';
import { stringBetween } from './parse';
import { brokenRowEnd, guessRow, nextRow } from './resume';
import { CELL, RowScanner } from './row';
import { SameShapeRows, type Wants } from './same-shape-rows';
import { Byte, Fault, type Scanner, Token, TooDeep } from './scanner';
import { isLineEnd, JsonText } from './text';

export interface JsonPlan {
  readonly layout: Layout;
  /** For each key that is known, the kinds of value that it is known to have. */
  readonly kinds: ReadonlyMap<string, number>;
  readonly nulls: readonly string[] | undefined;
  readonly dateFormat: string | undefined;
  readonly zone: string | undefined;
  /** By folded name, the keys that the `types` option names. */
  readonly declared: ReadonlyMap<string, DeclaredKey>;
}

export type JsonScan = PartScan<JsonPlan>;

/** Takes the wanted values of each sound row. */
export interface Sink {
  /** The number by which values of this key are to be handed over, or `UNWANTED`. */
  slotOf(key: string): number;
  /** `offset` is where in the file the scanner's bytes start. */
  put(slot: number, scanner: Scanner, start: number, end: number, token: Token, offset: number): void;
  /** Returns whether there is room for another row. */
  endRow(): boolean;
  /** Called before the scanner's bytes change. */
  flush(scanner: Scanner): Batch | undefined;
}

/** A sink that can take a run of rows at once. */
type BulkSink = Wants & { readonly capacity: number; putAll(rows: SameShapeRows): void };

/** Reads the rows that start in one part of a file. It reports an infinite `end` if no row comes after them. */
export class PartReader {
  private readonly scan: JsonScan;
  private readonly sink: Sink;
  private readonly bulk: BulkSink | undefined;
  private readonly row: RowScanner;
  private readonly text: JsonText;
  private readonly lines: boolean;
  private readonly inArray: boolean;
  private state: 'reading' | 'at the next part' | 'at the bracket' | 'at the end' = 'reading';
  /** A line belongs to the part in which it starts, with all the objects on it. */
  private midLine = false;

  constructor(scan: JsonScan, sink: Sink, bulk?: BulkSink) {
    const { form, from } = scan.plan.layout;
    this.scan = scan;
    this.sink = sink;
    this.bulk = bulk;
    this.row = new RowScanner((key) => sink.slotOf(key));
    this.lines = form === 'lines';
    this.inArray = form === 'array';
    const start = scan.start ?? (this.lines && scan.from > from ? scan.from - 1 : scan.from);
    this.text = new JsonText(scan.input, Math.min(start, Number.MAX_SAFE_INTEGER), !this.lines);
  }

  *read(): Flow {
    const { scan, sink, text } = this;
    const found = yield* this.findStart();
    scan.report.start = scan.report.end = found ? text.position : (scan.start ?? Infinity);
    if (!found) return;
    while (this.state === 'reading') {
      let fault: Fault | undefined;
      try {
        fault = this.readSameShape() ? undefined : this.readRows();
      } catch (error) {
        if (!(error instanceof Misfit)) throw error;
        yield* scan.input.fail(
          text.window.offset + error.offset,
          `${error.message}. Mend it, or change the types option (--types).`,
        );
      }
      yield sink.flush(text.scanner);
      if (!fault) continue;
      if (!text.wantsMore(fault)) yield* this.skipBadRow(fault);
      // More may be long in coming, and would belong to the next part.
      else if (this.lines && !this.midLine && text.position >= scan.to) this.stop('at the next part');
      else yield* text.advance();
    }
    if (this.state === 'at the bracket') yield* checkEnding(text, scan.input, scan.plan.layout);
    scan.report.end = this.state === 'at the next part' ? text.position : Infinity;
  }

  /** Moves to the first row of the part, and returns whether there is one. */
  private *findStart(): Task<boolean> {
    const { text } = this;
    const { start, from, to, plan } = this.scan;
    if (start !== undefined) return start < to;
    if (from === plan.layout.from) return true;
    if (!this.lines) return yield* guessRow(text, this.inArray, to);
    if ((yield* text.seek((byte) => byte === Byte.lineFeed, to - 1)) === undefined) return false;
    text.at++;
    return true;
  }

  private readSameShape(): boolean {
    const { text, bulk } = this;
    if (!bulk || this.midLine) return false;
    const { scanner } = text;
    const rows = SameShapeRows.take(text, this.scan.to, bulk, (rowEnd) => {
      if (!this.lines) return nextRow(scanner, rowEnd, this.inArray);
      const end = scanner.space(rowEnd);
      if (scanner.bytes[end] !== Byte.lineFeed) throw new Fault(end, 'the end of the line');
      return end + 1;
    });
    if (rows) bulk.putAll(rows);
    return rows !== undefined;
  }

  /** Goes on until the sink is full, the part ends, or there is a fault, as there is at the end of each window. */
  private readRows(): Fault | undefined {
    try {
      while (this.lines ? this.readLine() : this.readItem());
      return undefined;
    } catch (fault) {
      if (fault instanceof Fault) return fault;
      throw fault;
    }
  }

  private stop(state: PartReader['state']): false {
    this.state = state;
    return false;
  }

  private readLine(): boolean {
    const { text } = this;
    const { scanner } = text;
    const start = scanner.space(text.at);
    if (text.isEnd(start)) return this.stop('at the end');
    if (!this.midLine && text.position >= this.scan.to) return this.stop('at the next part');
    const blank = scanner.bytes[start] === Byte.lineFeed;
    const end = blank ? start : this.row.scan(scanner, start);
    const next = scanner.space(end);
    const midLine = scanner.bytes[next] !== Byte.lineFeed;
    if (midLine && !text.isEnd(next) && scanner.bytes[next] !== Byte.openObject && scanner.bytes[end] !== Byte.return) {
      throw new Fault(next, 'the end of the line');
    }
    this.midLine = midLine;
    text.at = midLine ? next : next + 1;
    return blank || this.handOver();
  }

  private readItem(): boolean {
    const { text, inArray } = this;
    const { scanner, at } = text;
    if (text.isEnd(at)) {
      if (inArray) throw new Fault(at, 'a row or "]"');
      return this.stop('at the end');
    }
    if (inArray && scanner.bytes[at] === Byte.closeArray) return this.stop('at the bracket');
    if (text.position >= this.scan.to) return this.stop('at the next part');
    text.at = this.following(this.row.scan(scanner, at));
    return this.handOver();
  }

  private following(rowEnd: number): number {
    const next = nextRow(this.text.scanner, rowEnd, this.inArray);
    // The white space may go on in the next window.
    this.text.isEnd(next);
    return next;
  }

  private handOver(): boolean {
    const { cells, filled } = this.row;
    const { scanner, window } = this.text;
    const { nulls } = this.scan.plan;
    for (let i = 0; i < filled; i += CELL) {
      const start = cells[i + 1];
      const end = cells[i + 2];
      const token = nulls?.includes(spelling(scanner.bytes, start, end)) ? Token.null : cells[i + 3];
      this.sink.put(cells[i], scanner, start, end, token, window.offset);
    }
    return this.sink.endRow();
  }

  private *skipBadRow(fault: Fault): Task<void> {
    const { text, scan } = this;
    const problem = text.explain(fault);
    if (fault instanceof TooDeep) yield* text.fail(problem, fault);
    if (this.lines) {
      text.at = text.scanner.space(text.at);
      yield* scan.badRow(text.position, problem.clause);
      yield* text.seek(isLineEnd);
      this.midLine = true;
      return;
    }
    // With no line end to go by, a row can be skipped only if its own end is clear.
    const next = yield* text.attempt((_, at) => this.following(brokenRowEnd(text, at)), MAX_RECORD_BYTES);
    if (next instanceof Fault) return yield* text.fail(problem, fault);
    yield* scan.badRow(problem.offset, problem.clause);
    text.at = next;
  }
}

function spelling(bytes: Uint8Array, start: number, end: number): string {
  return bytes[start] === Byte.quote ? stringBetween(bytes, start, end) : decodeText(bytes, start, end);
}
