import { counted, escapeControls, quoted } from '../data/errors';
import { didYouMean } from '../data/names';
import { fromHome } from '../host/find-files';
import { explain, load, query } from '../node';
import { quoteName } from '../parser/suggest';
import { fileOptionsOf } from './file-flags';
import { tableNameOf } from './first-look';
import { FILE_FLAGS, parseArguments } from './flags';
import { FORMAT_NAMES } from './formats/index';
import { functionHelp, functionList, functionNames } from './function-help';
import { showAside, UsageError } from './messages';
import { standardOutput } from './output';
import type { Session } from './session';
import { runStatement } from './statement';
import { widthOf } from './terminal';
import { STRATEGIES, TUNING, TUNING_NAMES } from './tuning';
import { type Entry, listing } from './usage';
import { digitsOf, oneOf, rowLimit, wordsOf } from './words';

interface Context {
  readonly session: Session;
  readonly signal: AbortSignal;
  read(path: string): Promise<void>;
  edit: (() => void) | undefined;
  quit(): never;
}

interface Command {
  /** Its arguments as help shows them. Those in brackets may be left out. */
  readonly args: string;
  readonly help: string;
  /** What completes the word that follows `before`. */
  choices?(before: readonly string[], session: Session): readonly string[] | Promise<readonly string[]> | 'path';
  run(words: readonly string[], context: Context): void | Promise<void>;
}

const NO_TABLES = "There are no tables yet. Use .open name path, or name a file in SQL: FROM 'sales.csv'.";

const BASICS: readonly Entry[] = [
  [';', 'Ends a statement. Until then, Enter starts another line'],
  ['CREATE TABLE t AS …', 'Holds a result in memory; CREATE VIEW names a query; DROP forgets either'],
  ['FROM _', 'Reads the last result'],
  ['Tab, Ctrl-R, Ctrl-C', 'Complete a word, search the history, cancel'],
];

export const COMMANDS: Readonly<Record<string, Command>> = {
  '.help': {
    args: '[function]',
    help: 'Show this list, or explain a function; .help functions lists them',
    choices: async (_, session) => ['functions', ...(await functionNames(session))],
    run: async ([topic], { session }) => say(await helpOn(topic, session)),
  },
  '.tables': {
    args: '',
    help: 'List the tables and views',
    run(_, { session }) {
      const entries = [...session.tables].map(([name, { path, rowCount }]): Entry => {
        const held = rowCount === undefined ? '' : ` (${counted(rowCount, 'row')} in memory)`;
        return [escapeControls(name), escapeControls(path) + held];
      });
      for (const [name, sql] of session.views) {
        entries.push([escapeControls(name), escapeControls(`view: ${sql.replace(/\s+/g, ' ')}`)]);
      }
      return entries.length === 0 ? showAside(NO_TABLES) : say(list(entries));
    },
  },
  '.schema': {
    args: '[table]',
    help: 'Show the columns and types of a table or a file, or of every table',
    choices: (_, session) => session.names,
    async run(words, { session, signal }) {
      const names = words.length > 0 ? words : session.names;
      if (names.length === 0) showAside(NO_TABLES);
      for (const name of names) {
        if (names.length > 1) await say(`${escapeControls(name)}\n`);
        const isFile = !session.has(name) && /[./]/.test(name);
        await runStatement(session, `DESCRIBE ${isFile ? `'${name.replaceAll("'", "''")}'` : quoteName(name)}`, signal);
      }
    },
  },
  '.open': {
    args: '[name] path [options]',
    help: 'Name a file as a table, read on each query',
    choices: () => 'path',
    async run(words, { session, signal }) {
      const { name, path, table } = namedFile('.open', words, session);
      const { columns } = await explain(
        'SELECT * FROM t',
        { t: table },
        { ...session.options, signal, onWarning() {} },
      );
      session.forget(name);
      session.tables.set(name, { path, table });
      if (session.interactive) showAside(`${name}: ${counted(columns.length, 'column')}`);
    },
  },
  '.load': {
    args: '[name] path [options]',
    help: 'Hold a file in memory as a table',
    choices: () => 'path',
    async run(words, { session, signal }) {
      const { name, path, table: source } = namedFile('.load', words, session);
      const table = await session.watch(signal, ({ threads, memoryLimit, tempDir, onProgress, onWarning }) =>
        load(source, { threads, memoryLimit, tempDir, onProgress, onWarning, signal }),
      );
      const { rowCount, columns } = table;
      session.forget(name);
      session.tables.set(name, { path, table, rowCount });
      if (session.interactive) showAside(`${name}: ${counted(rowCount, 'row')}, ${counted(columns.length, 'column')}`);
    },
  },
  '.plugin': {
    args: 'path',
    help: 'Add the functions of a JavaScript module',
    choices: () => 'path',
    async run([path], { session, signal }) {
      const plugins = [...new Set([...(session.options.plugins ?? []), path])];
      // A plugin that cannot be loaded would fail every later query.
      await query('SELECT 1', {}, { plugins, signal });
      session.options = { ...session.options, plugins };
    },
  },
  '.mode': {
    args: '[format]',
    help: `Print as ${FORMAT_NAMES.join(', ')}`,
    choices: () => FORMAT_NAMES,
    run([name], { session }) {
      if (name === undefined) return say(`${session.format}\n`);
      session.format = oneOf('.mode', name, FORMAT_NAMES);
    },
  },
  '.maxrows': {
    args: '[n]',
    help: 'Show at most n rows in a table, vertical or bar; 0 for all',
    run([count], { session }) {
      if (count === undefined) return say(`${session.maxRows === Infinity ? 0 : session.maxRows}\n`);
      session.maxRows = rowLimit('.maxrows', count);
    },
  },
  '.digits': {
    args: '[auto|all|n]',
    help: 'Round each column to suit it, show every digit, or show n places',
    choices: () => ['auto', 'all'],
    run([text], { session }) {
      if (text === undefined) return say(`${session.digits}\n`);
      session.digits = digitsOf('.digits', text);
    },
  },
  '.pager': toggle('.pager', 'usesPager', 'Send results that do not fit the screen to $PAGER, whole'),
  '.timer': toggle('.timer', 'showsTime', 'Show how long each query takes'),
  '.explain': toggle('.explain', 'showsPlan', "Show each query's operator, why it was chosen, and what it shuffled"),
  '.output': {
    args: '[path]',
    help: 'Write results to a file; with no path, to the screen again',
    choices: () => 'path',
    run: ([path], { session }) => session.redirect(path && fromHome(path)),
  },
  '.read': {
    args: 'path',
    help: 'Run a script',
    choices: () => 'path',
    run: ([path], { read }) => read(fromHome(path)),
  },
  '.edit': {
    args: '',
    help: 'Change the last statement in $EDITOR, and run it',
    run(_, { edit }) {
      if (!edit) throw new UsageError('.edit works only at the prompt of the REPL.');
      edit();
    },
  },
  '.set': {
    args: '[name] [value]',
    help: `Show or change ${TUNING_NAMES.join(', ')}`,
    choices: ([name]) => (name === undefined ? TUNING_NAMES : ['default', ...(name === 'strategy' ? STRATEGIES : [])]),
    run([typed, value], { session }) {
      const names = typed === undefined ? TUNING_NAMES : [oneOf('.set', typed, TUNING_NAMES)];
      if (value !== undefined) return session.tune(names[0], names[0], value === 'default' ? undefined : value);
      return say(
        list(names.map((name) => [name, escapeControls(`${session.options[TUNING[name].option] ?? 'default'}`)])),
      );
    },
  },
  '.quit': { args: '', help: 'Leave; Ctrl-D does too', run: (_, { quit }) => quit() },
};

/** Commands of other shells, and ours that does the same. */
const ELSEWHERE: Readonly<Record<string, string>> = {
  '.import': '.open',
  '.once': '.output',
  '.o': '.output',
  '.i': '.read',
  '.x': '.mode vertical',
  '.timing': '.timer',
  '.describe': '.schema',
};

export async function runCommand(line: string, context: Context): Promise<void> {
  // `.set` takes a setting's name as a flag, an option or plain words would spell it.
  const spelled = line.replace(/^(\.set\s+(?:memory|temp))[ _]?(?=limit|dir)/i, '$1-');
  const [typed, ...words] = wordsOf(spelled.replace(/\s*;$/, ''));
  const name = typed.toLowerCase() === '.exit' ? '.quit' : typed.toLowerCase();
  const command = COMMANDS[name];
  if (!command) {
    const hint =
      name in ELSEWHERE ? ` Use ${ELSEWHERE[name]}.` : didYouMean(typed, Object.keys(COMMANDS)) || ' .help lists them.';
    throw new UsageError(`There is no command ${quoted(typed)}.${hint}`);
  }
  const args: string[] = command.args.match(/\S+/g) ?? [];
  const least = args.filter((arg) => !arg.startsWith('[')).length;
  if (words.length < least || (words.length > args.length && !args.includes('[options]'))) throw wrongArguments(name);
  await command.run(words, context);
}

function wrongArguments(name: string): Error {
  return new UsageError(`Write it as: ${name} ${COMMANDS[name].args}`.trimEnd());
}

function toggle(name: string, setting: 'showsTime' | 'showsPlan' | 'usesPager', help: string): Command {
  const states = ['on', 'off'];
  return {
    args: '[on|off]',
    help,
    choices: () => states,
    run([state = 'on'], { session }) {
      session[setting] = oneOf(name, state, states) === 'on';
    },
  };
}

function namedFile(command: string, words: readonly string[], session: Session) {
  const args = parseArguments(words, FILE_FLAGS);
  if (args.operands.length < 1 || args.operands.length > 2) throw wrongArguments(command);
  const path = args.operands[args.operands.length - 1];
  const name = args.operands.length === 2 ? args.operands[0] : tableNameOf(path);
  return { name, path, table: session.fileAt(path, fileOptionsOf(args)) };
}

async function helpOn(topic: string | undefined, session: Session): Promise<string> {
  const entries = Object.entries(COMMANDS).map(([name, { args, help }]): Entry => [`${name} ${args}`, help]);
  if (topic === undefined) return `${list(entries)}\n${list(BASICS)}`;
  if (topic === 'functions') return functionList(session, screenWidth());
  const entry = entries.find(([term]) => term.split(' ')[0] === `.${topic.replace(/^\./, '')}`);
  return entry ? list([entry]) : functionHelp(session, topic, screenWidth());
}

function list(entries: readonly Entry[]): string {
  return listing(entries, screenWidth(), Math.max(...entries.map(([term]) => term.length)));
}

function screenWidth(): number {
  return Math.min(100, widthOf(process.stdout));
}

/** What a command says is no result, so `.output` does not take it. */
function say(text: string): Promise<void> {
  return standardOutput.write(text);
}
