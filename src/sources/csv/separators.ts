import { grown } from '../../data/arrays';
import { CR, LF } from '../files/input';
import { type Kernels, loadKernels } from '../kernels/kernels';

export const QUOTE = 34;
export const SPACE = 32;
export const TAB = 9;

/** What it takes to find a file's fields. */
export interface Syntax {
  readonly delimiter: number;
  /** If not, a quote is an ordinary character. */
  readonly quote: boolean;
  /** The bytes of the options `comment` and `escape`. */
  readonly comment?: number;
  readonly escapeMark?: number;
}

/** Where the fields of some whole lines end. The arrays are valid until separators are next found on this thread. */
export interface Separators {
  /** The number of lines. */
  readonly count: number;
  /** -1, then the place of each delimiter and line end that is outside quotes. Of a CRLF, that is the LF. */
  readonly ends: Int32Array;
  /** 0, then for each line the index in `ends` of its end. So item n comes before the first field of line n. */
  readonly lines: Int32Array;
  /** By line, the place of a quote that is never closed. It has been taken as an ordinary character. */
  readonly unclosed: ReadonlyMap<number, number>;
  /** Present if the text and these arrays are in their memory. */
  readonly kernels?: Kernels;
}

/** Splits `bytes`, which start at a line. Unless they are `final`, what follows the last line end is left alone. */
export function findSeparators(bytes: Uint8Array, syntax: Syntax, final: boolean): Separators {
  // Whether a CR ends a line depends on the byte after it.
  const text = !final && bytes.at(-1) === CR ? bytes.subarray(0, -1) : bytes;
  // The kernels always give quotes their meaning.
  const isPlain =
    !(syntax.escapeMark && text.includes(syntax.escapeMark)) &&
    !(syntax.comment && startsAnyLine(text, syntax.comment));
  const found = isPlain && (syntax.quote || !text.includes(QUOTE)) ? findWithSimd(text, syntax.delimiter) : undefined;
  const whole = found && (!final || found.ends[found.lines[found.count]] === text.length - 1);
  return whole ? found : findWithLoop(text, syntax, final);
}

function startsAnyLine(bytes: Uint8Array, mark: number): boolean {
  for (let at = bytes.indexOf(mark); at >= 0; at = bytes.indexOf(mark, at + 1)) {
    if (at === 0 || bytes[at - 1] === LF || bytes[at - 1] === CR) return true;
  }
  return false;
}

/**
 * This loop defines the dialect, stray quotes and all. It also serves where WebAssembly is forbidden. It overwrites each
 * comment with spaces, which makes it a blank line.
 */
export function findWithLoop(
  bytes: Uint8Array,
  { delimiter, quote, comment, escapeMark }: Syntax,
  final: boolean,
): Separators {
  const unclosed = new Map<number, number>();
  let ends = Int32Array.of(-1);
  let lines = Int32Array.of(0);
  let count = 1;
  let lineCount = 0;
  for (let at = 0; at < bytes.length; at++) {
    const byte = bytes[at];
    if (byte === escapeMark) {
      at++;
      continue;
    }
    if (byte === comment && at === ends[lines[lineCount]] + 1) {
      const length = bytes.subarray(at).findIndex((next) => next === LF || next === CR);
      if (length < 0) break;
      bytes.fill(SPACE, at, at + length);
      continue;
    }
    if (byte > QUOTE && byte !== delimiter) continue;
    if (count === ends.length) ends = grown(ends, count + 1024);
    if (byte === delimiter) ends[count++] = at;
    else if (byte === LF || (byte === CR && bytes[at + 1] !== LF)) {
      lines = grown(lines, ++lineCount + 1);
      lines[lineCount] = count;
      ends[count++] = at;
    } else if (byte === QUOTE && quote && startsField(bytes, at, ends[count - 1])) {
      const closing = closingQuote(bytes, at, escapeMark);
      const next = afterSpaces(bytes, closing + 1, delimiter);
      if (next >= bytes.length && !final) break;
      const endsField = bytes[next] === delimiter || bytes[next] === LF || bytes[next] === CR;
      // Text after the quote is harmless within a line, as in `"Jo" Smith`. Across lines, the quote was another field's.
      if (endsField || (closing < bytes.length && !hasLineEnd(bytes.subarray(at, closing)))) at = closing;
      else unclosed.set(lineCount, at);
    }
  }
  return { count: lineCount, ends, lines, unclosed };
}

export function hasLineEnd(bytes: Uint8Array): boolean {
  return bytes.includes(LF) || bytes.includes(CR);
}

function startsField(bytes: Uint8Array, quote: number, separator: number): boolean {
  let at = quote - 1;
  while (at > separator && (bytes[at] === SPACE || bytes[at] === TAB)) at--;
  return at === separator;
}

function closingQuote(bytes: Uint8Array, opening: number, escapeMark: number | undefined): number {
  for (let at = opening + 1; at < bytes.length; at++) {
    if (bytes[at] !== QUOTE && bytes[at] !== escapeMark) continue;
    if (bytes[at] === QUOTE && bytes[at + 1] !== QUOTE) return at;
    at++;
  }
  return bytes.length;
}

function afterSpaces(bytes: Uint8Array, from: number, delimiter: number): number {
  let at = from;
  while ((bytes[at] === SPACE || bytes[at] === TAB) && bytes[at] !== delimiter) at++;
  return at;
}

const NONE_UNCLOSED: ReadonlyMap<number, number> = new Map();

/** The same as the loop, many times as fast. It gives nothing if text follows a closing quote, or if it cannot run. */
export function findWithSimd(bytes: Uint8Array, delimiter: number): Separators | undefined {
  const kernels = loadKernels(bytes.length);
  if (!kernels || bytes.length > kernels.mostBytes) return undefined;
  kernels.setText(bytes);
  const count = kernels.run.findSeparators(bytes.length, delimiter);
  return count < 0 ? undefined : { count, ends: kernels.ends, lines: kernels.lines, unclosed: NONE_UNCLOSED, kernels };
}
