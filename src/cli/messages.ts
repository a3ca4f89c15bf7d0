import { escapeControls, messageOf } from '../data/errors';
import { paintFor, widthOf } from './terminal';

/** The command was put wrongly, as opposed to a query that failed. */
export class UsageError extends Error {}

export function showError(error: unknown): void {
  show('error', 'red', messageOf(error));
}

export function showWarning(message: string): void {
  show('warning', 'yellow', message);
}

export function showNote(message: string): void {
  show('note', 'cyan', message);
}

/** A line about a result, such as its time. */
export function showAside(text: string): void {
  process.stderr.write(`${paintFor(process.stderr).dim(forTerminal(text))}\n`);
}

function show(label: string, colour: 'red' | 'yellow' | 'cyan', message: string): void {
  const text = forTerminal(`${label}: ${message}`).slice(label.length + 1);
  process.stderr.write(`${paintFor(process.stderr)[colour](`${label}:`)}${text}\n`);
}

function forTerminal(text: string): string {
  const width = process.stderr.isTTY ? widthOf(process.stderr) : Infinity;
  const lines = text.split('\n').map(escapeControls);
  const caret = lines.findLastIndex((line) => /^ +\^+$/.test(line));
  if (caret < 1) return lines.map((line) => wrapped(line, width)).join('\n');
  const prose = lines.slice(0, caret - 1).map((line) => wrapped(line, width));
  return [...prose, ...aroundCaret(lines[caret - 1], lines[caret], width), ...lines.slice(caret + 1)].join('\n');
}

/** Cuts a line of SQL to the terminal's width, since its caret would point at nothing if the line wrapped. */
function aroundCaret(sql: string, carets: string, width: number): string[] {
  if (sql.length <= width || !/^[ -~]*$/.test(sql)) return [sql, carets];
  const skipped = Math.min(sql.length - width, carets.indexOf('^') - Math.floor(width / 2));
  const [text, marks] = skipped > 0 ? [`  ...${sql.slice(skipped + 5)}`, carets.slice(skipped)] : [sql, carets];
  return [text.length > width ? `${text.slice(0, width - 3)}...` : text, marks.slice(0, width)];
}

/** Breaks a line between words. Later lines start with `indent`. */
export function wrapped(line: string, width: number, indent = ''): string {
  const lines: string[] = [];
  let rest = line;
  while (rest.length > width) {
    const space = rest.lastIndexOf(' ', width);
    if (space <= indent.length) break;
    lines.push(rest.slice(0, space).trimEnd());
    rest = indent + rest.slice(space + 1).trimStart();
  }
  return [...lines, rest].join('\n');
}
