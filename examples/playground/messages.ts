import type { Row } from '../../src/cli/formats/format';
import type { ShownColumn } from '../../src/cli/formats/roles';
import type { Span } from '../../src/data/errors';
import type { FileOptions, PlanNode, Progress, QueryOptions } from '../../src/index';
import type { OutputFormat } from '../../src/writers/formats';

export interface Source {
  readonly file: File;
  readonly options: FileOptions;
}

/** What the page asks of its worker. The worker keeps nothing between two requests, so it can be ended at any time. */
export interface Request extends Pick<QueryOptions, 'partitions' | 'strategy'> {
  readonly sql: string;
  readonly files: ReadonlyMap<string, Source>;
  /** The rows past this many are only counted. */
  readonly mostRows?: number;
  /** Asks for the whole result as a file, in place of rows. */
  readonly format?: OutputFormat;
}

export interface Answer {
  readonly columns: readonly ShownColumn[];
  readonly rows: readonly Row[];
  readonly total: number;
  readonly plan?: PlanNode | undefined;
  readonly file?: Blob;
  readonly warnings: readonly string[];
  readonly ms: number;
}

export type Reply =
  | { readonly kind: 'progress'; readonly progress: Progress }
  | { readonly kind: 'answer'; readonly answer: Answer }
  | { readonly kind: 'failure'; readonly message: string; readonly at?: Span | undefined };
