import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { Draft } from '../../src/cli/repl/draft';
import { highlight } from '../../src/parser/highlight';
import { folderWith, SALES, THOUSAND } from './command.js';
import { hasTerminal, onTerminal } from './terminal.js';

const [UP, DOWN, LEFT, HOME, END, BACKSPACE] = ['\x1b[A', '\x1b[B', '\x1b[D', '\x01', '\x05', '\x7f'];
const [CTRL_C, CTRL_G, CTRL_R, CTRL_W, UNDO] = ['\x03', '\x07', '\x12', '\x17', '\x1f'];
const pasted = (text) => `\x1b[200~${text}\x1b[201~`;

async function repl(options) {
  const terminal = onTerminal([SALES], options);
  await terminal.shows('', 'bykey> ▮');
  return terminal;
}

test('highlighting follows the lexer, in unfinished text too', () => {
  const sql = "create view v as select sum(filter), 'a--b' /* c */ from t where x in(1, :p) and 'open";
  const coloured = highlight(sql).map(({ start, end, colour }) => `${colour} ${sql.slice(start, end).trim()}`);
  expect(coloured.join('|')).toBe(
    "keyword create|keyword view|keyword as|keyword select|function sum|string 'a--b'|comment /* c */|keyword from|" +
      "keyword where|keyword in|number 1|parameter :p|keyword and|string 'open",
  );
});

test('the cursor moves over whole characters and words', () => {
  const draft = new Draft();
  draft.insert('größe(👩‍👩‍👧');
  draft.replaceTo(draft.previous);
  expect([draft.text, draft.wordStart()]).toEqual(['größe(', 0]);
  draft.moveTo(0);
  expect([draft.previous, draft.wordEnd(), draft.moveByLine(-1), draft.moveByLine(1)]).toEqual([0, 5, false, false]);
});

describe.skipIf(!hasTerminal)('the editor', () => {
  test.each([60, 160])('edits a statement of several lines as a whole, in %i columns', async (columns) => {
    const terminal = await repl({ columns });
    await terminal.shows('SELECT 40 AS a,\r1 AS b', 'bykey> SELECT 40 AS a,', '  ...> 1 AS b▮');
    expect(terminal.raw()).toContain('\x1b[35mSELECT\x1b[0m \x1b[33m40\x1b[0m');
    await terminal.shows(UP, 'bykey> SELECT▮ 40 AS a,', '  ...> 1 AS b');
    await terminal.shows(` 2 +${DOWN}${CTRL_W}`, 'bykey> SELECT 2 + 40 AS a,', '  ...> 1 AS ▮');
    await terminal.shows(`${UNDO};${UP}\r`, '│ 42 │ 1 │', '└────┴───┘', '1 row', 'bykey> ▮');

    // A line that fills the row, and then a wide character that does not fit on it.
    const full = `-- ${'x'.repeat(columns - 10)}`;
    await terminal.shows(full, `bykey> ${full}`, '▮');
    await terminal.shows(`${BACKSPACE}東京${LEFT}`, `bykey> ${full.slice(0, -1)}`, '東▮京');
    await terminal.shows(`${HOME}\x0b`, '1 row', 'bykey> ▮');

    await terminal.enter('.mode line');
    const chart = await terminal.enter(
      "SELECT DATE_TRUNC('month', date), region, SUM(amount) FROM sales GROUP BY ALL;",
    );
    expect(chart).toMatch(/● \w+ {3}▲ \w+ {3}■ \w+ {3}◆ \w+/);
    expect(Math.max(...chart.split('\n').map((line) => line.length))).toBeLessThanOrEqual(columns);
  });

  test('scrolls within a statement that is taller than the screen', async () => {
    const terminal = await repl({ rows: 5 });
    await terminal.shows(`SELECT 0\r${'+ 1\r'.repeat(9)}`, '  ...> + 1', '  ...> ▮');
    await terminal.shows(UP.repeat(10), 'bykey> ▮SELECT 0', ...Array(4).fill('  ...> + 1'));
    await terminal.shows(`${DOWN.repeat(10)}${END}AS n;\r`, '│ 9 │', '└───┘', '1 row', 'bykey> ▮');
    expect(terminal.screen().match(/\+ 1/g).length).toBeGreaterThanOrEqual(9);
  });

  test('takes a pasted script intact, and lists completions under the prompt', async () => {
    const terminal = await repl();
    await terminal.shows(
      pasted(".mode jsonl\r\nSELECT\r\n\t'a\tb' AS sel\t;"),
      '  ...> SELECT',
      "  ...>     'a  b' AS sel   ;▮",
    );
    await terminal.shows('\r', '{"sel":"a\\tb"}', 'bykey> ▮');
    await terminal.shows('.t\t', 'bykey> .t▮', '.tables  .timer');
    await terminal.shows('i', 'bykey> .ti▮');
  });

  test('searches a history that the first release wrote', async () => {
    const cwd = folderWith();
    mkdirSync(join(cwd, 'bykey'));
    writeFileSync(join(cwd, 'bykey', 'history'), '"SELECT 11\\nAS oldest;"\n"SELECT 22 AS older;"\n".tables"\n');
    const terminal = await repl({ cwd });
    const advice = '_  (Ctrl-R for older, Ctrl-G to leave)';
    await terminal.shows(`typed${CTRL_R}OLD`, 'bykey> SELECT 22 AS older;▮', `search: OLD${advice}`);
    await terminal.shows('x', `not found: OLDx${advice}`);
    await terminal.shows(CTRL_G, 'bykey> typed▮');
    await terminal.shows(`${CTRL_C}${CTRL_R}old${CTRL_R}\r`, '│     11 │', '└────────┘', '1 row', 'bykey> ▮');
  });

  test('.edit hands over the last statement, or the unfinished one', async () => {
    const cwd = folderWith({ 'edit.sh': 'sed s/1/7/ "$1" > edited && cp edited "$1"' });
    const terminal = await repl({ cwd, env: { EDITOR: 'sh edit.sh' } });
    await terminal.enter('SELECT 1 AS a;');
    await terminal.shows('.edit\r', '│ 7 │', '└───┘', '1 row', 'bykey> ▮');
    await terminal.shows('SELECT 10\r.edit\r', 'bykey> SELECT 70', '  ...> ▮');
  });

  test('.pager takes the whole of a result that does not fit, and no other', async () => {
    const cwd = folderWith({ 'n.csv': THOUSAND });
    const paged = () => readFileSync(join(cwd, 'paged'), 'utf8');
    const terminal = await repl({ cwd, columns: 60, env: { PAGER: 'cat > paged' } });
    await terminal.enter('.pager on');
    expect(await terminal.enter('SELECT 42;')).toContain('42 │');
    expect(await terminal.enter("SELECT n FROM 'n.csv';")).toBe('');
    expect(paged().match(/^│ +\d+ │$/gm)).toHaveLength(1000);
    await terminal.enter("SELECT REPEAT('x', 200) AS x;");
    expect(paged()).toContain('x'.repeat(200));
  });

  test('says so when the editor is missing, and keeps the statement', async () => {
    const terminal = await repl({ env: { EDITOR: './missing' } });
    await terminal.shows(
      'SELECT 1\x18\x05',
      'error: Cannot run "./missing". Set EDITOR to a program that is installed.',
      'bykey> SELECT 1▮',
    );
  });
});
