import { BykeyError, counted, escapeControls } from '../../data/errors';
import { wrapped } from '../messages';
import { alongOf, axesOf, isTime, timeOf } from './axes';
import { BrailleCanvas, type Point } from './braille';
import { type Excerpt, excerptOf } from './excerpt';
import type { Result, Style } from './format';
import { cellWriter, isNumberColumn } from './readable';
import { Ruler } from './ruler';

const MOST_ROWS = 100_000;
const MOST_WIDTH = 120;
const LEAST_WIDTH = 10;
const HEIGHT = 12;

/** Each line has a mark as well as a colour, so that it can be told from the others without colour. */
const PENS = [
  { colour: 'cyan', mark: '●' },
  { colour: 'yellow', mark: '▲' },
  { colour: 'magenta', mark: '■' },
  { colour: 'green', mark: '◆' },
  { colour: 'red', mark: '×' },
  { colour: 'blue', mark: '○' },
] as const;

interface Sample {
  readonly x: number;
  /** Not finite where the line has a gap. */
  readonly y: number;
  readonly label: string;
}

/** A chart of the measure along a time or another key, with a line for each value of the other keys. */
export async function* line(result: Result, style: Style): AsyncIterable<string> {
  const excerpt = await excerptOf(result, { ...style, maxRows: MOST_ROWS });
  if (excerpt.gap >= 0) {
    const advice = "Group it more coarsely, as DATE_TRUNC('day', …) does.";
    throw new BykeyError('limit', `A line chart takes at most ${counted(MOST_ROWS, 'row')}. ${advice}`);
  }
  const { title, lines } = seriesOf(result, excerpt);
  const { paint } = style;
  const drawn = largest(lines, PENS.length);
  const samples = drawn.flatMap(([, own]) => own).sort((a, b) => a.x - b.x);
  const facts = [counted(excerpt.total, 'row')];
  if (drawn.length < lines.length) facts.push(`the ${drawn.length} largest of ${counted(lines.length, 'line')}`);
  const unplaced = lines.reduce((rest, [, own]) => rest - own.length, excerpt.total);
  if (unplaced > 0) facts.push(`${counted(unplaced, 'row')} with a NULL key left out`);
  const footer = paint.dim(wrapped(facts.join('; '), style.width));
  const values = samples.map(({ y }) => y).filter(Number.isFinite);
  if (values.length === 0) return yield `${footer}\n`;

  const ruler = await Ruler.for([title, ...drawn.map(([name]) => name), ...samples.map(({ label }) => label)]);
  const ticks = ticksFor(values);
  const figures = ticks.map(cellWriter({ name: '', type: 'number', role: 'measure' }, ticks, 'auto').write);
  const margin = ruler.widest(figures);
  const width = Math.max(LEAST_WIDTH, Math.min(MOST_WIDTH, style.width) - margin - 3);
  const rowsPerTick = Math.round(HEIGHT / (ticks.length - 1));
  const canvas = new BrailleCanvas(width, rowsPerTick * (ticks.length - 1) + 1);
  const [first, last] = [samples[0].x, samples[samples.length - 1].x];
  const pointOf = ({ x, y }: Sample): Point => [share(x, first, last), share(y, ticks[0], ticks[ticks.length - 1])];

  for (const [i, [, own]] of drawn.entries()) {
    for (const [j, sample] of own.entries()) {
      const previous = Number.isFinite(own[j - 1]?.y) ? own[j - 1] : sample;
      if (Number.isFinite(sample.y)) canvas.line(pointOf(previous), pointOf(sample), paint[PENS[i].colour]);
    }
  }
  for (const [i, [, own]] of drawn.entries()) {
    const spacing = Math.ceil((own.length * 4) / width);
    const marked = own.filter(
      ({ y }, j) => Number.isFinite(y) && (spacing === 1 || (drawn.length > 1 && j % (2 * spacing) === 0)),
    );
    for (const sample of marked) canvas.mark(pointOf(sample), PENS[i].mark, paint[PENS[i].colour]);
  }

  const body = canvas.rows().map((row, i) => {
    const figure = i % rowsPerTick === 0 ? figures[ticks.length - 1 - i / rowsPerTick] : '';
    return `${figure.padStart(margin)} ${paint.dim(figure ? '┤' : '│')}${row}`;
  });
  const places = samples.map((sample) => ({
    label: sample.label,
    column: canvas.cellAt(pointOf({ ...sample, y: ticks[0] }))[1],
  }));
  const [rule, labels] = bottomAxis(places, width, ruler);
  const indent = ' '.repeat(margin + 1);
  const legend =
    drawn.length > 1
      ? legendOf(
          drawn.map(([name]) => name),
          style,
          ruler,
        )
      : [];
  const heading = paint.bold(ruler.fit(title, Math.min(style.width, ruler.widthOf(title))));
  yield `${[heading, ...body, indent + paint.dim(`└${rule}`), `${indent} ${labels}`, ...legend, footer].join('\n')}\n`;
}

type Series = readonly [name: string, samples: readonly Sample[]];

function seriesOf({ columns }: Result, { rows, texts }: Excerpt): { title: string; lines: Series[] } {
  const axes = axesOf(columns, rows);
  const along = alongOf(columns, rows, axes);
  if (along === undefined) {
    throw new BykeyError('type', 'A line chart needs a key to run along. Group by a date or a number, and select it.');
  }
  // Other keys stand at even steps, in the order of the result.
  const steps = new Map([...new Set(texts[along])].map((text, step) => [text, step]));
  const scale = isTime(columns, rows, along) ? timeOf : isNumberColumn(columns[along]) ? Number : undefined;
  const others = axes.keys.filter((key) => key !== along);
  const lines = new Map<string, Sample[]>();
  for (const [i, row] of rows.entries()) {
    const label = texts[along][i];
    const x = scale ? scale(row[along] ?? Number.NaN) : (steps.get(label) ?? 0);
    if (!Number.isFinite(x)) continue;
    const name = others.map((key) => texts[key][i]).join(', ');
    if (!lines.has(name)) lines.set(name, []);
    lines.get(name)?.push({ x, y: Number(row[axes.measure] ?? Number.NaN), label });
  }
  const title = `${columns[axes.measure].name} by ${[along, ...others].map((key) => columns[key].name).join(' and ')}`;
  return {
    title: escapeControls(title),
    lines: [...lines].map(([name, own]) => [name, own.sort((a, b) => a.x - b.x)]),
  };
}

function largest(lines: readonly Series[], count: number): readonly Series[] {
  if (lines.length <= count) return lines;
  const sizes = new Map(lines.map(([name, own]) => [name, own.reduce((sum, { y }) => sum + (Math.abs(y) || 0), 0)]));
  return lines.toSorted(([a], [b]) => Number(sizes.get(b)) - Number(sizes.get(a))).slice(0, count);
}

/** Where `value` lies from `low` to `high`. Halves are subtracted, since the whole range might overflow. */
function share(value: number, low: number, high: number): number {
  return high > low ? Math.min(1, Math.max(0, (value / 2 - low / 2) / (high / 2 - low / 2))) : 0.5;
}

/** Round numbers at even steps, from below the least value to above the greatest. */
function ticksFor(values: readonly number[]): number[] {
  const [low, high] = [values.reduce((a, b) => Math.min(a, b)), values.reduce((a, b) => Math.max(a, b))];
  const rough = high / 6 - low / 6 || Math.abs(high) || 1;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * ([1, 2, 2.5, 5].find((multiple) => multiple * power >= rough) ?? 10);
  const first = Math.floor(low / step);
  const length = Math.max(1, Math.ceil(high / step) - first) + 1;
  const ticks = Array.from({ length }, (_, i) => (first + i) * step);
  return ticks.length > 1 && ticks.length < HEIGHT && ticks.every(Number.isFinite) ? ticks : [low, high];
}

/** The rule under the chart, and as many labels as have room, each starting at its tick. The last ends at its own. */
function bottomAxis(
  places: readonly { label: string; column: number }[],
  width: number,
  ruler: Ruler,
): [string, string] {
  const rule = Array.from({ length: width }, () => '─');
  const fitted = (label: string): string => ruler.fit(label, Math.min(ruler.widthOf(label), (width >> 1) - 1));
  const last = places[places.length - 1];
  const lastStart = Math.max(0, last.column + 1 - ruler.widthOf(fitted(last.label)));
  let [labels, used] = ['', 0];
  for (const { label, column } of places) {
    if (used > 0 && column < used + 3) continue;
    const end = column + ruler.widthOf(fitted(label));
    if (end + 2 > lastStart) break;
    labels += ' '.repeat(column - used) + fitted(label);
    [rule[column], used] = ['┬', end];
  }
  rule[last.column] = '┬';
  return [rule.join(''), labels + ' '.repeat(lastStart - used) + fitted(last.label)];
}

function legendOf(names: readonly string[], { paint, width }: Style, ruler: Ruler): string[] {
  const lines: string[] = [];
  let room = 0;
  for (const [i, name] of names.entries()) {
    const size = Math.min(ruler.widthOf(name), width - 2);
    const entry = `${paint[PENS[i].colour](PENS[i].mark)} ${ruler.fit(name, size)}`;
    const fits = lines.length > 0 && size + 5 <= room;
    lines.push(fits ? `${lines.pop()}   ${entry}` : entry);
    room = fits ? room - size - 5 : width - size - 2;
  }
  return lines;
}
