// What strict TypeScript must accept and refuse. It is compiled against the installed package, as both kinds of module.
import { explain, file, query, queryArrow, querySync, write } from 'bykey';
import { parallelize } from 'bykey/rdd';
import { spark } from 'bykey/spark';

export const total: Promise<number> = query<{ total: number }>(
  '',
  { t: file('a.csv') },
  { engine: spark('sc://a') },
).then((rows) => rows[0].total + rows.columns.length);
export const reason: Promise<string | undefined> = explain('').then(({ root }) => root.reason);
export const count: number = parallelize([1]).count();
export const bytes: Promise<Uint8Array> = queryArrow('');

interface Sale {
  v: number;
}
interface Columns {
  k: string[];
  v: Float64Array;
}
interface Shop {
  sales: Sale[];
}
interface Params {
  least: number;
}
declare const [sales, columns, shop, params]: [Sale[], Columns, Shop, Params];
const initial = { scalar: (text: string) => text[0], returns: 'text' };

querySync('', { sales, columns, set: new Set(sales), literal: { v: [1] } });
querySync<Sale>('', shop, { params, functions: { initial } });
write('', shop, new WritableStream<Uint8Array>(), { format: 'parquet', params });
query('', { t: file(new URL('https://example.com/a.xlsx'), { sheet: 2, headers: { a: 'b' } }) });

// @ts-expect-error A file needs waiting.
querySync('', { t: file('a.csv') });
// @ts-expect-error So do plugins.
querySync('', {}, { plugins: [] });
// @ts-expect-error A Map gives pairs.
query<Sale>('', { t: new Map<string, Sale>() });
// @ts-expect-error A path is no table.
query('', { t: 'a.csv' });
// @ts-expect-error Nor is a promise.
query('', { t: Promise.resolve(sales) });
// @ts-expect-error Tables have names.
query('', sales);
// @ts-expect-error That format is for reading.
write('', shop, 'a.txt', { format: 'table' });
