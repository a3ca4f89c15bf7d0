import { barX, lineY, plot, ruleX, ruleY, text } from '@observablehq/plot';
import { alongOf, axesOf, isTime, timeOf } from '../../src/cli/formats/axes';
import { cellWriter } from '../../src/cli/formats/readable';
import { counted } from '../../src/data/errors';
import { html } from './dom';
import type { Answer } from './messages';

const MOST_BARS = 40;
const MOST_LINES = 10;
const MOST_POINTS = 20_000;
const CHARACTER_WIDTH = 7;
const STYLE = { fontSize: '12px' };

interface Datum {
  readonly label: string;
  readonly value: number;
  readonly figure: string;
}

/** Lines if the result runs along a time, and otherwise bars. */
export function chart({ columns, rows, total }: Answer, width: number): HTMLElement {
  const axes = axesOf(columns, rows);
  const along = alongOf(columns, rows, axes);
  const time = along !== undefined && rows.length > 1 && isTime(columns, rows, along) ? along : undefined;
  const shown = rows.slice(0, time === undefined ? MOST_BARS : MOST_POINTS);
  const writers = columns.map(
    (column, i) =>
      cellWriter(
        column,
        shown.map((row) => row[i]),
        'auto',
      ).write,
  );
  const keys = axes.keys.filter((key) => key !== time);
  const data = shown.map((row) => ({
    label: keys.map((key) => writers[key](row[key])).join(', '),
    value: Number(row[axes.measure] ?? Number.NaN),
    figure: writers[axes.measure](row[axes.measure]),
    at: new Date(time === undefined ? Number.NaN : timeOf(row[time])),
  }));
  const labels = [...new Set(data.map(({ label }) => label))];
  const { name } = columns[axes.measure];
  const figure = time === undefined ? bars(data, name, width) : lines(data, labels.slice(0, MOST_LINES), name, width);

  const notes =
    shown.length < total ? [`The first ${shown.length.toLocaleString('en')} of ${counted(total, 'row')}.`] : [];
  if (time !== undefined && labels.length > MOST_LINES)
    notes.push(`The first ${MOST_LINES} of ${counted(labels.length, 'line')}.`);
  return html('div', { class: 'chart' }, figure, html('p', { class: 'hint' }, notes.join(' ')));
}

function lines(
  data: readonly (Datum & { at: Date })[],
  labels: readonly string[],
  name: string,
  width: number,
): Element {
  const drawn = data.filter(({ label, at }) => labels.includes(label) && !Number.isNaN(at.getTime()));
  const stroke = labels.length > 1 ? 'label' : 'var(--accent)';
  return plot({
    width,
    height: 320,
    marginLeft: 60,
    marginBottom: 40,
    style: STYLE,
    x: { label: null },
    y: { label: name, grid: true, nice: true },
    ...(labels.length > 1 && { color: { legend: true, domain: labels } }),
    marks: [
      ruleY([0]),
      lineY(drawn, {
        x: 'at',
        y: 'value',
        sort: 'at',
        stroke,
        strokeWidth: 2,
        tip: true,
        marker: drawn.length <= 100 && 'dot',
      }),
    ],
  });
}

function bars(data: readonly Datum[], name: string, width: number): Element {
  const widthOf = (texts: readonly string[]): number =>
    16 + CHARACTER_WIDTH * Math.max(0, ...texts.map(({ length }) => length));
  const marginLeft = Math.min(width / 3, widthOf(data.map(({ label }) => label)));
  // A bar is placed by its row, since two rows may have the same label.
  const y = (_: Datum, row: number): number => row;
  return plot({
    width,
    height: 50 + 26 * data.length,
    marginLeft,
    marginRight: widthOf(data.map(({ figure }) => figure)),
    marginTop: 4,
    marginBottom: 40,
    style: STYLE,
    x: { label: name, grid: true, ticks: 5 },
    y: {
      label: null,
      tickSize: 0,
      tickFormat: (row: number) => shortened(data[row].label, marginLeft / CHARACTER_WIDTH - 1),
    },
    marks: [
      barX(data, { x: 'value', y, fill: 'var(--accent)', title: 'label' }),
      text(data, { x: ({ value }: Datum) => (value > 0 ? value : 0), y, text: 'figure', textAnchor: 'start', dx: 5 }),
      ruleX([0]),
    ],
  });
}

function shortened(label: string, length: number): string {
  return label.length > length ? `${label.slice(0, length - 1)}…` : label;
}
