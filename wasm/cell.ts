import { byteAt, ENDS, LINES, wordAt } from './memory';

export const QUOTE = 34;
const CR = 13;

/** Where the cell that `locate` found last starts and ends. */
export let cellStart = 0;
export let cellEnd = 0;

/** Finds a cell. With `bare`, it is without its quotes and the CR of a line end. */
export function locate(row: i32, column: i32, bare: bool): void {
  const field = wordAt(LINES, row) + column;
  let start = wordAt(ENDS, field) + 1;
  let end = wordAt(ENDS, field + 1);
  // A column's cells are alike in this, so the branch is predicted.
  if (bare && byteAt(end - 1) <= QUOTE) {
    end -= <i32>(byteAt(end - 1) === CR);
    const quotes = <i32>(byteAt(start) === QUOTE) & <i32>(byteAt(end - 1) === QUOTE);
    start += quotes;
    end -= quotes;
  }
  cellStart = start;
  cellEnd = end;
}
