import { quoted } from '../../data/errors';
import { bareAmount, plainNumber } from '../files/cell';
import { type Evidence, explainText, isCode, type Rules } from './evidence';
import { kindOfCell } from './header';

const TOTAL =
  /^((grand|sub) ?-?)?(totals?|totale?|totaal|sum|summe|gesamt(summe)?|итого|всего|合计|合計|总计|합계)( \S+| (for|of|all) .+)?:?$/i;
const FOOTNOTE = /^(sources?|notes?|quelle|generated|exported|printed)( on| at| by|:)|^(©|\* )/i;
const DOTTED_QUAD = /^\d+(\.\d+){3}$/;
const SHORT_DATE = /^(\d\d?\/\d\d?\/|\d\d\.\d\d\.|\d\d?-[a-z]{3}-)\d\d( |$)/i;
const JOINED = 'If files were joined with their headers, give them as a glob instead.';

/** Whether the first rows hold mostly numbers, amounts or dates at `place`, so that text there would surprise. */
export function looksMeasured(rows: readonly (readonly string[])[], place: number): boolean {
  const cells = rows.map((row) => row[place]?.trim() ?? '').filter(kindOfCell);
  const measures = cells.filter((cell) => SHORT_DATE.test(cell) || kindOfCell(bareAmount(cell)) !== 'text');
  return (
    measures.length > Math.max(1, cells.length / 2) && !cells.some((cell) => isCode(cell) || DOTTED_QUAD.test(cell))
  );
}

export function isTotal(label: string): boolean {
  return TOTAL.test(label);
}

/** Warns if the labels of a file's last two rows show a total or a footnote below the table. */
export function lastRowWarning(label: string, labels: readonly string[]): string | undefined {
  const [last = '', before = ''] = labels.toReversed();
  // Where every row is a total of something, the last is nothing special.
  const standsOut = before !== '' && (!isTotal(before) || /^sub/i.test(before) || /^grand/i.test(last));
  const kind = FOOTNOTE.test(last) ? 'note' : isTotal(last) && standsOut ? 'total' : undefined;
  if (!kind) return undefined;
  const hint = 'If it is one, leave it out with WHERE or remove it.';
  return `${label}: the last row, ${quoted(last)}, looks like a ${kind}, and was read as a row. ${hint}`;
}

/** Why a column is text: a value, its place and the fix. */
export function whyText(name: string, evidence: Evidence, rules: Rules): string {
  const { witness } = evidence;
  return witness?.text === name ? `It holds its own name (${witness.place}). ${JOINED}` : explainText(evidence, rules);
}

export function ownNameWarning(label: string, name: string): string {
  const hint = 'Otherwise say whether the first row holds names, with the header option (--header, --no-header).';
  return `${label}: column ${quoted(name)} holds its own name. ${JOINED} ${hint}`;
}

export function joinedWarning(place: string): string {
  const hint = 'If quotes are plain text in this file, set quote to false (--no-quote).';
  return `${place}: a pair of quotes joins lines that look like rows, and they were read as one. ${hint}`;
}

/** Versions such as 3.1 and 3.10 would be one group. */
export function spellingWarning(name: string, cells: readonly string[], decimal: '.' | ','): string | undefined {
  const spellings = new Map<number, string>();
  for (const cell of cells) {
    const value = Number(plainNumber(cell, decimal));
    const other = spellings.get(value) ?? cell;
    spellings.set(value, cell);
    if (other === cell || Number.isNaN(value)) continue;
    const fault = `Column ${quoted(name)} holds both ${quoted(other)} and ${quoted(cell)}, which are one number and so one key.`;
    return `${fault} To keep them apart, make it text with the types option (--types).`;
  }
  return undefined;
}
