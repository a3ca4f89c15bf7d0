import { cellJson } from './cells';
import { lines, type Result, type Row } from './text';

export async function* json(result: Result): AsyncIterable<string> {
  const objectOf = objectWriter(result);
  let count = 0;
  yield* lines(result, '[', (row) => `${count++ === 0 ? '' : ','}\n  ${objectOf(row)}`);
  yield count === 0 ? ']\n' : '\n]\n';
}

export function jsonl(result: Result): AsyncIterable<string> {
  const objectOf = objectWriter(result);
  return lines(result, '', (row) => `${objectOf(row)}\n`);
}

/** Writes text without making an object, which would move the keys that look like integers to the front. */
function objectWriter({ columns }: Result): (row: Row) => string {
  const keys = columns.map(({ name }) => `${JSON.stringify(name)}:`);
  return (row) => `{${row.map((cell, i) => keys[i] + cellJson(cell)).join(',')}}`;
}
