import { BykeyError, counted, quoted } from '../../data/errors';
import type { Disk } from '../disk';
import type { Bytes } from '../files/bytes';
import { Damaged, damagedData } from '../files/bytes';
import type { FileOptions } from '../files/file';
import { isBesideData } from '../files/names';
import type { SheetChoice } from '../xlsx/workbook';
import { readDirectory, type ZipEntry } from './directory';

const NOT_XLSX = 'Save the sheet as .xlsx or as CSV.';

/** The table in a zip archive: a sheet if it is a workbook, and otherwise its one file. */
export async function openArchive(
  label: string,
  archive: Bytes,
  options: FileOptions,
  disk: Disk | undefined,
): Promise<SheetChoice | { readonly entry: ZipEntry }> {
  try {
    const entries = await readDirectory(archive);
    const names = entries.map(({ name }) => name);
    if (names.includes('mimetype'))
      throw new BykeyError('unsupported', `${label} is an OpenDocument file. ${NOT_XLSX}`);
    if (names.includes('xl/workbook.bin'))
      throw new BykeyError('unsupported', `${label} is a binary workbook. ${NOT_XLSX}`);
    if (names.includes('_rels/.rels')) {
      return await (await import('../xlsx/workbook')).chooseSheet(label, archive, entries, options, disk);
    }
    return { entry: onlyTable(label, entries) };
  } catch (cause) {
    const error = damagedData('zip', cause);
    throw error instanceof Damaged ? new BykeyError(error.code, `${label}: ${error.message}`, { cause }) : error;
  } finally {
    archive.close();
  }
}

function onlyTable(label: string, entries: readonly ZipEntry[]): ZipEntry {
  const files = entries.filter(({ name }) => !/\/$|(^|\/)(\.[^./]|__MACOSX\/)/.test(name));
  const tables = files.length > 1 ? files.filter(({ name }) => !isBesideData(name.replace(/.*\//, ''))) : files;
  if (tables.length === 1) return tables[0];
  const some = tables.slice(0, 3).map(({ name }) => quoted(name));
  const holds = tables.length === 0 ? 'no table' : `${counted(tables.length, 'file')}, such as ${some.join(', ')}`;
  throw new BykeyError('input', `${label} is a zip archive with ${holds}. Unpack it, and name a file or the folder.`);
}
