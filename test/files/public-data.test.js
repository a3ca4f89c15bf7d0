import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { DuckDBInstance } from '@duckdb/node-api';
import { expect, test } from 'vitest';
import { describeWith } from '../support/shared.js';
import { read } from './read.js';

const DATA = '../shared/data';
const named = (set, extension) =>
  existsSync(DATA)
    ? readdirSync(`${DATA}/${set}`)
        .filter((name) => name.endsWith(extension))
        .map((name) => `${DATA}/${set}/${name}`)
    : [];

describeWith(DATA, 'files that others made', () => {
  test('csv-spectrum', async () => {
    for (const path of named('csv-spectrum', '.csv')) {
      const expected = JSON.parse(readFileSync(path.replace(/csv$/, 'json'), 'utf8'));
      const types = Object.fromEntries(Object.keys(expected[0]).map((name) => [name, 'text']));
      expect((await read(path, { types })).rows, path).toEqual(expected.map(Object.values));
    }
  });

  test('the samples of the One Billion Row Challenge, with no options', async () => {
    for (const path of named('1brc', '.txt')) {
      const lines = readFileSync(path, 'utf8')
        .trimEnd()
        .split('\n')
        .map((line) => line.split(';'));
      expect((await read(path)).rows, path).toEqual(
        lines.map(([name, value]) => [name.normalize(), Number(value) + 0]),
      );
    }
  });

  test('real files hold the cells that DuckDB finds', async () => {
    const duckdb = await (await DuckDBInstance.create()).connect();
    for (const path of named('real', '.csv')) {
      const { rows, types, warnings } = await read(path, {}, { partitions: 3 });
      const cells = (await duckdb.runAndReadAll(`FROM read_csv('${path}', all_varchar = true)`)).getRows();
      const typed = (cell, i) => {
        if (cell === null || types[i] === 'text') return cell?.trim() ?? null;
        return cell === 'NA' ? null : types[i] === 'date' ? new Date(cell) : Number(cell);
      };
      expect(warnings).toEqual([]);
      expect(rows, path).toEqual(cells.map((row) => row.map(typed)));
    }
  });
});
