import { existsSync } from 'node:fs';
import { messageOf } from '../data/errors';
import { distinctNames } from '../data/names';
import { fileOptionsOf } from './file-flags';
import { tableNameOf } from './first-look';
import type { Arguments, FlagName } from './flags';
import { FORMAT_NAMES } from './formats/index';
import { UsageError } from './messages';
import type { Session } from './session';
import { TUNING_NAMES } from './tuning';
import { digitsOf, oneOf, rowLimit } from './words';

/** Sets a session up as the flags say, with a table for each of `paths`. */
export async function configure(session: Session, args: Arguments, paths: readonly string[]): Promise<void> {
  const all = (name: FlagName): readonly string[] => args.flags.get(name) ?? [];

  session.fileOptions = fileOptionsOf(args);
  asUsage(() => session.fileAt('any'));
  for (const name of TUNING_NAMES) for (const text of all(name)) asUsage(() => session.tune(name, `--${name}`, text));
  for (const text of all('table')) asUsage(() => addTable(session, text));
  for (const path of paths) {
    const name = distinctNames([...session.names, tableNameOf(path)])[session.names.length];
    session.tables.set(name, { path, table: asUsage(() => session.fileAt(path)) });
  }
  for (const text of all('digits')) session.digits = digitsOf('--digits', text);
  session.usesPager = all('pager').length > 0;
  for (const text of all('max-rows')) session.maxRows = rowLimit('--max-rows', text);
  session.escapeFormulas = all('no-escape-formulas').length === 0;
  if (all('plugin').length > 0) session.options = { ...session.options, plugins: all('plugin') };
  if (all('param').length > 0) {
    session.options = { ...session.options, params: await (await import('./params')).paramsOf(all('param')) };
  }

  const [output, url] = [all('output').at(-1), all('spark').at(-1)];
  if (output !== undefined) await session.redirect(output);
  for (const text of all('format')) session.format = oneOf('--format', text, FORMAT_NAMES);
  if (url !== undefined) {
    const { spark } = await import('../spark/index');
    session.options = { ...session.options, engine: asUsage(() => spark(url)) };
  }
}

/** `name=path`, or a path alone, which may hold a `=` of its own, as in `year=2024/part.csv`. */
function addTable(session: Session, text: string): void {
  const named = existsSync(text) ? null : /^([^=/\\]*)=(.*)$/s.exec(text);
  const [name, path] = named ? [named[1], named[2]] : [tableNameOf(text), text];
  if (name === '' || path === '') throw new UsageError('--table takes a name and a path, such as sales=sales.csv.');
  if (session.tables.has(name)) throw new UsageError(`Two tables are called ${name}. Use --table name=path for each.`);
  session.tables.set(name, { path, table: session.fileAt(path) });
}

/** The library checks its own options. Here they came from flags, so a bad one is wrong usage. */
function asUsage<T>(action: () => T): T {
  try {
    return action();
  } catch (cause) {
    throw new UsageError(messageOf(cause), { cause });
  }
}
