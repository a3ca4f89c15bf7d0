import { columnLetters } from '../data/cell-address';
import { valueAt } from '../data/column';
import { BykeyError, counted, quoted } from '../data/errors';
import { MICROS_PER_DAY } from '../data/time';
import { toText } from '../data/types/definitions';
import type { Type, Value } from '../data/types/type';
import { typeName } from '../data/types/type';
import { toLocal } from '../data/zones';
import type { BinaryWriter, TypedResult } from './batches';
import { cellText } from './cells';
import { zip } from './zip';

const MOST_ROWS = 1_048_576;
const MOST_COLUMNS = 16_384;
const MOST_CHARACTERS = 32_767;
/** A spreadsheet keeps so many digits of a number. */
const MOST_DIGITS = 15;
/** Spreadsheets count days from 1899-12-30, and disagree about those before March 1900. */
const SERIAL_OF_1970 = 25_569;
const [FIRST_SERIAL, END_SERIAL] = [61, 2_958_466];
const PIECE_LENGTH = 1 << 18;

const HEAD = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n';
const OFFICE = 'http://schemas.openxmlformats.org';
const MAIN = `xmlns="${OFFICE}/spreadsheetml/2006/main"`;
const RELATIONSHIPS = `${OFFICE}/officeDocument/2006/relationships`;

/** The number formats. A cell's style is its format's place here, counted from 1. */
const FORMATS = ['yyyy\\-mm\\-dd', 'yyyy\\-mm\\-dd\\ hh:mm:ss', 'hh:mm:ss'];
const [DATE_STYLE, TIMESTAMP_STYLE, TIME_STYLE] = [1, 2, 3];

const relationships = (targets: Readonly<Record<string, string>>): string =>
  `${HEAD}<Relationships xmlns="${OFFICE}/package/2006/relationships">${Object.entries(targets)
    .map(([type, target]) => `<Relationship Id="${type}" Type="${RELATIONSHIPS}/${type}" Target="${target}"/>`)
    .join('')}</Relationships>`;

const override = (part: string, type: string): string =>
  `<Override PartName="/xl/${part}.xml" ContentType="application/vnd.openxmlformats-officedocument.spreadsheetml.${type}+xml"/>`;

/** A workbook of one sheet. Text is written inline, so no cell is a formula and nothing has to be held. */
export const xlsx: BinaryWriter = (result, { note }) =>
  zip({
    '[Content_Types].xml': [
      `${HEAD}<Types xmlns="${OFFICE}/package/2006/content-types">`,
      '<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>',
      '<Default Extension="xml" ContentType="application/xml"/>',
      `${override('workbook', 'sheet.main')}${override('worksheets/sheet1', 'worksheet')}${override('styles', 'styles')}</Types>`,
    ],
    '_rels/.rels': [relationships({ officeDocument: 'xl/workbook.xml' })],
    'xl/workbook.xml': [
      `${HEAD}<workbook ${MAIN} xmlns:r="${RELATIONSHIPS}">`,
      '<sheets><sheet name="Sheet1" sheetId="1" r:id="worksheet"/></sheets></workbook>',
    ],
    'xl/_rels/workbook.xml.rels': [relationships({ worksheet: 'worksheets/sheet1.xml', styles: 'styles.xml' })],
    'xl/styles.xml': [
      `${HEAD}<styleSheet ${MAIN}><numFmts count="${FORMATS.length}">`,
      FORMATS.map((code, i) => `<numFmt numFmtId="${164 + i}" formatCode="${code}"/>`).join(''),
      '</numFmts><fonts count="1"><font><sz val="11"/><name val="Calibri"/></font></fonts>',
      '<fills count="2"><fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill></fills>',
      '<borders count="1"><border/></borders><cellStyleXfs count="1"><xf numFmtId="0"/></cellStyleXfs>',
      `<cellXfs count="${FORMATS.length + 1}"><xf numFmtId="0" xfId="0"/>`,
      FORMATS.map((_, i) => `<xf numFmtId="${164 + i}" xfId="0" applyNumberFormat="1"/>`).join(''),
      '</cellXfs><cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles></styleSheet>',
    ],
    'xl/worksheets/sheet1.xml': sheet(result, note),
  });

async function* sheet({ fields, batches, zone }: TypedResult, note: (message: string) => void): AsyncGenerator<string> {
  if (fields.length > MOST_COLUMNS) throw tooLarge(`more than ${counted(MOST_COLUMNS, 'column')}`, 'a sheet');
  const letters = fields.map((_, i) => columnLetters(i));
  const noted = new Set<string>();
  const cell = (value: Value, name: string, type: Type): string => {
    if (type.kind === 'boolean') return ` t="b"><v>${value}</v>`;
    const number = numberCell(value, type, zone);
    if (number) return number;
    const text = type.kind === 'json' ? cellText(value) : toText(value, type, zone);
    if (number === null && !noted.has(name)) {
      note(
        `A spreadsheet cannot hold ${text} as a ${typeName(type)}, so such values of column ${quoted(name)} are text.`,
      );
      noted.add(name);
    }
    return textCell(text, name);
  };
  // A date that is wider than its column shows as ####.
  const widths = fields.map(({ name, type }, i) => {
    const width = Math.min(60, Math.max(name.length + 2, type.kind === 'timestamp' ? 20 : 12));
    return `<col min="${i + 1}" max="${i + 1}" width="${width}" customWidth="1"/>`;
  });
  const names = fields.map(({ name }, i) => `<c r="${letters[i]}1"${textCell(name, name)}</c>`);
  let xml = `${HEAD}<worksheet ${MAIN}><cols>${widths.join('')}</cols><sheetData><row r="1">${names.join('')}</row>`;
  let line = 1;
  for await (const { length, columns } of batches) {
    if (line + length > MOST_ROWS) throw tooLarge(`more than ${counted(MOST_ROWS - 1, 'row')}`, 'a sheet');
    for (let row = 0; row < length; row++) {
      xml += `<row r="${++line}">`;
      for (const [i, { name, type }] of fields.entries()) {
        const value = valueAt(columns[i], row);
        if (value !== null) xml += `<c r="${letters[i]}${line}"${cell(value, name, type)}</c>`;
      }
      xml += '</row>';
      if (xml.length < PIECE_LENGTH) continue;
      yield xml;
      xml = '';
    }
  }
  yield `${xml}</sheetData></worksheet>`;
}

/** The rest of a cell that holds a number. It is `null` for a value that would be changed, and absent for other types. */
function numberCell(value: Value, type: Type, zone: string | undefined): string | null | undefined {
  const dated = (days: number, style: number): string | null => {
    const serial = days + SERIAL_OF_1970;
    return serial >= FIRST_SERIAL && serial < END_SERIAL ? ` s="${style}"><v>${serial}</v>` : null;
  };
  switch (type.kind) {
    case 'number':
      return Number.isFinite(value) ? `><v>${value}</v>` : null;
    case 'decimal':
    case 'bigint': {
      const text = toText(value, type);
      return text.replace(/\D/g, '').replace(/^0+|0+$/g, '').length <= MOST_DIGITS ? `><v>${text}</v>` : null;
    }
    case 'date':
      return dated(Number(value), DATE_STYLE);
    case 'timestamp':
      return dated((zone ? toLocal(zone, Number(value)) : Number(value)) / MICROS_PER_DAY, TIMESTAMP_STYLE);
    case 'time':
      return ` s="${TIME_STYLE}"><v>${Number(value) / MICROS_PER_DAY}</v>`;
    default:
      return undefined;
  }
}

/** XML has no way to write most control characters, so a workbook spells them as `_x0001_`. */
const UNWRITABLE = /[^\t\n\x20-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]|_(?=x[\da-fA-F]{4})/gu;

function textCell(text: string, column: string): string {
  if (text.length > MOST_CHARACTERS) {
    throw tooLarge(
      `a value of more than ${counted(MOST_CHARACTERS, 'character')} in column ${quoted(column)}`,
      'a cell',
    );
  }
  const escaped = text
    .replace(UNWRITABLE, (c) => (c === '\r' ? c : `_x${c.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0')}_`))
    .replace(/[&<>\r]/g, (c) => `&#${c.charCodeAt(0)};`);
  return ` t="inlineStr"><is><t xml:space="preserve">${escaped}</t></is>`;
}

function tooLarge(what: string, holder: string): BykeyError {
  return new BykeyError('limit', `The result has ${what}, which ${holder} cannot hold. Write CSV or Parquet instead.`);
}
