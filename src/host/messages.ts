import { BykeyError, causeOf, type ErrorCode, messageOf, type Span, SqlError } from '../data/errors';
import type { ShuffleBlock } from '../runtime/combine/aggregator';
import { portable } from '../runtime/memory/store';
import type { Stage } from '../runtime/pipeline/stage';
import type { Outcome, Partition } from '../runtime/stages/partition';
import type { Job } from '../runtime/stages/threads';
import type { Change } from '../sources/table';
import { SchemaChanged } from '../sources/table';

// Buffers are shared or copied, never transferred. Once a thread has given away any buffer, V8 checks every access to a
// typed array for that, in our loops and in the rest of the program; ours then take 40% longer.

/** To a worker: load plugins, take up a job, run one of its partitions, or let go of it. */
export type Request =
  { readonly plugins: readonly string[] } | { readonly job: Job<Stage> } | { readonly partition: Partition } | 'done';

/** From a worker. It answers each list of plugins, in order, with why it cannot load them, if it cannot. */
export type Reply =
  | 'ready'
  | { readonly refusal: string | undefined }
  | { readonly rows: number; readonly bytes: number }
  | { readonly outcome: Outcome };

/** A structured clone keeps neither an error's class nor its fields. */
type ErrorData =
  | { readonly is: 'schema'; readonly message: string; readonly change: Change | undefined }
  | {
      readonly is: 'bykey';
      readonly code: ErrorCode;
      readonly message: string;
      readonly at?: Span;
      readonly options?: ErrorOptions;
    }
  | { readonly is: 'other'; readonly error: unknown };

export function outgoingBlocks(blocks: readonly ShuffleBlock[]): ShuffleBlock[] {
  return blocks.map((block) => ({ ...block, stored: portable(block.stored) }));
}

export function outgoingOutcome(outcome: Outcome): Outcome {
  return {
    ...outcome,
    blocks: outgoingBlocks(outcome.blocks),
    runs: outcome.runs.map((run) => run.map(portable)),
    failure: outcome.failure && { error: dataOf(outcome.failure.error) },
  };
}

export function incomingOutcome(outcome: Outcome): Outcome {
  return { ...outcome, failure: outcome.failure && { error: errorFrom(outcome.failure.error as ErrorData) } };
}

function dataOf(error: unknown): ErrorData {
  if (error instanceof SchemaChanged) return { is: 'schema', message: error.message, change: error.change };
  if (!(error instanceof BykeyError)) return { is: 'other', error: cloneable(error) };
  const options = causeOf(error) && { cause: cloneable(error.cause) };
  return {
    is: 'bykey',
    code: error.code,
    message: error.message,
    at: error instanceof SqlError ? error.at : undefined,
    options,
  };
}

function errorFrom(data: ErrorData): unknown {
  if (data.is === 'schema') return new SchemaChanged(data.message, data.change);
  if (data.is === 'other') return data.error;
  const { code, message, at, options } = data;
  return at ? new SqlError(code, message, at, options) : new BykeyError(code, message, options);
}

function cloneable(thrown: unknown): unknown {
  try {
    return structuredClone(thrown);
  } catch {
    return new Error(messageOf(thrown));
  }
}
