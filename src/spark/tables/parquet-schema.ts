import { runSync } from '../../data/flow';
import { nodeDisk } from '../../host/disk';
import { type Bytes, diskBytes } from '../../sources/files/bytes';
import { Input } from '../../sources/files/input';
import type { Field, Leaf } from '../../sources/parquet/fields';
import { readFooter } from '../../sources/parquet/footer';
import { relations } from '../connect/protocol';
import { identifier } from '../lower/sql';
import type { Cluster } from './cluster';
import { type ClusterPath, escaped } from './paths';

/** More than any footer is likely to take. */
const TAIL_BYTES = 8 << 20;

/**
 * Spark refuses a whole file for one column of a type that it lacks, unless it is told which columns to read. This gives
 * the columns of some files, each with its type in Spark if it has one.
 */
export async function parquetColumns(
  paths: readonly ClusterPath[],
  cluster: Cluster,
): Promise<Map<string, { readonly field: Field; readonly sparkType: string | undefined }>> {
  const columns: Awaited<ReturnType<typeof parquetColumns>> = new Map();
  for (const { pattern, file } of paths) {
    const bytes = file ? diskBytes(nodeDisk, file) : await tailOfSmallest(pattern, cluster);
    const input = new Input(file?.name ?? pattern, () => bytes, nodeDisk);
    try {
      for (const field of runSync(readFooter(input)).fields) {
        const sparkType = typeOf(field);
        if (!columns.has(field.name) || !sparkType) columns.set(field.name, { field, sparkType });
      }
    } finally {
      input.close();
    }
  }
  return columns;
}

/** Spark can hand over part of a file only by reading all of it, so one file stands for those of its pattern. */
async function tailOfSmallest(pattern: string, cluster: Cluster): Promise<Bytes> {
  const ask = async (sql: string, path: string) =>
    (await cluster.rows(sql, relations.files('binaryFile', [path], {})))[0];
  const [path, length] = await ask('SELECT path, string(length) FROM t ORDER BY length LIMIT 1', pattern);
  const size = Number(length);
  const from = Math.max(0, size - TAIL_BYTES);
  const [text] = await ask(`SELECT base64(substring(content, ${from + 1})) FROM t`, escaped(String(path)));
  const tail = Buffer.from(String(text), 'base64');
  return { size, read: (into, position) => (position < from ? 0 : tail.copy(into, 0, position - from)), close() {} };
}

function typeOf(field: Field): string | undefined {
  const type = itemType(field);
  return type && field.repeated ? `ARRAY<${type}>` : type;
}

function itemType(field: Field): string | undefined {
  if (field.shape === 'leaf') return leafType(field);
  const [first] = field.children;
  if (field.shape === 'wrapper') return typeOf(first);
  const members = field.shape === 'map' && first.shape !== 'leaf' ? first.children : field.children;
  const types = members.map(typeOf);
  if (field.shape === 'variant' || types.includes(undefined)) return undefined;
  if (field.shape === 'map') return types.length === 2 ? `MAP<${types.join(', ')}>` : undefined;
  return `STRUCT<${members.map(({ name }, i) => `${identifier(name)}: ${types[i]}`).join(', ')}>`;
}

function leafType({ meaning, physical, precision }: Leaf): string | undefined {
  switch (meaning.kind) {
    case 'boolean':
    case 'date':
    case 'string':
    case 'binary':
      return meaning.kind;
    case 'json':
      return 'string';
    case 'int96':
      return 'timestamp';
    case 'timestamp':
      return meaning.perSecond > 1e6 ? undefined : 'timestamp';
    case 'float':
      return physical === 'FIXED_LEN_BYTE_ARRAY' ? undefined : physical;
    case 'integer':
      if (precision !== undefined) return precision > 38 ? undefined : `DECIMAL(${precision}, ${meaning.scale})`;
      if (physical === 'INT32') return meaning.signed ? 'int' : 'bigint';
      return meaning.signed ? 'bigint' : 'DECIMAL(20, 0)';
    default:
      return undefined;
  }
}
