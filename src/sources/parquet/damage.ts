import { BykeyError, escapeControls, messageOf } from '../../data/errors';
import type { Task } from '../../data/flow';
import type { Input } from '../files/input';

/** Decoders throw plain errors at bytes that make no sense. This gives them the file, the place and the fix. */
export function damaged(cause: unknown, { label }: Input, place = ''): unknown {
  if (cause instanceof BykeyError) return cause;
  // The engine's own words for reading past the end of a buffer would tell the user nothing.
  const known = cause instanceof Error && cause.constructor === Error;
  const fault = known ? escapeControls(messageOf(cause)) : 'its bytes make no sense';
  const message = `${label} is not a sound Parquet file${place}: ${fault}. Copy or export it again.`;
  return new BykeyError('input', message, { cause });
}

export function* readExactly(
  input: Input,
  position: number,
  length: number,
  bytes: Uint8Array = new Uint8Array(length),
): Task<Uint8Array> {
  if ((yield* input.read(bytes, position)) < length) throw new Error('it is cut off');
  return bytes;
}
