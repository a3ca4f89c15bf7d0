import type { Compressors } from 'hyparquet/src/types.js';
import { BATCH_ROWS } from '../../data/batch';
import { boxedColumn, type Column, valuesOf } from '../../data/column';
import { decoded, deferred } from '../../data/deferred';
import { BykeyError, quoted } from '../../data/errors';
import { type Flow, type Task, wait } from '../../data/flow';
import type { PartScan } from '../files/format';
import { loadKernels } from '../kernels/kernels';
import { SchemaChanged } from '../table';
import { damaged, readExactly } from './damage';
import { type Field, isFlat, type Leaf } from './fields';
import type { Decoder } from './flat';
import { decoderOf, FlatReader } from './flat';
import { NestedReader } from './nested';
import { type Chunk, type PageContext, PageReader } from './pages';

export interface ParquetPlan {
  /** One for each column of the scan, though an inference scan has only those that it could learn of. */
  readonly fields: readonly Field[];
  /** The columns that statistics or an inference scan have shown to be numbers. */
  readonly numbers: ReadonlySet<string>;
  /** Whether no value could change a type, so that some may be left undecoded. */
  readonly certain: boolean;
  /** The chunks are those of the fields' leaves, in order. */
  readonly groups: readonly { readonly number: number; readonly rows: number; readonly chunks: readonly Chunk[] }[];
}

/** Its findings are the names of the columns that have an integer past 2^53. */
type ParquetScan = PartScan<ParquetPlan, string[]>;

export function* readPart(scan: ParquetScan): Flow {
  const { input, plan, dictionaryBytes } = scan;
  const compressors = yield* compressorsFor(scan);
  const kernels = loadKernels(scan.to - scan.from);
  const context: PageContext = {
    read: (at, length, into) => readExactly(input, at, length, into),
    compressors,
    kernels,
    dictionaryBytes,
  };
  const leaves: PageReader[] = [];
  const open = (leaf: Leaf, flat = false): PageReader => leaves[leaves.push(new PageReader(leaf, context, flat)) - 1];
  const readers = plan.fields.map((field) =>
    isFlat(field) ? new FlatReader(open(field, true), scan.bufferPool) : new NestedReader(field, (leaf) => open(leaf)),
  );
  try {
    yield* readGroups(scan, readers, leaves);
  } finally {
    for (const leaf of leaves) leaf.close();
  }
}

function* readGroups(
  scan: ParquetScan,
  readers: readonly (FlatReader | NestedReader)[],
  leaves: readonly PageReader[],
): Flow {
  const { input, plan, columns } = scan;

  const big = new Set<string>();

  for (const { number, rows, chunks } of plan.groups) {
    input.willRead(chunks);
    for (const [i, chunk] of chunks.entries()) leaves[i].begin(chunk);
    const damage = (error: unknown, i: number): unknown =>
      damaged(error, input, ` in column ${quoted(plan.fields[i].name)} of row group ${number}`);
    for (let left = rows; left > 0; ) {
      let length = Math.min(left, BATCH_ROWS);
      const decoders: Decoder[] = [];
      let i = 0;
      try {
        for (; i < readers.length; i++) {
          length = Math.min(length, yield* readers[i].load());
          if (length <= 0) throw new Error('it has too few rows');
        }
        left -= length;
        for (i = 0; i < readers.length; i++) {
          const reader = readers[i];
          decoders.push(reader instanceof FlatReader ? reader.take(length) : decoderOf(reader.take(length)));
          if (left === 0 && (yield* reader.load()) !== 0) throw new Error('it has too many rows');
        }
      } catch (error) {
        throw damage(error, i);
      }
      const decode = (at: number, some?: Int32Array, final = true): Column => {
        try {
          const column = decoders[at](some, final);
          if (column.kind !== 'boxed' || !plan.numbers.has(plan.fields[at].name)) return column;
          throw new Error('a value is outside the range that its statistics give');
        } catch (error) {
          throw damage(error, at);
        }
      };
      if (scan.inferenceScan) {
        for (const [at, { name }] of plan.fields.entries()) if (decode(at).kind === 'boxed') big.add(name);
        yield;
      } else {
        const batch = deferred(length, readers.length, (at, some, final) =>
          fitted(decode(at, some, final), columns[at]),
        );
        yield scan.mayDefer && plan.certain ? batch : decoded(batch);
      }
    }
  }
  scan.report.findings = [...big];
}

/** A page of integers is boxed or not by its own values; a batch must go by the whole column's. */
function fitted(column: Column, { type, path }: ParquetScan['columns'][number]): Column {
  if (type.kind === 'number' && column.kind === 'boxed') throw new SchemaChanged('', path?.misfit);
  if (type.kind !== 'bigint' || column.kind === 'boxed') return column;
  return boxedColumn(valuesOf(column).map((value) => (typeof value === 'number' ? BigInt(value) : null)));
}

function* compressorsFor({ plan, input }: ParquetScan): Task<Compressors | undefined> {
  const codecs = new Set(plan.groups.flatMap(({ chunks }) => chunks.map(({ codec }) => codec)));
  if (codecs.has('LZO')) {
    throw new BykeyError('unsupported', `${input.label} is compressed with LZO. Export it with Snappy or Zstandard.`);
  }
  const needed = [...codecs].find((codec) => codec !== 'SNAPPY' && codec !== 'UNCOMPRESSED');
  return needed && (yield* wait(import('./codecs'))).compressors;
}
