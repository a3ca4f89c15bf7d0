import { escapeControls } from '../../data/errors';
import { axesOf } from './axes';
import { excerptOf, footer, withGap } from './excerpt';
import type { Result, Style } from './format';
import { alignedOnPoint } from './readable';
import { Ruler } from './ruler';

const MAX_BAR_WIDTH = 80;
const EIGHTHS = ['', '▏', '▎', '▍', '▌', '▋', '▊', '▉'];

/** A horizontal bar for each row. */
export async function* bar(result: Result, style: Style): AsyncIterable<string> {
  const excerpt = await excerptOf(result, style);
  const { measure, keys } = axesOf(result.columns, excerpt.rows);
  const names = result.columns.map(({ name }) => escapeControls(name));
  const heading = keys.map((key) => names[key]).join(', ');
  const labels = excerpt.rows.map((_, row) => keys.map((key) => excerpt.texts[key][row]).join(', '));
  const figures = alignedOnPoint(excerpt.texts[measure]);
  const ruler = await Ruler.for([...names, ...labels]);

  const figureWidth = ruler.widest(figures);
  const room = Math.max(8, style.width - figureWidth - 5);
  const labelWidth = Math.min(ruler.widest([heading, ...labels]), Math.ceil(room / 2));
  const values = excerpt.rows.map((row) => Number(row[measure]));
  const bars = barsOf(values, Math.min(MAX_BAR_WIDTH, room - labelWidth), style);
  const body = bars.map(
    (drawn, i) => `${ruler.fit(labels[i], labelWidth)}  ${ruler.fit(figures[i], figureWidth, 'right')}  ${drawn}\n`,
  );

  const titleWidth = Math.max(figureWidth, Math.min(ruler.widthOf(names[measure]), style.width - labelWidth - 2));
  const title = `${ruler.fit(heading, labelWidth)}  ${ruler.fit(names[measure], titleWidth, 'right')}`;
  const { bold, dim } = style.paint;
  const facts = footer({ ...excerpt, rounded: [excerpt.rounded[measure]] }, style);
  yield [`${bold(title)}\n`, ...withGap(body, excerpt, `${dim('…')}\n`), facts].join('');
}

/** Bars on one scale, from an axis at zero. What is not finite gets no bar. */
function barsOf(values: readonly number[], width: number, { paint }: Style): string[] {
  const largest = values.reduce((most, value) => (Number.isFinite(value) ? Math.max(most, Math.abs(value)) : most), 0);
  const shares = values.map((value) => (Number.isFinite(value) && value !== 0 ? value / largest : 0));
  const below = shares.reduce((most, share) => Math.max(most, -share), 0);
  const above = shares.reduce((most, share) => Math.max(most, share), 0);
  // Each side of the axis may round up by a cell.
  const scale = (width - 1) / (below + above || 1);
  const axis = Math.ceil(below * scale);
  return shares.map((share) => {
    const left = share < 0 ? leftward(-share * scale) : '';
    const right = share > 0 ? rightward(share * scale) : '';
    return `${' '.repeat(axis - left.length)}${paint.red(left)}${paint.dim('│')}${paint.cyan(right)}`;
  });
}

function rightward(cells: number): string {
  const eighths = Math.max(1, Math.round(cells * 8));
  return '█'.repeat(eighths >> 3) + EIGHTHS[eighths & 7];
}

/** Fonts have only a half block that hugs the right side of its cell. */
function leftward(cells: number): string {
  const halves = Math.max(1, Math.round(cells * 2));
  return (halves & 1 ? '▐' : '') + '█'.repeat(halves >> 1);
}
