import { readFileSync } from 'node:fs';
import { beforeAll, expect, test } from 'vitest';
import { python } from '../../scripts/python.js';
import { bykey } from '../cli/command.js';
import { ask, failure, rowsOf, scratch } from './scratch.js';

const { path, save } = scratch();

const CSV = `Sales in 2024,,,,,,

region,amount,day,at,paid,zip,opens
"North, ""A""",1.5,2024-03-04,2024-03-04 05:06:07.25,TRUE,00501,09:30:00

é & <b>,-2,1904-01-02,2024-12-31 00:00:00,FALSE,10001,
"two
lines",#N/A,,,,,23:59:59
`;

beforeAll(() => {
  python(
    `
import os, sys, zipfile, openpyxl
from datetime import date, datetime, time
from openpyxl.utils.datetime import CALENDAR_MAC_1904
os.chdir(sys.argv[1])
def book(*rows):
    made = openpyxl.Workbook()
    for row in rows: made.active.append(row)
    return made
for name in ["1900", "1904", "iso"]:
    made = book(["Sales in 2024"], [], ["region", "amount", "day", "at", "paid", "zip", "opens"],
        ['North, "A"', 1.5, date(2024, 3, 4), datetime(2024, 3, 4, 5, 6, 7, 250000), True, 501, time(9, 30)], [],
        ["é & <b>", -2, date(1904, 1, 2), datetime(2024, 12, 31), False, 10001],
        ["two\\nlines", "#N/A", None, None, None, None, time(23, 59, 59)])
    made.active["F4"].number_format = "00000"
    made.active["B4"].number_format = '#,##0.00 "days";[Red]-0'
    made.active["K900"].number_format = "0.00"
    made.iso_dates = name == "iso"
    if name == "1904": made.epoch = CALENDAR_MAC_1904
    made.save(name + ".xlsx")
made = book(["hidden"])
made.active.sheet_state = "hidden"
for title in ["Q1", "Q2"]:
    sheet = made.create_sheet(title)
    for row in [[], [None, "k", "v", None, "note"], [None, title, 1.234], [None, "other", 9]]: sheet.append(row)
made.active = 1
made.save("sheets.xlsx")
book(["a", "b"], [1, "=A2*2"]).save("uncomputed.xlsx")
book(["n"], *[[i] for i in range(4000)], [1, "stray"]).save("stray.xlsx")
book(["d"], [date(1900, 1, 1)], [date(1900, 3, 1)]).save("early.xlsx")

# As other programs write them.
def rewrite(name, rows, strings=None):
    with zipfile.ZipFile("uncomputed.xlsx") as old, zipfile.ZipFile(name, "w", zipfile.ZIP_DEFLATED) as new:
        for entry in old.namelist():
            content = old.read(entry).decode()
            if entry.endswith("sheet1.xml"): content = f'<x:worksheet xmlns:x="main"><x:sheetData>{rows}</x:sheetData></x:worksheet>'
            if entry.endswith("workbook.xml.rels") and "sharedStrings" not in content:
                content = content.replace("</Rel", '<Relationship Id="s" Type="x/sharedStrings" Target="sharedStrings.xml"/></Rel')
            if not entry.endswith("sharedStrings.xml"): new.writestr(entry, content)
        new.writestr("xl/sharedStrings.xml", f"<sst>{strings}</sst>")
rewrite("others.xlsx", """
<x:row><x:c t="inlineStr"><x:is><x:t>name</x:t></x:is></x:c><x:c t='s'><x:v>1</x:v></x:c></x:row>
<x:row><x:c t="s"><x:v>0</x:v></x:c><x:c><x:f>1+1</x:f><x:v>2.2000000000000002</x:v></x:c></x:row>
<x:row><x:c t="str"><x:f>"a"</x:f><x:v>a_x000A_b</x:v></x:c><x:c t="str"><x:f>""</x:f><x:v></x:v></x:c></x:row>""",
    "<si><r><t>東</t></r><r><t>京</t></r><rPh><t>トウキョウ</t></rPh></si><si><t>n</t></si>")
rewrite("long-cell.xlsx", '<x:row><x:c t="str"><x:v>' + "a" * 20_000_000 + "</x:v></x:c></x:row>")
`,
    path(''),
  );
}, 120_000);

test.each(['1900', '1904', 'iso'])('a sheet with %s dates gives what the same table gives as CSV', async (name) => {
  const { rows, types } = await ask(save('sales.csv', CSV));
  expect(Object.values(types).slice(0, 6)).toEqual(['text', 'number', 'date', 'timestamp', 'boolean', 'text']);
  const warnings = [expect.stringContaining('skipped 1 line above the table')];
  expect(await ask(path(`${name}.xlsx`))).toEqual({ rows, types, warnings });
  expect(await rowsOf(new Blob([readFileSync(path(`${name}.xlsx`))]).stream())).toEqual(rows);
});

test('the days before the leap day that never was are right', async () => {
  expect(await rowsOf(path('early.xlsx'), 'SELECT CAST(d AS TEXT) FROM t')).toEqual([['1900-01-01'], ['1900-03-01']]);
});

test('inline, shared and rich strings, saved results, prefixes, and cells with no address', async () => {
  const rows = [
    ['東京', 2.2],
    ['a\nb', null],
  ];
  expect(await ask(path('others.xlsx'))).toEqual({ rows, types: { name: 'text', n: 'number' }, warnings: [] });
});

test('the first sheet that is shown is read with a warning, unless one is chosen', async () => {
  const first = (options) => ask(path('sheets.xlsx'), 'SELECT k, v FROM t LIMIT 1', options);
  expect(await first()).toMatchObject({
    rows: [['Q1', 1.234]],
    warnings: [expect.stringMatching(/3 sheets, and "Q1" was read.*"Q2"/)],
  });
  for (const sheet of ['q2', 3, '3'])
    expect(await first({ sheet, decimal: ',' })).toMatchObject({ rows: [['Q2', 1.234]], warnings: [] });
  expect(await failure(path('sheets.xlsx'), undefined, { sheet: 'Q3' })).toMatch(
    /no sheet "Q3". Its sheets are "Sheet", "Q1", "Q2"/,
  );
});

test('a range names the cells of the table', async () => {
  const { stdout } = await bykey([`SELECT * FROM '${path('sheets.xlsx')}'`, '--sheet', 'Q2', '--range', 'B2:C3']);
  expect(stdout).toBe('k,v\nQ2,1.234\n');
  expect(await rowsOf(path('sheets.xlsx'), undefined, { sheet: 2, range: 'c3', header: false })).toEqual([
    [1.234],
    [9],
  ]);
  expect(await failure(path('sheets.xlsx'), undefined, { range: 'C3:A1' })).toMatch(/range must be cells such as/);
});

test('nothing is left out in silence', async () => {
  expect(await ask(path('uncomputed.xlsx'))).toMatchObject({
    rows: [[1, null]],
    warnings: [expect.stringContaining('B2 have no saved result')],
  });
  expect(await failure(path('stray.xlsx'))).toMatch(/cell B4002 lies beside the table.*such as A:A/);
  expect(await rowsOf(path('stray.xlsx'), 'SELECT COUNT(*) FROM t', { range: 'A:A' })).toEqual([[4001]]);
});

test('a workbook that is cut off, damaged or beyond reason is an error', async () => {
  const bytes = readFileSync(path('stray.xlsx'));
  expect(await failure(bytes.subarray(0, -30))).toMatch(/^input: .*cut off or damaged/);
  bytes[bytes.length >> 1] ^= 1;
  expect(await failure(bytes)).toMatch(/^input: .*cut off or damaged/);
  expect(await failure(path('long-cell.xlsx'))).toMatch(/^limit: .*more in one place than a spreadsheet can/);
});
