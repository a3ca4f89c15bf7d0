import { escapeControls } from '../data/errors';
import { isNumeric, typeNamed } from '../data/types/type';
import { cellText } from './cells';
import { lines, type Result } from './text';

/** An underscore between letters or digits starts no emphasis, so `unit_price` is left alone. */
const MARKUP = /[\\|`*[\]~]|(?<![\p{L}\p{N}])_|_(?![\p{L}\p{N}])/gu;

export function markdown(result: Result): AsyncIterable<string> {
  const names = lineOf(result.columns.map(({ name }) => escaped(name)));
  const rule = lineOf(result.columns.map(({ type }) => (isNumeric(typeNamed(type)) ? '---:' : '---')));
  return lines(result, names + rule, (row) =>
    lineOf(row.map((cell) => (cell === null ? '' : escaped(cellText(cell))))),
  );
}

function lineOf(cells: readonly string[]): string {
  return `| ${cells.join(' | ')} |\n`;
}

function escaped(text: string): string {
  const inert = text.replace(MARKUP, '\\$&').replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;');
  return escapeControls(inert.replace(/\r\n|\n|\r/g, '<br>'));
}
