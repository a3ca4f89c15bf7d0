// Draws the README's picture of the REPL from a real run of it: npm run picture
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { root } from './set-up.js';

const { openTerminal } = await import('./terminal.js');

const STATEMENTS = [
  'SELECT region, COUNT(*) AS orders, SUM(amount) AS revenue, AVG(units)\rFROM sales GROUP BY region ORDER BY revenue DESC;',
  '.mode bar',
  'SELECT region, revenue FROM _;',
];
const COLUMNS = 92;
const [CELL_WIDTH, CELL_HEIGHT, MARGIN] = [8.4, 17, 16];
const [BACKGROUND, FOREGROUND, DIM] = ['#171a21', '#e3e6ec', '#8b93a3'];
const PALETTE = [BACKGROUND, '#ff8585', '#8fd694', '#f0c674', '#82aaff', '#d7a2f5', '#6fd3e0', FOREGROUND];

/** Fonts leave gaps between box characters, so these are drawn: the sides of its cell that each one reaches. */
const BOXES = {
  '─': 'lr',
  '│': 'ud',
  '┌': 'rd',
  '┐': 'ld',
  '└': 'ru',
  '┘': 'lu',
  '├': 'udr',
  '┤': 'udl',
  '┬': 'lrd',
  '┴': 'lru',
  '┼': 'lrud',
};
const STROKES = {
  l: `h-${CELL_WIDTH / 2}`,
  r: `h${CELL_WIDTH / 2}`,
  u: `v-${CELL_HEIGHT / 2}`,
  d: `v${CELL_HEIGHT / 2}`,
};
const BLOCKS = '▏▎▍▌▋▊▉█';

const round = (number) => Number(number.toFixed(1));
const escaped = (text) => text.replaceAll('&', '&amp;').replaceAll('<', '&lt;');

/** Stretches of a row's cells that have one colour and weight, and are all text, all boxes or all blocks. */
function runsOf(row) {
  const runs = [];
  for (let column = 0; column < COLUMNS; column++) {
    const cell = row.getCell(column);
    const character = cell.getChars() || ' ';
    const kind = character in BOXES ? 'box' : BLOCKS.includes(character) ? 'bar' : character === ' ' ? 'space' : 'text';
    const colour = cell.isDim() ? DIM : (PALETTE[cell.getFgColor()] ?? FOREGROUND);
    const last = runs.at(-1);
    if (last?.kind === kind && last.colour === colour) last.text += character;
    else runs.push({ kind, colour, column, bold: cell.isBold(), text: character });
  }
  return runs;
}

function shapeOf({ kind, colour, column, bold, text }, row) {
  const [x, y] = [round(MARGIN + column * CELL_WIDTH), MARGIN + row * CELL_HEIGHT];
  if (kind === 'bar') {
    const width = round([...text].reduce((sum, block) => sum + (BLOCKS.indexOf(block) + 1) / 8, 0) * CELL_WIDTH);
    return `<rect x="${x}" y="${y + 2}" width="${width}" height="${CELL_HEIGHT - 4}" fill="${colour}"/>`;
  }
  if (kind === 'box') {
    const strokes = [...text].flatMap((box, i) =>
      [...BOXES[box]].map((side) => `M${round(x + (i + 0.5) * CELL_WIDTH)} ${y + CELL_HEIGHT / 2}${STROKES[side]}`),
    );
    return `<path stroke="#4a5160" d="${strokes.join('')}"/>`;
  }
  const look = `fill="${colour}"${bold ? ' font-weight="bold"' : ''} textLength="${round(text.length * CELL_WIDTH)}"`;
  return kind === 'text' ? `<text x="${x}" y="${y + 13}" ${look}>${escaped(text)}</text>` : '';
}

const state = mkdtempSync(join(tmpdir(), 'bykey-picture-'));
const env = { ...process.env, TERM: 'xterm', NO_COLOR: undefined, XDG_STATE_HOME: state };
const terminal = openTerminal(['sales.csv'], { cwd: join(root, 'examples'), env, columns: COLUMNS, rows: 60 });
for (const [i, statement] of ['', ...STATEMENTS].entries()) {
  if (statement) terminal.type(`${statement}\r`);
  for (
    let waits = 0;
    !terminal.screen().endsWith('bykey> ▮') || terminal.screen().split('bykey>').length < i + 2;
    waits++
  ) {
    if (waits === 600) throw new Error(`The REPL did not come back:\n${terminal.screen()}`);
    await setTimeout(50);
  }
}
const rows = terminal
  .cells()
  .slice(0, terminal.screen().split('\n').length - 1)
  .map(runsOf);
await terminal.close();
rmSync(state, { recursive: true });

rows.unshift([{ kind: 'text', colour: FOREGROUND, column: 0, text: '$ bykey sales.csv' }]);
const [width, height] = [round(COLUMNS * CELL_WIDTH + 2 * MARGIN), rows.length * CELL_HEIGHT + 2 * MARGIN];
mkdirSync(join(root, 'docs/images'), { recursive: true });
writeFileSync(
  join(root, 'docs/images/repl.svg'),
  `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" font-family="ui-monospace, Menlo, Consolas, 'DejaVu Sans Mono', monospace" font-size="14">
<title>The bykey REPL</title>
<rect width="100%" height="100%" rx="8" fill="${BACKGROUND}"/>
${rows.map((runs, row) => runs.map((run) => shapeOf(run, row)).join('')).join('\n')}
</svg>
`,
);
