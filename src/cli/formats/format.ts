import type { Result, Row, TextOptions } from '../../writers/text';
import type { Paint } from '../terminal';

export type { Result, Row };

export interface Style extends TextOptions {
  /** In terminal cells. */
  readonly width: number;
  readonly maxRows: number;
  readonly paint: Paint;
  /** Whether there is a prompt, so that advice can name a dot command rather than a flag. */
  readonly interactive: boolean;
}

export type Format = (result: Result, style: Style) => AsyncIterable<string>;
