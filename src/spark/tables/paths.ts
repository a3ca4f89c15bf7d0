import { realpathSync } from 'node:fs';
import { basename, resolve, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { BykeyError, escapeControls } from '../../data/errors';
import { findFiles, fromHome } from '../../host/find-files';
import type { DiskFile } from '../../sources/disk';
import { relations, type Settings } from '../connect/protocol';
import type { Cluster } from './cluster';

/** A path as Hadoop takes it, which is always as a pattern. */
export interface ClusterPath {
  readonly pattern: string;
  /** Present if this machine has the file too. */
  readonly file?: DiskFile;
}

const SCHEME = /^[a-z][a-z\d+.-]+:\//i;
/** The names that Spark passes over in silence, even when they are asked for. */
const SKIPPED = /^(_[^=]*$|\.)|\._COPYING_$/;
/** `**` and at most a pattern for names after it. */
const RECURSIVE = /^(.*?\/)\*\*(?:\/((?:(?!\*\*)[^/])+))?$/;

/** The path or the glob that a source names. */
export function nameOf(source: unknown): string {
  if (source instanceof URL) return source.protocol === 'file:' ? fileURLToPath(source) : source.href;
  if (typeof source === 'string') return SCHEME.test(source) ? source : resolve(fromHome(source));
  const hint = 'Give a path that it can reach, or load() the file first.';
  throw new BykeyError('unsupported', `Spark cannot read a Blob or a stream. ${hint}`);
}

/** Hadoop's patterns are not ours, so what this machine can see is found here, and named to Spark file by file. */
export async function pathsOf(source: string | URL, cluster: Cluster): Promise<ClusterPath[]> {
  const name = nameOf(source);
  const files = SCHEME.test(name) ? undefined : await findFiles(source, undefined).catch(unlessMissing);
  if (!files) return (await onCluster(name, cluster)).map((pattern) => ({ pattern }));
  const skipped = files.find(({ path }) => SKIPPED.test(basename(path)));
  if (skipped) {
    const fault = `Spark cannot read "${escapeControls(skipped.name)}", as it skips names that start with _ or a dot`;
    throw new BykeyError('unsupported', `${fault}. Rename the file, leave it out of the pattern, or load() it first.`);
  }
  return files.map((file) => ({
    pattern: escaped(hadoopPath(file.path)),
    file,
  }));
}

/** Spark makes columns of folders such as `year=2024` only if it is told the folder that the files were found in. */
export function partitioning(sources: readonly unknown[], found: readonly ClusterPath[]): Settings {
  if (!found.some(({ file }) => /=.*[/\\]/.test(file?.route ?? ''))) return {};
  if (sources.length === 1) return { basePath: hadoopPath(realpathSync(nameOf(sources[0]))) };
  throw new BykeyError('unsupported', 'Spark reads only one partitioned folder as a table. Use UNION ALL for more.');
}

function hadoopPath(path: string): string {
  return `file:${path.replaceAll(sep, '/').replace(/^\/?/, '/')}`;
}

/** Hadoop has no `**`, and would take a name with brackets for a pattern even if a file has that name. */
async function onCluster(name: string, cluster: Cluster): Promise<string[]> {
  const list = async (pattern: string, options = {}): Promise<string[]> => {
    const rows = await cluster.rows('SELECT path FROM t', relations.files('binaryFile', [pattern], options));
    return rows.map(([path]) => escaped(String(path))).sort();
  };
  if (!name.includes('**')) {
    const exists = /^[^*?]*[[{][^*?]*$/.test(name) && (await list(escaped(name)).catch(unlessMissing));
    return [exists ? escaped(name) : name];
  }
  const [, folder, pathGlobFilter = '*'] = RECURSIVE.exec(name) ?? [];
  const shown = `"${escapeControls(name)}"`;
  if (!folder) {
    throw new BykeyError('unsupported', `On a cluster, ** can stand only for the last folders of ${shown}. Use *.`);
  }
  const found = await list(folder, { recursiveFileLookup: 'true', pathGlobFilter });
  if (found.length === 0) throw new BykeyError('input', `No file matches ${shown}. Check the pattern.`);
  return found;
}

export function escaped(path: string): string {
  return path.replace(/[\\*?[\]{}]/g, '\\$&');
}

function unlessMissing(error: unknown): undefined {
  if (!(error instanceof BykeyError && error.code === 'input')) throw error;
}
