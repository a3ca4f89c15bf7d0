// A table of apache-arrow in memory, or the same rows after load().
import { Dictionary, Int32, makeData, makeVector, Table, Utf8, vectorFromArray } from 'apache-arrow';
import { load, query } from 'bykey';
import { randomFrom } from '../random.js';

export async function prepare({ rows, threads, options }) {
  const random = randomFrom(18);
  const upTo = (most) => new Int32Array(rows).map(() => random() * most);
  const dictionary = vectorFromArray(
    Array.from({ length: 100 }, (_, i) => `id${100 + i}`),
    new Utf8(),
  );
  const plain = upTo(100);
  const table = new Table({
    id1: makeVector(makeData({ type: new Dictionary(new Utf8(), new Int32()), data: upTo(100), dictionary })),
    id2: makeVector(
      makeData({
        type: new Utf8(),
        valueOffsets: new Int32Array(rows + 1).map((_, row) => 5 * row),
        data: new Uint8Array(5 * rows).map(
          (_, at) => dictionary.data[0].values[5 * plain[Math.floor(at / 5)] + (at % 5)],
        ),
      }),
    ),
    id4: makeVector(upTo(100)),
    v3: makeVector(new Float64Array(rows).map(() => random() * 100)),
  });
  const t = options?.loaded ? await load(table) : table;
  return (sql) => query(sql, { t }, { threads: options?.threads ?? threads });
}
