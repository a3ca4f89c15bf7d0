import { escapeControls } from '../../data/errors';
import { excerptOf, footer, withGap } from './excerpt';
import type { Result, Style } from './format';
import { NULL_TEXT } from './readable';
import { Ruler } from './ruler';

const RULE_WIDTH = 40;

/** A block for each row and a line for each column. Long values wrap. */
export async function* vertical(result: Result, style: Style): AsyncIterable<string> {
  const excerpt = await excerptOf(result, style);
  const names = result.columns.map(({ name }) => escapeControls(name));
  const rows = excerpt.rows.map((_, row) => excerpt.texts.map((cells) => cells[row]));
  const ruler = await Ruler.for([...names, ...rows.flat()]);
  const nameWidth = Math.min(ruler.widest(names), Math.floor(style.width / 2));
  const { bold, dim } = style.paint;

  const field = (text: string, column: number): string =>
    ruler
      .wrap(text, style.width - nameWidth - 3)
      .map((piece, line) => {
        const name = ruler.fit(line === 0 ? names[column] : '', nameWidth);
        return `${bold(name)} ${dim('│')} ${text === NULL_TEXT ? dim(piece) : piece}\n`;
      })
      .join('');

  const blocks = rows.map((row, i) => {
    const number = excerpt.gap >= 0 && i >= excerpt.gap ? excerpt.total - rows.length + i + 1 : i + 1;
    return `${dim(`── row ${number} `.padEnd(Math.min(style.width, RULE_WIDTH), '─'))}\n${row.map(field).join('')}`;
  });
  const body =
    rows.length === 0 ? names.map((_, column) => field('', column)) : withGap(blocks, excerpt, `${dim('…')}\n`);
  yield body.join('') + footer(excerpt, style);
}
