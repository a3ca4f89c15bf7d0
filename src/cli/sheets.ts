import { openAsBlob } from 'node:fs';
import { distinctNames } from '../data/names';
import { nodeDisk } from '../host/disk';
import { quoteName } from '../parser/suggest';
import { blobBytes } from '../sources/files/bytes';
import { openArchive } from '../sources/zip/archive';
import { columnsOf } from './columns';
import { tableNameOf } from './first-look';
import type { Session } from './session';

/** Gives each sheet of a workbook a table. The first keeps the workbook's name, and the others add their own to it. */
export async function addSheets(session: Session, path: string, signal: AbortSignal): Promise<void> {
  // A workbook that cannot be read is reported when it is queried.
  const sheets = await sheetsOf(path).catch(() => []);
  const [book] = [...session.tables].find(([, table]) => table.path === path) ?? [];
  if (book === undefined || sheets.length < 2) return;
  for (const [i, sheet] of sheets.entries()) {
    const wanted = tableNameOf(`${book}_${sheet.replaceAll('.', '_')}`);
    const name = i === 0 ? book : distinctNames([...session.names, wanted])[session.names.length];
    session.tables.set(name, { path: `${path}, sheet ${sheet}`, table: session.fileAt(path, { sheet }) });
    // Workbooks often come with blank sheets.
    const columns = await columnsOf(session, `SELECT * FROM ${quoteName(name)}`, signal).catch(() => undefined);
    if (columns?.length === 0) session.forget(name);
  }
}

async function sheetsOf(path: string): Promise<readonly string[]> {
  const opened = await openArchive(path, blobBytes(await openAsBlob(path)), {}, nodeDisk);
  return 'names' in opened ? opened.names : [];
}
