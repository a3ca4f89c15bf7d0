import type { Batch } from '../data/batch';
import { BykeyError, messageOf } from '../data/errors';
import { type Task, wait } from '../data/flow';
import { zoneOption } from '../data/zones';
import { type Catalog, catalogOf } from '../functions/catalog';
import { loadPlugins } from '../functions/user/plugins';
import { userFunctions } from '../functions/user/user-function';
import type { Query } from '../parser/syntax';
import type { Plan } from '../planner/plan';
import { Execution } from '../runtime/execute';
import type { Host } from '../runtime/host';
import { SpillFile } from '../runtime/memory/spill-file';
import type { FileOptions } from '../sources/files/file';
import type { OpenContext, Table } from '../sources/table';
import { optionsNow } from './arguments';
import { bytesOf, checkQueryOptions, type ExplainOptions } from './options';

/** Settings that the library and the command add to a user's options. */
export interface Mode {
  /** The call is synchronous, so it cannot wait for a promise. */
  readonly sync?: boolean;
  /** Each operator is timed. */
  readonly measures?: boolean;
  /** For the files that SQL text names. */
  readonly fileOptions?: FileOptions;
  /** Whether SQL text may name a URL. Only the command allows it, where the SQL is the user's own. */
  readonly network?: boolean;
  readonly hooks?: Hooks;
  /** For a call on a view: the file in which its states lie, which outlives the call. */
  readonly view?: { readonly spill: SpillFile | undefined };
}

/** How the command and the playground take part in a statement. */
export interface Hooks {
  /** Adds the definitions of views to a query. Their text goes after the statement's, so that no place in it moves. */
  expand?(sql: string, query: Query): { readonly sql: string; readonly query: Query };
  /** Told of each plan that is started for a streamed query. All the batches come from the last. */
  onPlan?(plan: Plan): void;
  onBatch?(batch: Batch): void;
}

const PROGRESS_MS = 50;

/** One call of the library: its options, its functions, and everything that must be closed when it ends. */
export class Session implements OpenContext {
  readonly host: Host;
  readonly options: ExplainOptions;
  readonly mode: Mode;
  readonly spill: SpillFile | undefined;
  readonly memoryLimit: number;
  readonly threads: number;
  /** The option `timeZone`, unless that is UTC. */
  readonly zone: string | undefined;
  readonly plugins: readonly string[];
  /** The timestamp at which the call began. */
  readonly began = Date.now() * 1000;
  catalog: Catalog = catalogOf([]);
  private readonly closers: (() => void | Promise<void>)[] = [];
  private readonly warned = new Set<string>();
  private progress = { rows: 0, bytes: 0, totalBytes: undefined as number | undefined };
  private reportedAt = -Infinity;

  constructor(host: Host, options: ExplainOptions, mode: Mode) {
    checkQueryOptions(options);
    this.host = host;
    this.options = optionsNow(options);
    this.mode = mode;
    this.zone = zoneOption(options.timeZone);
    this.spill = mode.view ? mode.view.spill : host.spill && new SpillFile(host.spill, options.tempDir);
    this.memoryLimit = bytesOf(options.memoryLimit ?? host.machine().memory / 2);
    this.threads = mode.sync || !host.pool ? 1 : (options.threads ?? host.machine().cores);
    this.plugins = (options.plugins ?? []).map((path) => host.moduleUrl(String(path)));
    if (this.plugins.length > 0) this.mayWait('plugins');
    if (options.engine) this.mayWait('an engine');
  }

  get disk(): OpenContext['disk'] {
    return this.host.spill?.disk;
  }

  get tempDir(): string | undefined {
    return this.options.tempDir;
  }

  readonly defer = (close: () => void | Promise<void>): void => {
    this.closers.push(close);
  };

  readonly warn = (message: string): void => {
    if (this.warned.has(message)) return;
    this.warned.add(message);
    if (this.options.onWarning) notify('onWarning', this.options.onWarning, { message });
    else console.warn(message);
  };

  mayWait(what: string): void {
    if (this.mode.sync)
      throw new BykeyError('unsupported', `querySync cannot use ${what}, as that needs waiting. Use query.`);
  }

  *loadFunctions(): Task<void> {
    const fromPlugins = this.plugins.length > 0 ? yield* wait(loadPlugins(this.plugins)) : [];
    this.catalog = catalogOf([
      ...fromPlugins,
      ...userFunctions(Object.entries(this.options.functions ?? {}), 'inline'),
    ]);
  }

  /** A new pass over `tables`. Progress starts again from 0, out of the bytes that `scans` read. */
  execution(
    tables: ReadonlyMap<string, Table>,
    scans: readonly { table: string }[],
    { callingThreadOnly = false, measures = false, notesWidenings = false } = {},
  ): Execution {
    const { host, options, catalog, disk, spill, plugins, memoryLimit, warn, defer } = this;
    const totalBytes = scans.reduce((sum, { table }) => sum + (tables.get(table)?.bytes ?? Number.NaN), 0);
    this.progress = { rows: 0, bytes: 0, totalBytes: totalBytes || undefined };
    return new Execution({
      catalog,
      disk,
      spill,
      plugins,
      memoryLimit,
      warn,
      defer,
      tables,
      measures,
      notesWidenings,
      pool: host.pool,
      heap: host.machine().heap,
      threads: callingThreadOnly ? 1 : this.threads,
      forceThreads: options.threads !== undefined && options.partitions !== undefined,
      partitions: options.partitions,
      advance: (rows, bytes) => {
        this.progress.rows += rows;
        this.progress.bytes += bytes;
        if (options.onProgress && performance.now() - this.reportedAt > PROGRESS_MS) this.reportProgress();
      },
    });
  }

  /** How far the latest pass has come. */
  get rowsRead(): number {
    return this.progress.rows;
  }

  reportProgress(): void {
    const { rows, bytes, totalBytes } = this.progress;
    notify('onProgress', this.options.onProgress, { rows, bytes: Math.min(bytes, totalBytes ?? bytes), totalBytes });
    this.reportedAt = performance.now();
  }

  /** Closes in the reverse order of opening, so that threads have stopped before the files that they use are closed. */
  async close(): Promise<void> {
    for (let close = this.closers.pop(); close; close = this.closers.pop()) {
      try {
        const closing = close();
        if (closing) await closing;
      } catch {
        // The answer, or the error that ended the query, matters more than a source that fails to close.
      }
    }
    if (!this.mode.view) this.spill?.close();
  }
}

function notify<Event>(option: string, listener: ((event: Event) => void) | undefined, event: Event): void {
  try {
    listener?.(event);
  } catch (cause) {
    throw new BykeyError('function', `${option} threw: ${messageOf(cause)}`, { cause });
  }
}
