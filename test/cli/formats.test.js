import stringWidth from 'string-width';
import { describe, expect, test } from 'vitest';
import { loadFormat } from '../../src/cli/formats/index';
import { cellWriter } from '../../src/cli/formats/readable';
import { roleOfName } from '../../src/cli/formats/roles';
import { progressLine } from '../../src/cli/progress';
import { PLAIN } from '../../src/cli/terminal';

/** `types` gives each column's type by its name. */
async function print(name, types, rows, style = {}) {
  const columns = Object.entries(types).map(([name, type]) => ({ name, ...(type.type ? type : { type }) }));
  async function* batches() {
    for (let i = 0; i < rows.length; i += 7) yield rows.slice(i, i + 7);
  }
  const defaults = {
    width: 80,
    maxRows: 40,
    digits: 'auto',
    paint: PLAIN,
    escapeFormulas: true,
    interactive: false,
    note() {},
  };
  let text = '';
  for await (const piece of (await loadFormat(name))({ columns, batches: batches() }, { ...defaults, ...style })) {
    text += piece;
  }
  return text;
}

const linesOf = (...lines) => `${lines.join('\n')}\n`;
const KEY_VALUE = { k: 'text', v: 'number' };
const HUNDRED = Array.from({ length: 100 }, (_, i) => [`k${i}`, i]);

describe('table', () => {
  test('aligns wide text, rounds noise away, and tells NULL from "NULL"', async () => {
    const rows = [
      ['東京', 0.1 + 0.2],
      ['👩‍👩‍👧', 9007199254740991],
      [null, 1e21 / 3],
      ['NULL', null],
      ['a\n\x1b', -Infinity],
    ];
    expect(await print('table', KEY_VALUE, rows)).toBe(
      linesOf(
        '┌───────────┬─────────────────────────┐',
        '│ k         │                       v │',
        '├───────────┼─────────────────────────┤',
        '│ 東京      │                     0.3 │',
        '│ 👩‍👩‍👧        │ 9,007,199,254,740,991   │',
        '│ NULL      │    3.33333333333333e+20 │',
        '│ "NULL"    │                    NULL │',
        '│ a\\n\\u001b │               -Infinity │',
        '└───────────┴─────────────────────────┘',
        '5 rows',
      ),
    );
  });

  test('shows the head, the tail and the count of a long result', async () => {
    const lines = (await print('table', KEY_VALUE, HUNDRED, { maxRows: 3 })).split('\n');
    expect(lines.slice(3, 7)).toEqual(['│ k0  │  0 │', '│ k1  │  1 │', '│ …   │  … │', '│ k99 │ 99 │']);
    expect(lines[8]).toBe('100 rows, 3 shown (--max-rows 0 shows all)');
  });

  test('wraps headings and shortens fractions before it leaves a column out', async () => {
    const types = { 'Origin State': 'text', 'AVG("Speed in knots")': 'number', p: 'number' };
    expect(
      await print('table', types, [['Texas', 155.857541899441, 0.0000123456789]], { width: 36, digits: 'all' }),
    ).toBe(
      linesOf(
        '┌──────────┬───────────┬───────────┐',
        '│ Origin   │      AVG( │         p │',
        '│ State    │ "Speed in │           │',
        '│          │   knots") │           │',
        '├──────────┼───────────┼───────────┤',
        '│ Texas    │ 155.8575… │ 0.000012… │',
        '└──────────┴───────────┴───────────┘',
        '1 row',
      ),
    );
  });

  test('fits any width, keeps both ends, and cuts a number only in its fraction', async () => {
    const types = { first: 'text', b: 'text', c: 'date', d: 'json', e: 'text', 'a very long heading': 'number' };
    const row = ['漢字'.repeat(30), 'x'.repeat(5000), '2024-03-04', [1, 2, 3], '😀'.repeat(9), 123456789.012345];
    for (let width = 40; width <= 160; width += 7) {
      const text = await print('table', types, [row], { width, digits: 'all' });
      const frame = text.split('\n').filter((line) => /^[┌│├└]/.test(line));
      expect(new Set(frame.map((line) => stringWidth(line))).size).toBe(1);
      expect(stringWidth(frame[0])).toBeLessThanOrEqual(width);
      expect(frame.at(-2)).toMatch(/^│ 漢字.* 123456789\.01(2345|\d*…) │$/);
      expect(text.includes('6 columns')).toBe(frame[1].includes('│ … │'));
    }
  });
});

describe('values for a reader', () => {
  const number = { type: 'number' };
  test.each([
    [number, [1234567, -1000, 999], 'auto', ['1,234,567', '-1,000', '999']],
    [number, [33, 16.5, 1008.25000000001], 'auto', ['33.00', '16.50', '1,008.25']],
    [number, [1e6 / 3, 200 / 3, 1e-5 / 3], 'auto', ['333,333.33', '66.67', '0.00000333']],
    [number, [1 / 30, 1 / 70, 0], 'auto', ['0.0333', '0.0143', '0.0000']],
    [number, [1234567890123.45, 1], 'auto', ['1,234,567,890,123.45', '1.00']],
    [number, [1234.5678, 2], 1, ['1,234.6', '2.0']],
    [number, [0.1 + 0.2, 1234.5], 'all', ['0.30000000000000004', '1234.5']],
    [number, [1999, 2024], 'auto', ['1999', '2024']],
    [{ ...number, role: 'measure' }, [1999, 2024], 'auto', ['1,999', '2,024']],
    [{ ...number, role: 'key' }, [90210, 47.6062091, 47.6062092], 'auto', ['90210', '47.6062091', '47.6062092']],
    [{ ...number, scale: 3 }, [1234.5, 7], 'auto', ['1,234.500', '7.000']],
    [{ ...number, scale: 8 }, [1e-8, -0.5], 'auto', ['0.00000001', '-0.50000000']],
    [{ ...number, scale: 3 }, ['12345678901234567.125'], 2, ['12,345,678,901,234,567.13']],
    [{ type: 'bigint' }, [2n ** 64n, 5], 'auto', ['18,446,744,073,709,551,616', '5']],
    [{ type: 'timestamp' }, ['2024-03-01 00:00:00', null], 'auto', ['2024-03-01', 'NULL']],
    [
      { type: 'timestamp' },
      ['2024-03-01 00:00:00', '2024-03-01 00:00:00.5'],
      'auto',
      ['2024-03-01 00:00:00', '2024-03-01 00:00:00.5'],
    ],
  ])('%o %s with digits %s', (column, cells, digits, texts) => {
    expect(cells.map(cellWriter({ name: 'x', ...column }, cells, digits).write)).toEqual(texts);
  });

  test('the footer says when digits are left out', async () => {
    expect(await print('table', KEY_VALUE, [['a', 1 / 3]])).toContain(
      '1 row; rounded (--digits all shows every digit)',
    );
  });

  test('a key is known by the last word of its name', () => {
    const keys = ['id', 'order_id', 'customerID', 'Fiscal Year', 'ZIP'];
    expect([...keys, 'paid', 'sales_per_year', 'id_count'].filter(roleOfName)).toEqual(keys);
  });
});

describe('line', () => {
  test('draws a line for each value of the second key, in order of time, with a gap at a NULL', async () => {
    const rows = [
      ['b', '2024-01-03', 0],
      ['a', '2024-01-03', 40],
      ['b', '2024-01-02', null],
      ['a', '2024-01-01', 40],
      ['b', '2024-01-01', 0],
      ['b', null, 7],
    ];
    const lines = (await print('line', { k: 'text', day: 'date', v: 'number' }, rows, { width: 40 })).split('\n');
    expect([...lines.slice(0, 2), ...lines.slice(13, -1)]).toEqual([
      'v by day and k',
      `40 ┤▲${'⠒'.repeat(33)}▲`,
      ` 0 ┤●${' '.repeat(16)}${' '.repeat(17)}●`,
      `   └┬${'─'.repeat(33)}┬`,
      `    2024-01-01${' '.repeat(15)}2024-01-03`,
      '● b   ▲ a',
      '6 rows; 1 row with a NULL key left out',
    ]);
  });

  test.each([[[]], [[0]], [[5, 5]], [[1.7e308, -1.7e308, Number.NaN]], [[5e-324, 0]], [[1e15, 1e15 + 0.125]]])(
    'stays inside the width for %j',
    async (values) => {
      const text = await print(
        'line',
        KEY_VALUE,
        values.map((v, i) => [`${i}`.repeat(70), v]),
        { width: 60 },
      );
      expect(Math.max(...text.split('\n').map((line) => line.length))).toBeLessThanOrEqual(60);
      expect(text.includes('●')).toBe(values.length > 0);
    },
  );
});

test('vertical wraps long values and numbers the tail truly', async () => {
  const rows = [['abcdefghijklmnopqrstuvwxyz', null], ...HUNDRED];
  expect((await print('vertical', KEY_VALUE, rows, { width: 20, maxRows: 2 })).split('\n').slice(0, 8)).toEqual([
    '── row 1 ───────────',
    'k │ abcdefghijklmnop',
    '  │ qrstuvwxyz',
    'v │ NULL',
    '…',
    '── row 101 ─────────',
    'k │ k99',
    'v │ 99',
  ]);
});

describe('bar', () => {
  test('draws the last number column on both sides of an axis', async () => {
    const rows = [
      [2021, 1, 10],
      [2022, 1, -5],
      [2023, 1, 0],
      [2024, 1, null],
    ];
    expect(await print('bar', { year: 'number', n: 'number', gain: 'number' }, rows, { width: 29 })).toBe(
      linesOf(
        'year  gain',
        '2021    10       │██████████',
        '2022    -5  █████│',
        '2023     0       │',
        '2024  NULL       │',
        '4 rows',
      ),
    );
  });

  test('keeps a second key that is a number', async () => {
    const rows = [
      [2024, 1, 5],
      [2024, 2, 6],
    ];
    expect(await print('bar', { y: 'number', m: 'number', n: 'number' }, rows)).toMatch(
      /^y, m .*\n2024, 1 .*\n2024, 2 /,
    );
  });

  test('stays inside the width whatever the values', async () => {
    const rows = [1.7e308, -1.7e308, 5e-324, Number.NaN, Infinity, 2n ** 70n].map((v) => ['x'.repeat(99), v]);
    const lines = (await print('bar', KEY_VALUE, rows, { width: 60 })).split('\n');
    expect(Math.max(...lines.map((line) => line.length))).toBeLessThanOrEqual(60);
    expect(lines[1]).toMatch(/│█+/);
  });

  test('needs a number', async () => {
    await expect(print('bar', { k: 'text' }, [['a']])).rejects.toThrow('needs a number column');
  });
});

describe('data formats', () => {
  const types = { k: 'text', v: 'number', j: 'json' };
  const rows = [
    ['a,"b"\n', 0.1 + 0.2, { id: 2n ** 64n }],
    ['', 2n ** 64n, [new Date('2024-03-04'), new Date('2024-03-04T05:06:07Z')]],
    [' x\t', Number.NaN, null],
  ];

  test('CSV and TSV quote what would not be read back', async () => {
    expect(await print('csv', types, rows)).toBe(
      linesOf(
        'k,v,j',
        '"a,""b""\n",0.30000000000000004,"{""id"":18446744073709551616}"',
        '"",18446744073709551616,"[""2024-03-04"",""2024-03-04 05:06:07""]"',
        '" x\t",NaN,',
      ),
    );
    expect(await print('tsv', KEY_VALUE, [['a,b', 1]])).toBe('k\tv\na,b\t1\n');
  });

  test('JSON loses nothing', async () => {
    const objects = [
      '{"k":"a,\\"b\\"\\n","v":0.30000000000000004,"j":{"id":18446744073709551616}}',
      '{"k":"","v":18446744073709551616,"j":["2024-03-04","2024-03-04 05:06:07"]}',
      '{"k":" x\\t","v":"NaN","j":null}',
    ];
    expect(await print('jsonl', types, rows)).toBe(linesOf(...objects));
    expect(await print('json', types, rows)).toBe(`[\n  ${objects.join(',\n  ')}\n]\n`);
  });

  test('Markdown keeps text from becoming markup', async () => {
    expect(await print('markdown', KEY_VALUE, [['a\\|<b>&\n![x](y) _c_ d_e', 1]])).toBe(
      linesOf('| k | v |', '| --- | ---: |', '| a\\\\\\|&lt;b&gt;&amp;<br>!\\[x\\](y) \\_c\\_ d_e | 1 |'),
    );
  });

  test('formulas are escaped in cells and headings, with one note, and numbers are not', async () => {
    const notes = [];
    const cells = ['=1+1', '+x', '-2+3', '@a', '\tb', '\rc', '-1.5e3', '+7', 'a=b'].map((text) => [text]);
    expect(await print('csv', { '=h': 'text' }, cells, { note: (note) => notes.push(note) })).toBe(
      linesOf("'=h", "'=1+1", "'+x", "'-2+3", "'@a", "'\tb", `"'\rc"`, '-1.5e3', '+7', 'a=b'),
    );
    expect(notes).toHaveLength(1);
    expect(await print('tsv', { h: 'text' }, [['=1']], { escapeFormulas: false })).toBe('h\n=1\n');
  });

  test.each([
    ['csv', 'k,v\n', 101],
    ['tsv', 'k\tv\n', 101],
    ['json', '[]\n', 102],
    ['jsonl', '', 100],
    ['markdown', '| k | v |\n| --- | ---: |\n', 102],
  ])('%s keeps its header when empty, and is never cut short', async (name, empty, lines) => {
    expect(await print(name, KEY_VALUE, [])).toBe(empty);
    expect((await print(name, KEY_VALUE, HUNDRED, { maxRows: 2 })).match(/\n/g)).toHaveLength(lines);
  });
});

test('the progress line has the share done, the rate and the time left', () => {
  expect(progressLine({ rows: 9, bytes: 1e8, totalBytes: 4e8 }, 2, 40)).toBe('██░░░░░░  25%  50.0 MB/s  6 s left');
  expect(progressLine({ rows: 5000, bytes: 1e6 }, 2, 40)).toBe('5,000 rows  0.5 MB/s  2 s');
});
