import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { BykeyError, messageOf, quoted } from '../data/errors';
import { fileError } from '../host/file-error';
import { ClosedPipe } from './output';
import type { Session } from './session';
import { runStatement } from './statement';
import type { Step } from './statement-reader';
import { readSteps } from './statement-reader';

/** Thrown by `.quit`, through any scripts that are running. */
export class Quit extends Error {}

export interface Run {
  readonly session: Session;
  readonly signal: AbortSignal;
  /** The script files that are being read, the outermost first. */
  readonly reading: readonly string[];
  /** Present where there is a prompt. */
  edit?(): void;
}

export async function runStep(run: Run, { kind, text, line, column }: Step): Promise<void> {
  run.signal.throwIfAborted();
  // The padding makes the line and column of an error those of the script.
  if (kind === 'sql')
    return runStatement(run.session, '\n'.repeat(line - 1) + ' '.repeat(column - 1) + text, run.signal);
  const { runCommand } = await import('./commands');
  const { session, signal } = run;
  await runCommand(text, { session, signal, edit: run.edit, read: (path) => runFile(run, path), quit });
}

/** Stops at the first error. `name` is what the error calls the script; SQL given as an argument has none. */
export async function runScript(run: Run, text: string, name?: string): Promise<void> {
  const steps = Object.values(readSteps(text)).flat();
  for (const step of steps) {
    try {
      await runStep(run, step);
    } catch (cause) {
      const isFailure = !(run.signal.aborted || cause instanceof Quit || cause instanceof ClosedPipe);
      if (!isFailure || (name === undefined && steps.length === 1)) throw cause;
      throw new Error(`${name === undefined ? '' : `${name}, `}line ${step.line}: ${messageOf(cause)}`, { cause });
    }
  }
}

export async function runFile(run: Run, path: string): Promise<void> {
  if (run.reading.includes(resolve(path))) throw new BykeyError('input', `The script ${quoted(path)} reads itself.`);
  let bytes: Uint8Array;
  try {
    bytes = readFileSync(path);
  } catch (cause) {
    throw fileError('read', path, cause);
  }
  await runScript({ ...run, reading: [...run.reading, resolve(path)] }, decodeScript(bytes, path), path);
}

/** Guessing at other bytes would change the text in a script's strings without a word. */
export function decodeScript(bytes: Uint8Array, name: string): string {
  const encoding = bytes[0] === 0xff && bytes[1] === 0xfe ? 'utf-16le' : 'utf-8';
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch (cause) {
    throw new BykeyError('input', `The script in ${name} is not UTF-8 text. Save it as UTF-8.`, { cause });
  }
}

function quit(): never {
  throw new Quit();
}
