import type { ColumnType } from '../data/types/type';

export type Row = readonly unknown[];

/** A result on its way out as text. Dates and timestamps are text already. */
export interface Result {
  readonly columns: readonly { readonly name: string; readonly type: ColumnType }[];
  readonly batches: AsyncIterable<readonly Row[]>;
}

export interface TextOptions {
  readonly escapeFormulas: boolean;
  note(message: string): void;
}

/** Turns a result into one or more pieces of text. It reads on only when a piece is taken, which gives backpressure. */
export type TextWriter = (result: Result, options: TextOptions) => AsyncIterable<string>;

/** Writes `head` with the first rows rather than before them, so that a query that fails early prints nothing. */
export async function* lines({ batches }: Result, head: string, lineOf: (row: Row) => string): AsyncIterable<string> {
  let text = head;
  for await (const rows of batches) {
    for (const row of rows) {
      text += lineOf(row);
      if (text.length < PIECE_LENGTH) continue;
      yield text;
      text = '';
    }
    if (rows.length > 0 && text !== '') {
      yield text;
      text = '';
    }
  }
  yield text;
}

/** A batch of long rows could pass the longest string that JavaScript can hold. */
const PIECE_LENGTH = 1 << 18;
