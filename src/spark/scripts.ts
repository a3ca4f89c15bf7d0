import { readFileSync } from 'node:fs';
import { extname } from 'node:path';
import { BykeyError, escapeControls, quoted, SqlError } from '../data/errors';
import { type Task, wait } from '../data/flow';
import { besideThisCode } from '../host/beside';
import type { RemoteQuery } from '../library/backends/engine';
import type { Invocation } from '../planner/plan';
import { callsOf, exprsOf, within } from '../planner/walk';
import { cloneOf } from './cells';
import type { Client } from './connect/client';
import type { SparkError } from './connect/failures';
import type { Job, Work } from './executor/job';

const EXECUTOR = 'bykey-executor';

/** The scripts of one statement, and the files that they need on the executors. */
export class Scripts {
  private readonly client: Client;
  private readonly query: Pick<RemoteQuery, 'catalog' | 'plugins'>;
  private readonly node: string;
  private readonly files = new Map<string, Uint8Array>();

  constructor(client: Client, query: Pick<RemoteQuery, 'catalog' | 'plugins'>, node: string) {
    this.client = client;
    this.query = query;
    this.node = node;
  }

  /** The shell command for some work. It holds the names of files, and nothing that came from the query. */
  command(work: Work): string {
    const plugins = this.usesPlugins(work)
      ? this.query.plugins.map((url) => this.add(readPlugin(url), extensionOf(url)))
      : [];
    const job: Job = { work, plugins };
    const words = [this.node, this.add(readExecutor(), '.mjs'), this.add(Buffer.from(cloneOf(job)), '.job')];
    // Spark reports a broken pipe in place of the script's error, unless the input is read to its end.
    const onFailure = '{ status=$?; cat >/dev/null; sleep 0.1; exit $status; }';
    return `${words.map(shellWord).join(' ')} 3>&1 1>&2 || ${onFailure}`;
  }

  *send(): Task<void> {
    for (const [path, data] of this.files) yield* wait(this.client.addFile(path, data));
  }

  /** The error to show if the failure was that a script could not start. */
  startFailure(error: SparkError): BykeyError | undefined {
    const match = error.find(/Subprocess exited with status 12[67]\. Error: (.*)/);
    if (!match) return undefined;
    const need = `This query runs JavaScript on Spark's executors, which could not start ${quoted(this.node)}.`;
    const hint = 'Install Node 20.19 or later on each, or give its path: spark(url, { node }).';
    return new BykeyError('engine', `${need} ${hint}\n${escapeControls(match[1])}`);
  }

  private add(data: Uint8Array, extension: string): string {
    const path = this.client.pathOf(data, extension);
    this.files.set(path, data);
    return path;
  }

  private usesPlugins(work: Work): boolean {
    const exprs = within(work.kind === 'project' ? work.exprs : exprsOf(work.node));
    const calls: Invocation[] = exprs.filter((expr) => expr.kind === 'call');
    if (work.kind !== 'project') calls.push(...callsOf(work.node));
    const originOf = ({ name }: Invocation): string | undefined => this.query.catalog.get(name)?.origin;
    const inline = calls.find((call) => originOf(call) === 'inline');
    if (!inline) return calls.some(originOf);
    const hint = 'Move it to a plugin: export it from a module, and list that in the plugins option.';
    throw new SqlError(
      'unsupported',
      `The function ${quoted(inline.name)} is inline, so it cannot be sent to Spark. ${hint}`,
      inline.at,
    );
  }
}

function readExecutor(): Buffer {
  try {
    return readFileSync(besideThisCode(`${EXECUTOR}.js`));
  } catch (cause) {
    throw new BykeyError('engine', `${EXECUTOR}.js is not beside this code. In a bundler, mark bykey as external.`, {
      cause,
    });
  }
}

function readPlugin(url: string): Buffer {
  if (url.startsWith('file:')) return readFileSync(new URL(url));
  throw new BykeyError('unsupported', `On Spark a plugin must be a file, and ${quoted(url)} is not. Save it as one.`);
}

function extensionOf(url: string): string {
  const extension = extname(new URL(url).pathname);
  return /^\.[cm]?[jt]s$/.test(extension) ? extension : '.js';
}

function shellWord(word: string): string {
  return /^[\w./-]+$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`;
}
