import { BykeyError, messageOf, quoted } from '../data/errors';

/** The operating system's refusal, without Node's codes and call names. */
export function fileError(verb: 'read' | 'write', path: string, cause: unknown): BykeyError {
  const reason = /^E[A-Z]+: ([^,]+)/.exec(messageOf(cause))?.[1] ?? messageOf(cause);
  return new BykeyError('input', `Cannot ${verb} ${quoted(path)}: ${reason}.`, { cause });
}
