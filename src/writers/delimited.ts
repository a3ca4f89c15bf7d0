import { quoted } from '../data/errors';
import { cellText } from './cells';
import { lines, type Row, type TextWriter } from './text';

const FORMULA = /^[=+\-@\t\r]/;
const PLAIN_NUMBER = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;

export const csv = delimited(',');
export const tsv = delimited('\t');

function delimited(separator: string): TextWriter {
  // Bare, empty text would be read back as NULL, and outer spaces would be trimmed.
  const needsQuotes = new RegExp(`["\\r\\n${separator}]|^\\s|\\s$|^$`);

  return (result, style) => {
    let noted = false;

    function defused(text: string): string {
      if (!style.escapeFormulas || !FORMULA.test(text) || PLAIN_NUMBER.test(text)) return text;
      if (!noted) {
        style.note(
          `A ' was put before text that a spreadsheet would run as a formula, such as ${quoted(text)}. ` +
            'Use --no-escape-formulas to write it as it is.',
        );
      }
      noted = true;
      return `'${text}`;
    }

    function field(cell: unknown): string {
      if (cell === null) return '';
      if (typeof cell === 'number') return String(cell);
      const text = typeof cell === 'string' ? defused(cell) : cellText(cell);
      return needsQuotes.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
    }

    const lineOf = (row: Row): string => `${row.map(field).join(separator)}\n`;
    return lines(result, lineOf(result.columns.map(({ name }) => name)), lineOf);
  };
}
