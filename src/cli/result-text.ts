import { counted, escapeControls } from '../data/errors';
import type { Statement } from '../parser/syntax';
import type { PlanNode } from '../planner/context';
import type { BinaryFormat } from '../writers/formats';
import { isBinary } from '../writers/formats';
import type { Result, Row, Style } from './formats/format';
import type { TextFormat } from './formats/index';
import { isDisplay, loadFormat } from './formats/index';
import { wrapped } from './messages';
import { standardOutput } from './output';
import type { Session } from './session';
import { PLAIN, paintFor, widthOf } from './terminal';

/** The most rows that are laid out for a pager, since all of them are held as text. */
const PAGED_ROWS = 100_000;

/** A statement's result, and what is known of it. */
export interface Answer extends Result {
  readonly kind: Statement['kind'];
  /** The plan, once the batches have been read. */
  root(): PlanNode | undefined;
  encoded(format: BinaryFormat, note: Style['note']): AsyncIterable<Uint8Array>;
}

/** An answer as the session's format and output want it, in pieces. */
export function resultText(session: Session, answer: Answer, note: Style['note']): AsyncIterable<string | Uint8Array> {
  if (isBinary(session.format)) return answer.encoded(session.format, note);
  const { digits, escapeFormulas, interactive, chosenFormat, pages } = session;
  const maxRows = pages ? Math.max(session.maxRows, PAGED_ROWS) : session.maxRows;
  const [width, paint] =
    session.output === standardOutput ? [widthOf(process.stdout), paintFor(process.stdout)] : [Infinity, PLAIN];
  const style = { width, maxRows, digits, paint, escapeFormulas, interactive, note };
  if (answer.kind === 'explain' && chosenFormat !== 'csv' && chosenFormat !== 'tsv') return planText(session, answer);
  if (answer.kind === 'describe' && isDisplay(session.format)) return description(answer, style);
  const scrolls = pages && session.format === 'table';
  return formatted(session, session.format, answer, scrolls ? { ...style, width: Infinity } : style);
}

async function* formatted(session: Session, name: TextFormat, result: Result, style: Style): AsyncIterable<string> {
  const format = await loadFormat(name);
  // The data formats keep control characters for the program that reads them. A terminal would obey them.
  const escapes = session.onTerminal && !isDisplay(session.format);
  for await (const piece of format(result, style)) yield escapes ? piece.replace(/[^\n\t]+/g, escapeControls) : piece;
}

/** A plan is text to be read and pasted, so it gets no frame. */
async function* planText({ format, onTerminal }: Session, answer: Answer): AsyncIterable<string> {
  const lines = (await rowsOf(answer)).map(([line]) => String(line));
  if (format === 'json' || format === 'jsonl') {
    yield `${JSON.stringify(answer.root(), null, format === 'json' ? 2 : 0)}\n`;
    return;
  }
  const width = onTerminal ? widthOf(process.stdout) : Infinity;
  const guides = (line: string): string =>
    `${(/^[│├└─ ]*/.exec(line)?.[0] ?? '').replace('├', '│').replace(/[└─]/g, ' ')}  `;
  yield lines.map((line) => `${format === 'markdown' ? '    ' : ''}${wrapped(line, width, guides(line))}\n`).join('');
}

/** Every column is listed, however many there are, and no detail is cut. */
async function* description(answer: Answer, { width, paint }: Style): AsyncIterable<string> {
  const rows = (await rowsOf(answer)).map((row) => row.map((cell) => escapeControls(String(cell ?? ''))));
  const ruler = await (await import('./formats/ruler')).Ruler.for(rows.map(([name]) => name));
  const nameWidth = Math.min(ruler.widest(rows.map(([name]) => name)), width - 12);
  // What was detected about the file comes at the end of the first row's detail.
  const parts = rows.map(([, , detail]) => detail.split(/(?:^|; )(?=file: )/));
  const lines = rows.map(([name, type], i) => {
    const detail = parts[i][0].startsWith('file: ') ? '' : parts[i][0];
    return `${ruler.fit(name, nameWidth)}  ${paint.cyan(type)}${paint.dim(detail && `  ${detail}`)}\n`;
  });
  const facts = [counted(rows.length, 'column'), ...parts.flat().filter((part) => part.startsWith('file: '))];
  yield `${lines.join('')}${paint.dim(wrapped(facts.join('; '), width))}\n`;
}

async function rowsOf({ batches }: Result): Promise<Row[]> {
  const all: (readonly Row[])[] = [];
  for await (const rows of batches) all.push(rows);
  return all.flat();
}
