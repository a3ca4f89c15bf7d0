import { sequence } from '../data/arrays';
import { asNumbers, type Column, columnOf, numberColumn } from '../data/column';
import { concat } from '../data/concat';
import { BykeyError } from '../data/errors';
import { take } from '../data/rearrange';
import { NUMBER } from '../data/types/type';
import type { Seek, WindowFunction, WindowKernel, WindowRows } from './definition';

/** Computes something of the i-th of `rows`. */
type Rule = (rows: WindowRows, i: number) => number;

const rowsBefore: Rule = (rows, i) => rows.first + i - rows.partitionStarts[i];
const rowsBeforePeers: Rule = (rows, i) => rows.peerStarts[i] - rows.partitionStarts[i];
const partitionSize: Rule = (rows, i) => rows.partitionEnds[i] - rows.partitionStarts[i];

function ranking(name: string, help: string, rule: Rule, ranks?: WindowFunction['ranks']): WindowFunction {
  const kernel: WindowKernel = (rows) => {
    const values = new Float64Array(rows.partitionStarts.length);
    for (let i = 0; i < values.length; i++) values[i] = rule(rows, i);
    return numberColumn(values);
  };
  const signatures = [{ args: [], returns: 'number', kernel: () => kernel }] as const;
  return { kind: 'window', name, usage: `${name.toUpperCase()}() OVER (…)`, help, ranks, signatures };
}

/** Reads an argument that counts something: a whole number of at least `lowest`, or NULL. */
function countAt(name: string, column: Column, i: number, lowest = -Infinity): number | null {
  const { values, nulls } = asNumbers(column);
  if (nulls?.[i]) return null;
  if (Number.isInteger(values[i]) && values[i] >= lowest) return values[i];
  const range = Number.isFinite(lowest) ? ` of ${lowest} or more` : '';
  throw new BykeyError('type', `${name.toUpperCase()} needs a whole number${range}, not ${values[i]}.`);
}

const ntile: WindowKernel = (rows, [buckets]) => {
  const tiles = Array.from(rows.partitionStarts, (_, i) => {
    const count = countAt('ntile', buckets, i, 1);
    if (count === null) return null;
    const [row, size] = [rowsBefore(rows, i), partitionSize(rows, i)];
    // The first `larger` buckets have one row more than the rest.
    const [small, larger] = [Math.floor(size / count), size % count];
    return 1 + Math.floor(row < larger * (small + 1) ? row / (small + 1) : (row - larger) / small);
  });
  return columnOf(NUMBER, tiles);
};

function shift(name: string, direction: number, help: string): WindowFunction {
  const kernel: WindowKernel = (rows, [, offsets, defaults], fetch, seek) => {
    const { length } = rows.partitionStarts;
    const positions = new Int32Array(length).fill(-1);
    // Rows of the fetched values followed by the defaults.
    const choices = sequence(length);
    for (let i = 0; i < length; i++) {
      const offset = offsets ? countAt(name, offsets, i) : 1;
      if (offset === null) continue;
      const [row, n] = [rows.first + i, direction * offset];
      const position = n === 0 ? row : seek(n > 0 ? row + 1 : row, n);
      if (position >= rows.partitionStarts[i] && position < rows.partitionEnds[i]) positions[i] = position;
      else choices[i] += length;
    }
    const fetched = fetch(0, positions);
    return defaults ? take(concat([fetched, defaults]), choices) : fetched;
  };
  const forms = [['same'], ['same', 'number'], ['same', 'number', 'same']] as const;
  return {
    kind: 'window',
    name,
    usage: `${name.toUpperCase()}(x [, offset [, default]]) OVER (…)`,
    help,
    seeks: true,
    signatures: forms.map((args) => ({ args, returns: 'same', kernel: () => kernel })),
  };
}

/** Fetches the first argument from one position for each row, or gives NULL where that is outside the row's frame. */
function fromFrame(
  position: (rows: WindowRows, i: number, seek: Seek, args: readonly Column[]) => number,
): WindowKernel {
  return (rows, args, fetch, seek) => {
    const positions = rows.frameStarts.map((start, i) => {
      const wanted = position(rows, i, seek, args);
      return wanted >= start && wanted < rows.frameEnds[i] ? wanted : -1;
    });
    return fetch(0, positions);
  };
}

const firstValue = fromFrame((rows, i, seek) => seek(rows.frameStarts[i], 1));
const lastValue = fromFrame((rows, i, seek) => seek(rows.frameEnds[i], -1));
const nthValue = fromFrame((rows, i, seek, [, counts]) => {
  const n = countAt('nth_value', counts, i, 1);
  return n === null ? -1 : seek(rows.frameStarts[i], n);
});

export const WINDOW_FUNCTIONS: readonly WindowFunction[] = [
  ranking(
    'row_number',
    'The position of the row in its partition, from 1.',
    (rows, i) => rowsBefore(rows, i) + 1,
    'rows',
  ),
  ranking('rank', 'The rank of the row, with gaps after ties.', (rows, i) => rowsBeforePeers(rows, i) + 1, 'peers'),
  ranking('dense_rank', 'The rank of the row, without gaps.', (rows, i) => rows.peersBefore[i] + 1),
  ranking(
    'percent_rank',
    'The rank of the row, scaled to run from 0 to 1.',
    (rows, i) => rowsBeforePeers(rows, i) / Math.max(1, partitionSize(rows, i) - 1),
  ),
  ranking(
    'cume_dist',
    'The share of the partition that comes before the row or ties with it.',
    (rows, i) => (rows.peerEnds[i] - rows.partitionStarts[i]) / partitionSize(rows, i),
  ),
  {
    kind: 'window',
    name: 'ntile',
    usage: 'NTILE(n) OVER (…)',
    help: 'Which of n nearly equal parts of the partition the row is in, from 1.',
    signatures: [{ args: ['number'], returns: 'number', kernel: () => ntile }],
  },
  shift('lag', -1, 'The value so many rows earlier in the partition, 1 unless given, or else the default.'),
  shift('lead', 1, 'The value so many rows later in the partition, 1 unless given, or else the default.'),
  {
    kind: 'window',
    name: 'first_value',
    usage: 'FIRST_VALUE(x) OVER (…)',
    help: 'The value in the first row of the frame.',
    seeks: true,
    signatures: [{ args: ['same'], returns: 'same', kernel: () => firstValue }],
  },
  {
    kind: 'window',
    name: 'last_value',
    usage: 'LAST_VALUE(x) OVER (…)',
    help: 'The value in the last row of the frame.',
    seeks: true,
    signatures: [{ args: ['same'], returns: 'same', kernel: () => lastValue }],
  },
  {
    kind: 'window',
    name: 'nth_value',
    usage: 'NTH_VALUE(x, n) OVER (…)',
    help: 'The value in the n-th row of the frame, from 1.',
    seeks: true,
    signatures: [{ args: ['same', 'number'], returns: 'same', kernel: () => nthValue }],
  },
];
