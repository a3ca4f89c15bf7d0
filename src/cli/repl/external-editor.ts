import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { runOnTerminal } from '../pager';
import { decodeScript } from '../script';

/** Lets the user change `text` in `$EDITOR`. If the editor fails, as `:cq` makes vi do, the text stays as it was. */
export function editElsewhere(text: string): string {
  const isWindows = process.platform === 'win32';
  const editor = process.env.EDITOR || process.env.VISUAL || (isWindows ? 'notepad' : 'vi');
  const folder = mkdtempSync(join(tmpdir(), 'bykey-'));
  const path = join(folder, 'statement.sql');
  try {
    writeFileSync(path, `${text}\n`);
    // The path goes in a variable, so that the shell takes none of it as code.
    const command = `${editor} "${isWindows ? '%BYKEY_STATEMENT%' : '$BYKEY_STATEMENT'}"`;
    if (runOnTerminal('EDITOR', command, { env: { ...process.env, BYKEY_STATEMENT: path } }) !== 0) return text;
    return decodeScript(readFileSync(path), 'the editor').replaceAll('\r\n', '\n').trimEnd();
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
