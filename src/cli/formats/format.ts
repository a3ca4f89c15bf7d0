import type { Row, TextOptions } from '../../writers/text';
import type { Paint } from '../terminal';
import type { Places } from './readable';
import type { ShownColumn } from './roles';

export type { Row };

export interface Result {
  readonly columns: readonly ShownColumn[];
  readonly batches: AsyncIterable<readonly Row[]>;
}

export interface Style extends TextOptions {
  /** In terminal cells. */
  readonly width: number;
  readonly maxRows: number;
  readonly digits: Places;
  readonly paint: Paint;
  /** Whether there is a prompt, so that advice can name a dot command rather than a flag. */
  readonly interactive: boolean;
}

export type Format = (result: Result, style: Style) => AsyncIterable<string>;
