import { mkdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { python } from '../../scripts/python.js';
import { bykey, ENDLESS_QUERY, folderWith, SALES, THOUSAND } from './command.js';
import { hasTerminal, onTerminal } from './terminal.js';

const [UP, HOME, RIGHT, CTRL_C, CTRL_D] = ['\x1b[A', '\x01', '\x1b[C', '\x03', '\x04'];
const BIRDS = 'Airport Name,kind,kg\nOslo,owl,2\nOslo,wren,1\n';

async function repl(options, args = ['-t', `sales=${SALES}`]) {
  const terminal = onTerminal(args, options);
  return Object.assign(terminal, { opening: await terminal.until('bykey> ') });
}

describe.skipIf(!hasTerminal)('the REPL', () => {
  test.each([60, 160])('opens a file with its columns and a query that runs, in %i columns', async (columns) => {
    const cwd = folderWith({ 'sales.csv': readFileSync(SALES) });
    const terminal = await repl({ columns, cwd }, ['sales.csv']);
    expect(terminal.opening).toContain('sales  6 columns from sales.csv');
    expect(terminal.opening).toMatch(/^ {2}region +text +West · South · /m);
    expect(Math.max(...terminal.opening.split('\n').map((line) => line.length))).toBeLessThan(columns);
    terminal.type('\t');
    await terminal.until('DESC;');
    const result = await terminal.enter('');
    expect(result).toMatch(/│ region │ COUNT\(\*\) │ SUM\(amount\) │/);
    expect(result).toMatch(/│ North +│ +\d+ │ +\d,\d{3}\.\d\d │/);
    terminal.type(CTRL_D);
    expect(await terminal.status).toBe(0);
  });

  test('lists tables and columns as other shells are asked to', async () => {
    const terminal = await repl();
    expect(await terminal.enter('SHOW TABLES;')).toContain('sales.csv');
    expect(await terminal.enter('\\d')).toContain('6 columns');
  });

  test('takes a statement over several lines, past semicolons in strings and comments', async () => {
    const terminal = await repl();
    for (const line of ["SELECT 'a;", ".b' AS s, -- not yet;", 'COUNT(*) AS n /* ; */']) {
      terminal.type(`${line}\r`);
      await terminal.until('...> ');
    }
    expect(await terminal.enter('FROM sales;')).toContain('│ a;\\n.b │ 300 │');
  });

  test('runs a paste in order, with tabs as white space', async () => {
    const terminal = await repl();
    terminal.type('.mode csv\r\nSELECT\t6 * 7\r\n\tAS a; SELECT 2 * 4 AS b;\r\nSELECT 3 * 3 AS c;\r\n');
    expect(await terminal.until('c\n9\n')).toMatch(/a\n42\nb\n8\nbykey> SELECT 3/);
  });

  test('puts a paste where the cursor is', async () => {
    const terminal = await repl();
    terminal.type(`SELECT 1 AS z;${HOME}${RIGHT.repeat(7)}'a long paste, 東京' AS a, \r`);
    expect(await terminal.until('1 row')).toContain('│ a long paste, 東京 │ 1 │');
  });

  test('shows a caret, cut to a narrow terminal, and prompts again', async () => {
    const terminal = await repl({ columns: 60 });
    const output = await terminal.enter(
      "SELECT region, product, channel, units, date, 'one more' AS x, amont FROM sales;",
    );
    const lines = output.trimEnd().split('\n');
    expect(output.replaceAll('\n', ' ')).toContain('Did you mean "amount"?');
    expect(lines.at(-1).indexOf('^^^^^')).toBe(lines.at(-2).indexOf('amont'));
    expect(Math.max(...lines.map((line) => line.length))).toBeLessThanOrEqual(60);
    expect(await terminal.enter('SELECT 6 * 7;')).toContain('42');
  });

  test('completes by context', async () => {
    const cwd = folderWith({ 'birds.csv': BIRDS, 'my notes.csv': BIRDS });
    mkdirSync(join(cwd, 'deep'));
    const terminal = await repl({ cwd }, ['-t', `sales=${SALES}`, '-t', 'birds.csv']);
    for (const [typed, completed] of [
      ['sel', 'select'],
      ['SELECT reg', 'SELECT region'],
      ['SELECT MEDI', 'SELECT MEDIAN('],
      ['SELECT 1 FROM sa', 'SELECT 1 FROM sales'],
      ['SELECT 1 FROM sales GRO', 'SELECT 1 FROM sales GROUP'],
      ['SELECT 1 FROM birds GROUP BY air', 'SELECT 1 FROM birds GROUP BY "Airport Name"'],
      ['SELECT 1 FROM birds GROUP BY "Airport N', 'SELECT 1 FROM birds GROUP BY "Airport Name"'],
      ["SELECT 1 FROM 'my notes.csv' WHERE ki", "SELECT 1 FROM 'my notes.csv' WHERE kind"],
      ['SELECT 1 FROM sales s, birds b WHERE s.a', 'SELECT 1 FROM sales s, birds b WHERE s.amount'],
      ['SELECT units AS sold FROM sales ORDER BY so', 'SELECT units AS sold FROM sales ORDER BY sold'],
      ["SELECT 1 FROM 'bi", "SELECT 1 FROM 'birds.csv'"],
      ["SELECT 1 FROM 'de", "SELECT 1 FROM 'deep/"],
      ['.sch', '.schema'],
      ['.mode mark', '.mode markdown'],
      ['.open n my', '.open n "my notes.csv"'],
      ['.set strategy g', '.set strategy groupByKey'],
    ]) {
      terminal.type(`${typed}\t`);
      await terminal.until(completed);
      terminal.type(CTRL_C);
      await terminal.until('^C\nbykey> ');
    }
    terminal.type(`SELECT a FROM birds${HOME}${RIGHT.repeat(8)}\t`);
    await terminal.until('SELECT "Airport Name" FROM birds');
  });

  test('keeps a statement whole in a private history, between runs', async () => {
    const cwd = folderWith();
    const first = await repl({ cwd });
    first.type('SELECT COUNT(*) -- of orders\rFROM sales;\r.quit\r');
    expect(await first.status).toBe(0);
    expect(statSync(join(cwd, 'bykey', 'history')).mode & 0o777).toBe(0o600);
    const second = await repl({ cwd });
    second.type(`${UP}${UP}\r`);
    expect(await second.until('1 row')).toMatch(/of orders\n {2}\.\.\.> FROM sales;.*300/s);
  });

  test('Ctrl-C cancels a query or clears a statement, and never quits', async () => {
    const terminal = await repl({ cwd: folderWith({ 'n.csv': THOUSAND }) });
    terminal.type(`${ENDLESS_QUERY};\rSELECT 'typed ahead';\r`);
    await terminal.until(';\n');
    await expect.poll(terminal.raw, { timeout: 60_000 }).toMatch(/working|%|\/s/);
    terminal.type(CTRL_C);
    await terminal.until('Cancelled.\nbykey> ');
    terminal.type(`SELECT 'half\r.quit\r`);
    await terminal.until('Ctrl-C drops it.');
    terminal.type(CTRL_C.repeat(2));
    await terminal.until('^C\nbykey> ^C\nbykey> ');
    expect(await terminal.enter('SELECT COUNT(*) FROM sales;')).toContain('300');
    expect(terminal.raw()).not.toContain('typed ahead');
  });

  test('.output keeps only whole results, and each at once', async () => {
    const cwd = folderWith({ 'out.csv': 'old\n', 'n.csv': THOUSAND });
    const written = () => readFileSync(join(cwd, 'out.csv'), 'utf8');
    const failing =
      "SELECT CAST(IF(a.n = 999 AND b.n = 99, 'x', '1') AS INT) FROM 'n.csv' a, 'n.csv' b WHERE b.n < 100;";
    const terminal = await repl({ cwd });
    await terminal.enter('.output out.csv');
    await terminal.enter('.tables');
    expect(await terminal.enter(failing)).toContain('error');
    await terminal.enter('.output out.csv');
    expect(written()).toBe('old\n');
    await terminal.enter('SELECT 1 AS a;');
    await terminal.enter(failing);
    await terminal.enter('SELECT 2 AS b;');
    expect(written()).toBe('a\n1\nb\n2\n');
    await terminal.enter('.output');
    expect(await terminal.enter('SELECT 3 AS c;')).toContain('│ 3 │');
  });

  test('turns the flag that an error names into a command that works', async () => {
    const terminal = await repl({ cwd: folderWith({ 'short.csv': 'a,b\n1,x\n2\n3,y\n' }) });
    const [, command] = /In the REPL, that is: (.*)/.exec(await terminal.enter("SELECT * FROM 'short.csv';"));
    await terminal.enter(command.replace('name path', 's short.csv'));
    expect(await terminal.enter('SELECT * FROM s;')).toContain('3 rows');
    expect(await terminal.enter('\\d s')).toContain('2 columns');
    expect(await terminal.enter("COPY s TO 'x.csv';")).toContain('.output path');
    expect(await terminal.enter("SELECT SUM('a') FROM s;")).toContain('double quotes: "a"');
    expect(await terminal.enter("FROM 'first.csv';")).toContain('Check the path.');
  });

  test('opens a workbook with a table for each sheet', async () => {
    const cwd = folderWith();
    const program = `import sys, openpyxl
book = openpyxl.Workbook()
for row in [['k', 'v'], ['a', 1]]: book.active.append(row)
costs = book.create_sheet('Q1 costs')
for row in [['item', 'cost'], ['ink', 42]]: costs.append(row)
book.create_sheet('Blank')
book.save(sys.argv[1])`;
    python(program, join(cwd, 'book.xlsx'));
    const terminal = await repl({ cwd }, ['book.xlsx']);
    expect(terminal.opening).toContain('book_Q1_costs  2 columns from book.xlsx, sheet Q1 costs');
    expect(terminal.opening).not.toContain('warning');
    expect(await terminal.enter('SELECT v + cost FROM book, book_q1_costs;')).toContain('43');
    expect((await bykey(['book.xlsx'], { cwd })).stdout).toMatch(/\nbook,v,number,.*\nbook_Q1_costs,item,text,/);
  });

  test('reports a table that cannot be read, and goes on', async () => {
    const terminal = await repl({}, ['-t', 'gone.csv']);
    expect(terminal.opening).toMatch(/error: .*gone\.csv/);
    expect(await terminal.enter('help')).toContain('.schema');
  });
});

describe.skipIf(!hasTerminal)('the command on a terminal', () => {
  async function rawOutput(args, options) {
    const terminal = onTerminal(args, options);
    expect(await terminal.status).toBe(0);
    return terminal.raw();
  }

  test('prints a table, in colour unless NO_COLOR is set', async () => {
    expect(await rawOutput(['SELECT 1 AS a'])).toContain('\x1b[1ma\x1b[0m');
    expect(await rawOutput(['SELECT 1 AS a'], { env: { NO_COLOR: '1' } })).toMatch(/^┌───┐\r\n│ a │/);
  });

  test.each(['csv', 'json'])('never hands it a control character as %s', async (format) => {
    const output = await rawOutput(['--format', format, "SELECT '\x1b[2J\x9b' AS a"]);
    expect(output).toContain('\\u001b[2J\\u009b');
  });

  test('does not wait for a table to be typed', async () => {
    const terminal = onTerminal(['SELECT * FROM stdin']);
    expect(await terminal.status).toBe(1);
    expect(terminal.raw()).toContain('Pipe the data in');
  });
});
