import type { Task } from '../../data/flow';
import { CR, type Input, LF } from '../files/input';
import { TextWindow } from '../files/window';
import { isBlank, type Layout, splitWindow } from './rows';

const GUESS_BYTES = 1 << 14;
const MOST_TRIES = 64;

/**
 * Where the first record at or after byte `from` seems to start: at the first line from which rows have the right
 * number of fields. Nothing nearby can prove that a line is outside quotes, so the caller checks the guess.
 */
export function* guessStart(input: Input, from: number, layout: Layout): Task<number> {
  const window = new TextWindow(input, from - 1, GUESS_BYTES);
  const starts: number[] = [];
  for (let used = 0; starts.length === 0 && !window.ended; used = window.length - 1) {
    yield* window.advance(used);
    const { bytes, length } = window;
    for (let at = 1; at < length && starts.length < MOST_TRIES; at++) {
      if (bytes[at - 1] === LF || (bytes[at - 1] === CR && bytes[at] !== LF)) starts.push(at);
    }
  }
  return window.offset + (starts.find((start) => rowsFit(window, start, layout)) ?? starts[0] ?? window.length);
}

function rowsFit(window: TextWindow, from: number, layout: Layout): boolean {
  const { delimiter, width, trailing } = layout;
  const { count, ends, lines, unclosed } = splitWindow(window, layout, from);
  const fits = (last: number, line: number): boolean => {
    const first = lines[line];
    if (last - first === width || (layout.pads && last - first < width) || (trailing && last - first === width + 1))
      return true;
    return isBlank(window.bytes, from + ends[first] + 1, from + ends[last], delimiter);
  };
  return count > 0 && unclosed.size === 0 && lines.subarray(1, count + 1).every(fits);
}
