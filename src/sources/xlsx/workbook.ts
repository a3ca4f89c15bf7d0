import { parseRange } from '../../data/cell-address';
import { BykeyError, quoted } from '../../data/errors';
import { foldName } from '../../data/names';
import type { Disk } from '../disk';
import type { Bytes } from '../files/bytes';
import type { FileOptions } from '../files/file';
import { checkUnpackedSize } from '../files/unpacked-size';
import type { ZipEntry } from '../zip/directory';
import { unzip } from '../zip/entry';
import { type Display, displayOf } from './number-formats';
import { type Attributes, beyondReason, parseXml } from './xml';

/** All that is needed to read one sheet, as plain data. */
export interface Sheet {
  readonly cells: ZipEntry;
  readonly strings: ZipEntry | undefined;
  /** By a cell's style. */
  readonly displays: readonly Display[];
  readonly from1904: boolean;
  readonly decimalMark: '.' | ',';
  /** Rows and columns, counted from 0, both ends included. */
  readonly range:
    | { readonly top: number; readonly bottom: number; readonly left: number; readonly right: number }
    | undefined;
}

export interface SheetChoice {
  readonly sheet: Sheet;
  readonly name: string;
  /** Of all the sheets that are not hidden. */
  readonly names: readonly string[];
  readonly warning: string | undefined;
}

interface Element {
  readonly name: string;
  readonly parent: string | undefined;
  readonly attributes: Attributes;
}

/** The elements that say where the sheets are and how numbers are shown. A spreadsheet allows 65,490 styles. */
const WANTED = new Set(['Relationship', 'workbookPr', 'sheet', 'numFmt', 'xf']);
const MOST_ELEMENTS = 500_000;

export async function chooseSheet(
  label: string,
  archive: Bytes,
  entries: readonly ZipEntry[],
  options: FileOptions,
  disk: Disk | undefined,
): Promise<SheetChoice> {
  const entryAt = (path?: string) => entries.find(({ name }) => name.toLowerCase() === path?.toLowerCase());
  const elementsAt = async (path?: string): Promise<Element[]> => {
    const entry = entryAt(path);
    if (entry) checkUnpackedSize(label, entry.packedSize, entry.size);
    return entry ? elementsOf(unzip(archive, entry, disk)) : [];
  };
  const partsOf = async (path: string) =>
    (await elementsAt(path.replace(/[^/]*$/, '_rels/$&.rels'))).map(
      ({ attributes: { Id, Type = '', Target = '' } }) => ({
        id: Id,
        kind: Type.replace(/.*\//, ''),
        path: decodeURIComponent(new URL(Target, `file:///${path}`).pathname.slice(1)),
      }),
    );
  const bookPath = (await partsOf('')).find(({ kind }) => kind === 'officeDocument')?.path ?? '';
  const [book, parts] = [await elementsAt(bookPath), await partsOf(bookPath)];
  const pathOf = (kind: string) => parts.find((part) => part.kind === kind)?.path;
  const sheets = book.flatMap(({ name, attributes }) => {
    const id = Object.entries(attributes).find(([key]) => key.endsWith(':id'))?.[1];
    const part = name === 'sheet' && parts.find((part) => part.id === id && part.kind === 'worksheet');
    return part ? { name: attributes.name ?? '', shown: !/hidden/i.test(attributes.state ?? ''), path: part.path } : [];
  });
  const { name, path } = pick(label, sheets, options.sheet);
  const [cells, strings] = [entryAt(path), entryAt(pathOf('sharedStrings'))];
  if (!cells) throw new Error(`the sheet ${quoted(name)} is missing`);
  if (strings) checkUnpackedSize(label, strings.packedSize, strings.size);
  const others = sheets.filter((sheet) => sheet.path !== path).map((sheet) => quoted(sheet.name));
  const hint = `To read ${others.slice(0, 10).join(' or ')}, or to keep this choice, set the sheet option (--sheet).`;
  return {
    name,
    names: sheets.filter(({ shown }) => shown).map((sheet) => sheet.name),
    warning:
      options.sheet === undefined && others.length > 0
        ? `${label} has ${sheets.length} sheets, and ${quoted(name)} was read. ${hint}`
        : undefined,
    sheet: {
      cells,
      strings,
      displays: displaysOf(await elementsAt(pathOf('styles'))),
      from1904: book.some(({ attributes }) => /^(1|true)$/.test(attributes.date1904 ?? '')),
      decimalMark: options.decimal ?? '.',
      range: options.range === undefined ? undefined : parseRange(options.range),
    },
  };
}

/** A number, or digits that name no sheet, count from 1. With no choice it is the first that is not hidden. */
function pick<T extends { name: string; shown: boolean }>(
  label: string,
  sheets: readonly T[],
  choice: FileOptions['sheet'],
): T {
  if (sheets.length === 0)
    throw new BykeyError('input', `${label} is an Office file with no sheet in it. Give a workbook.`);
  if (choice === undefined) return sheets.find(({ shown }) => shown) ?? sheets[0];
  const named = typeof choice === 'string' && sheets.find(({ name }) => foldName(name) === foldName(choice));
  const found = named || sheets[Number(choice) - 1];
  if (found) return found;
  const names = sheets.map(({ name }) => quoted(name)).join(', ');
  throw new BykeyError('input', `${label} has no sheet ${quoted(String(choice))}. Its sheets are ${names}.`);
}

function displaysOf(styles: readonly Element[]): Display[] {
  const within = (parent: string) =>
    styles.filter((element) => element.parent === parent).map(({ attributes }) => attributes);
  const codes = new Map(within('numFmts').map(({ numFmtId, formatCode }) => [numFmtId, formatCode]));
  return within('cellXfs').map(({ numFmtId }) => displayOf(Number(numFmtId), codes.get(numFmtId)));
}

async function elementsOf(chunks: AsyncIterable<Uint8Array>): Promise<Element[]> {
  const elements: Element[] = [];
  const path: string[] = [];
  const open = (name: string, attributes: Attributes): void => {
    if (WANTED.has(name)) elements.push({ name, attributes, parent: path.at(-1) });
    path.push(name);
  };
  for await (const _ of parseXml(chunks, { open, close: () => path.pop() })) {
    if (elements.length > MOST_ELEMENTS) throw beyondReason();
  }
  return elements;
}
