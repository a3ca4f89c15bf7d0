import { cellWriter, isNumberColumn } from '../../src/cli/formats/readable';
import { html } from './dom';
import type { Answer } from './messages';

const ROW_HEIGHT = 28;
/** More than the grid's height shows, so that scrolling meets no blank. */
const DRAWN_ROWS = 48;
const MEASURED_ROWS = 500;
const MOST_CHARACTERS = 48;
const PADDING = 4;

/** A table that scrolls through any number of rows, by drawing only those near the view. */
export function grid({ columns, rows }: Answer): HTMLElement {
  const writers = columns.map(
    (column, i) =>
      cellWriter(
        column,
        rows.map((row) => row[i]),
        'auto',
      ).write,
  );
  const exact = columns.map((column) => cellWriter(column, [], 'all').write);
  const stride = Math.ceil(rows.length / MEASURED_ROWS);
  const measured = rows.filter((_, i) => i % stride === 0 || i === rows.length - 1);
  const widths = columns.map(({ name, type }, i) =>
    Math.min(MOST_CHARACTERS, Math.max(name.length, type.length, ...measured.map((row) => writers[i](row[i]).length))),
  );
  const all = [String(rows.length).length, ...widths].map((width) => width + PADDING);
  const classes = columns.map((column) => (isNumberColumn(column) ? 'number' : ''));

  const headings = columns.map(({ name, type }, i) =>
    html('th', { scope: 'col', class: classes[i], title: name }, name, html('small', {}, type)),
  );
  const body = html('tbody');
  const table = html(
    'table',
    { 'aria-rowcount': rows.length + 1, style: `width: ${all.reduce((a, b) => a + b)}ch` },
    html('colgroup', {}, ...all.map((width) => html('col', { style: `width: ${width}ch` }))),
    html('thead', {}, html('tr', { 'aria-rowindex': 1 }, html('th', { 'aria-label': 'Row' }), ...headings)),
    body,
  );
  const scroller = html('div', { class: 'grid', tabindex: 0, role: 'region', 'aria-label': 'Rows' }, table);

  const rowAt = (index: number): HTMLElement => {
    const cells = rows[index].map((cell, i) =>
      html('td', { class: `${classes[i]} ${cell === null ? 'faint' : ''}`, title: exact[i](cell) }, writers[i](cell)),
    );
    const number = html('td', { class: 'number faint' }, String(index + 1));
    return html('tr', { 'aria-rowindex': index + 2, style: `height: ${ROW_HEIGHT}px` }, number, ...cells);
  };
  const space = (count: number): HTMLElement =>
    html('tr', { 'aria-hidden': 'true', style: `height: ${count * ROW_HEIGHT}px` });
  const draw = (): void => {
    const first = Math.max(0, Math.floor(scroller.scrollTop / ROW_HEIGHT) - DRAWN_ROWS / 3);
    const length = Math.min(DRAWN_ROWS, rows.length - first);
    body.replaceChildren(
      space(first),
      ...Array.from({ length }, (_, i) => rowAt(first + i)),
      space(rows.length - first - length),
    );
  };
  scroller.addEventListener('scroll', draw);
  draw();
  return scroller;
}
