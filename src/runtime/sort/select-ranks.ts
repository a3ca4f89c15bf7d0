import { asNumbers } from '../../data/column';
import { drain, type Flow, type Task } from '../../data/flow';
import { numberOfWords, numberWords } from './order';

const DIGIT_BITS = 16;
const DIGITS = 64 / DIGIT_BITS;

/** The search for one rank: the leading bits of its number, and its rank among the numbers that start with them. */
interface Search {
  high: number;
  low: number;
  rank: number;
}

/**
 * The numbers at some positions of their ascending order, with no sort and in fixed memory. Each of four passes counts
 * the next 16 bits of the numbers that are still candidates. `read` gives them as one column with no NULL.
 */
export function* selectRanks(
  read: () => Flow,
  ranksOf: (count: number) => number[],
): Task<{ found: number[]; count: number }> {
  let searches: Search[] = [{ high: 0, low: 0, rank: 0 }];
  let count = 0;
  for (let digit = 0; digit < DIGITS; digit++) {
    const keyOf = ({ high, low }: Search): string => `${high} ${low}`;
    const tallies = new Map(searches.map((search) => [keyOf(search), search]));
    const counts = new Map(Array.from(tallies.keys(), (key) => [key, new Float64Array(1 << DIGIT_BITS)]));
    yield* drain(read(), ({ length, columns }) => {
      const [low, high] = numberWords(asNumbers(columns[0]));
      for (const [key, search] of tallies) tally(high, low, search, digit, counts.get(key) as Float64Array);
      if (digit === 0) count += length;
    });
    if (count === 0) return { found: [], count };
    if (digit === 0) searches = ranksOf(count).map((rank) => ({ high: 0, low: 0, rank }));
    for (const search of searches) narrow(search, digit, counts.get(keyOf(search)) as Float64Array);
  }
  return { found: searches.map(({ low, high }) => numberOfWords(low, high)), count };
}

function tally(highs: Int32Array, lows: Int32Array, { high, low }: Search, digit: number, counts: Float64Array): void {
  const highMask = [0, ~0xffff, -1, -1][digit];
  const lowMask = digit === 3 ? ~0xffff : 0;
  const words = digit < 2 ? highs : lows;
  const shift = digit % 2 === 0 ? DIGIT_BITS : 0;
  for (let row = 0; row < words.length; row++) {
    if ((highs[row] & highMask) === high && (lows[row] & lowMask) === low) counts[(words[row] >>> shift) & 0xffff]++;
  }
}

function narrow(search: Search, digit: number, counts: Float64Array): void {
  let bits = 0;
  while (search.rank >= counts[bits]) search.rank -= counts[bits++];
  search[digit < 2 ? 'high' : 'low'] |= bits << (digit % 2 === 0 ? DIGIT_BITS : 0);
}
