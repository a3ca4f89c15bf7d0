import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { escapeControls } from '../../data/errors';
import { fromHome } from '../../host/find-files';
import type { Completion, Names } from '../../parser/complete';
import { closed, completeSql, startingWith } from '../../parser/complete';
import { columnsOf } from '../columns';
import { COMMANDS } from '../commands';
import { functionNames } from '../function-help';
import type { Session } from '../session';
import { LAST_RESULT } from '../session';
import { readSteps } from '../statement-reader';
import { wordsOf } from '../words';

/** The prompt takes no keys while it waits for columns. */
const WAIT_MS = 3000;

/** What could replace the word that ends at the cursor, and that word. */
export async function complete(session: Session, before: string, after: string): Promise<Completion> {
  const line = before.slice(before.lastIndexOf('\n') + 1);
  const isCommand = /^\s*\./.test(line) && readSteps(before.slice(0, -line.length)).rest.length === 0;
  const [choices, word] = await (isCommand ? inCommand(session, line) : completeSql(namesIn(session), before, after));
  // A choice is listed as it is, and a terminal would obey a control character.
  return [[...new Set(choices)].filter((choice) => escapeControls(choice) === choice), word];
}

async function inCommand(session: Session, before: string): Promise<Completion> {
  const [, head, quote, word] = /^((?:\s|"[^"]*"|'[^']*'|[^\s"']\S*\s)*)(["']?)(.*)$/s.exec(before) ?? ['', '', '', ''];
  const [name, ...earlier] = wordsOf(head);
  if (name === undefined) return [startingWith(word, Object.keys(COMMANDS)), word];
  const choices = (await COMMANDS[name]?.choices?.(earlier, session)) ?? [];
  if (choices !== 'path') return [startingWith(word, choices), word];
  const found = paths(word);
  const mark = quote || (found.some((path) => /\s/.test(path)) ? '"' : '');
  return [found.map((path) => mark + closed(path, mark)), quote + word];
}

function namesIn(session: Session): Names {
  return {
    tables: session.lastResult ? [...session.names, LAST_RESULT] : session.names,
    functions: () => functionNames(session),
    columns: (source) => columnsOf(session, `SELECT * FROM ${source}`, AbortSignal.timeout(WAIT_MS)),
    paths,
  };
}

/** The files and folders whose paths start with `typed`. A folder's ends in a slash. */
function paths(typed: string): string[] {
  const folder = typed.slice(0, typed.lastIndexOf('/') + 1);
  const start = typed.slice(folder.length);
  const place = fromHome(folder) || '.';
  try {
    return readdirSync(place)
      .filter((name) => name.startsWith(start) && (start !== '' || !name.startsWith('.')))
      .map(
        (name) => folder + name + (statSync(join(place, name), { throwIfNoEntry: false })?.isDirectory() ? '/' : ''),
      );
  } catch {
    return [];
  }
}
