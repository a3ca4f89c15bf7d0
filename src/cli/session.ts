import { BykeyError } from '../data/errors';
import { foldName } from '../data/names';
import { nodeDisk } from '../host/disk';
import { checkQueryOptions, type QueryOptions } from '../library/options';
import type { Hooks } from '../library/session';
import { file, type Table } from '../node';
import type { FileOptions } from '../sources/files/file';
import { isWebAddress } from '../sources/files/file';
import { shareStream } from '../sources/files/spool';
import { formatOfPath, isBinary, unwritable } from '../writers/formats';
import { atThePrompt } from './advice';
import type { KeptResult } from './definitions/kept-result';
import { type FormatName, isDisplay } from './formats/index';
import type { Places } from './formats/readable';
import { showAside, showWarning, UsageError } from './messages';
import { type Output, standardOutput } from './output';
import { ProgressBar } from './progress';
import { TUNING, type TuningName } from './tuning';

/** The name of the last query's result, as a table. */
export const LAST_RESULT = '_';

export interface NamedTable {
  readonly table: Table;
  readonly path: string;
  /** Present if it is held in memory. */
  readonly rowCount?: number;
}

/** All that flags and dot commands have set. A script and the REPL change it alike. */
export class Session {
  readonly tables = new Map<string, NamedTable>();
  /** Each view's SQL, by its name. */
  readonly views = new Map<string, string>();
  lastResult: KeptResult | undefined;
  /** Off when no later statement could ask for the last result. */
  keepsResults = true;
  options: QueryOptions = { files: true };
  fileOptions: FileOptions = {};
  maxRows = 40;
  digits: Places = 'auto';
  usesPager = false;
  escapeFormulas = true;
  showsTime = false;
  showsPlan = false;
  interactive = false;
  /** Whether standard input is free to be a table, as it is not when statements come from it. */
  hasStdin = false;
  output: Output = standardOutput;
  #format: FormatName | undefined;
  /** The format of the last result that went to the present output. */
  #written: FormatName | undefined;
  #formatOfOutput: FormatName | undefined;

  /** The format that the user asked for, by name or by the extension of the output. */
  get chosenFormat(): FormatName | undefined {
    return this.#formatOfOutput ?? this.#format;
  }

  get format(): FormatName {
    return this.chosenFormat ?? (this.onTerminal ? 'table' : 'csv');
  }

  set format(name: FormatName) {
    [this.#format, this.#formatOfOutput] = [name, undefined];
  }

  get onTerminal(): boolean {
    return this.output === standardOutput && process.stdout.isTTY === true;
  }

  /** Whether a result that does not fit the screen goes to the pager. */
  get pages(): boolean {
    return this.usesPager && this.onTerminal && isDisplay(this.format);
  }

  /** Follows a message that names a flag with the dot command that does the same. */
  advise(message: string): void {
    const advice = this.interactive && atThePrompt(message);
    if (advice) showAside(advice);
  }

  /** Of the tables and the views. */
  get names(): string[] {
    return [...this.tables.keys(), ...this.views.keys()];
  }

  has(name: string): boolean {
    return this.names.some((other) => foldName(other) === foldName(name));
  }

  /** Drops the table or the view that SQL would mean by `name`, and says whether there was one. */
  forget(name: string): boolean {
    const meant = this.names.includes(name) ? name : this.names.find((other) => foldName(other) === foldName(name));
    return meant !== undefined && (this.tables.delete(meant) || this.views.delete(meant));
  }

  /** Completes the present output, and sends later results to `path`, or to standard output. */
  async redirect(path = '-'): Promise<void> {
    const fault = unwritable(path);
    if (fault) throw new UsageError(fault);
    this.output.commit();
    const isStandard = path === '-' || path === '/dev/stdout';
    const next = isStandard ? standardOutput : new (await import('./file-output')).FileOutput(path);
    this.output.close();
    [this.output, this.#formatOfOutput] = [next, formatOfPath(path)];
    this.#written = undefined;
  }

  /** A binary file is one result from its first byte to its last, and is not for a screen. */
  checkOutput(): void {
    const binary = [this.format, this.#written].find((name) => name && isBinary(name));
    if (!binary) return;
    const [flag, command] = ['-o', '.output'].map((word) => `${word} result.${binary}`);
    if (this.onTerminal)
      throw new UsageError(`A terminal cannot show ${binary}. Name a file: ${this.interactive ? command : flag}`);
    if (this.#written)
      throw new UsageError(`A file in ${binary} holds one result. Name another with .output before this statement.`);
  }

  wroteResult(): void {
    if (!this.onTerminal) this.#written = this.format;
  }

  tune(name: TuningName, label: string, text: string | undefined): void {
    const { option, read } = TUNING[name];
    const change = { [option]: text === undefined ? undefined : read(label, text) };
    checkQueryOptions(change);
    this.options = { ...this.options, ...change };
  }

  /** A path of `-` is standard input. */
  fileAt(path: string, options?: FileOptions): Table {
    if (path !== '-')
      return file(isWebAddress(path) && URL.canParse(path) ? new URL(path) : path, { ...this.fileOptions, ...options });
    if (!this.hasStdin) {
      const hint = 'Pipe the data in, and give the SQL as an argument or with --file.';
      throw new BykeyError('input', `Standard input holds no table. ${hint}`);
    }
    // It lasts until the process ends.
    shareStream(process.stdin, { disk: nodeDisk, tempDir: this.options.tempDir, defer() {} });
    return file(process.stdin, { ...this.fileOptions, ...options });
  }

  /** The tables as a query takes them. Standard input is not touched unless the query names it. */
  queryTables(): Record<string, Table> {
    const named = Object.fromEntries([...this.tables].map(([name, { table }]) => [name, table]));
    if (!this.tables.has(LAST_RESULT)) Object.defineProperty(named, LAST_RESULT, { get: () => this.#lastTable() });
    if (this.tables.has('stdin')) return named;
    return Object.defineProperty(named, 'stdin', { get: () => this.fileAt('-'), enumerable: this.hasStdin });
  }

  /** Runs a call to the library with this session's options, and with `views`. */
  async call<T>(signal: AbortSignal, views: Session['views'], work: (options: Watched) => Promise<T>): Promise<T> {
    const expansion = views.size > 0 ? new (await import('./definitions/views')).ViewExpansion(views) : undefined;
    try {
      return await work({
        ...this.options,
        fileOptions: this.fileOptions,
        network: true,
        hooks: { expand: expansion?.expand },
        signal,
      });
    } catch (error) {
      throw expansion?.relocated(error) ?? error;
    }
  }

  /** The same, under a progress bar. */
  async watch<T>(signal: AbortSignal, work: (options: Watched, progress: ProgressBar) => Promise<T>): Promise<T> {
    const progress = new ProgressBar();
    const onWarning = ({ message }: { message: string }): void => {
      progress.erase();
      showWarning(message);
      this.advise(message);
    };
    try {
      return await this.call(signal, this.views, (options) =>
        work({ ...options, onWarning, onProgress: progress.update }, progress),
      );
    } finally {
      progress.stop();
    }
  }

  #lastTable(): Table {
    if (!this.lastResult) throw new BykeyError('name', '_ is the result of the last query, and none has run yet.');
    const table = this.lastResult.table('the last result');
    if (table) return table;
    const hint = 'Name its query with CREATE VIEW name AS …, or hold it with CREATE TABLE name AS ….';
    throw new BykeyError('limit', `The last result was too large to keep as _. ${hint}`);
  }
}

type Watched = QueryOptions & { readonly network: true; readonly fileOptions: FileOptions; readonly hooks: Hooks };
