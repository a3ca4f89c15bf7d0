import type { Column } from '../../data/column';
import type { AggregateFunction } from '../definition';
import { NumberStates, numbersOf } from './number-states';

/** A measure of a distribution's shape, from the means of the second, third and fourth powers of the deviations. */
type Measure = (count: number, m2: number, m3: number, m4: number) => number | null;

/** The count, the first value, the mean measured from it, and the sums of three powers of the deviations. */
class HigherMoments extends NumberStates {
  private readonly measure: Measure;

  constructor(measure: Measure) {
    super(6);
    this.measure = measure;
  }

  update(groups: Int32Array, args: readonly Column[]): void {
    const values = numbersOf(args[0]);
    for (let row = 0; row < groups.length; row++) this.add(groups[row] * this.stride, 1, values[row], 0, 0, 0, 0);
  }

  protected mergeNumbers(groups: Int32Array, [counts, origins, means, s2, s3, s4]: readonly Float64Array[]): void {
    for (let row = 0; row < groups.length; row++) {
      if (counts[row] === 0) continue;
      this.add(groups[row] * this.stride, counts[row], origins[row], means[row], s2[row], s3[row], s4[row]);
    }
  }

  protected result(at: number): number | null {
    const [count, , , s2, s3, s4] = this.state.subarray(at, at + 6);
    if (count === 0 || s2 === 0) return null;
    return this.measure(count, s2 / count, s3 / count, s4 / count);
  }

  /** Pébay's pairwise update. `a` and `b` are the shares of the rows that were there and that are added. */
  private add(at: number, added: number, origin: number, mean: number, s2: number, s3: number, s4: number): void {
    const { state } = this;
    const before = state[at];
    if (before === 0) state[at + 1] = origin;
    state[at] += added;
    const a = before / state[at];
    const b = added / state[at];
    const gap = origin - state[at + 1] + (mean - state[at + 2]);
    const spread = before * b * gap * gap;
    const own2 = state[at + 3];
    const own3 = state[at + 4];
    state[at + 2] += gap * b;
    state[at + 3] += s2 + spread;
    state[at + 4] += s3 + gap * (spread * (a - b) + 3 * (a * s2 - b * own2));
    state[at + 5] +=
      s4 + gap * gap * (spread * (1 - 3 * a * b) + 6 * (a * a * s2 + b * b * own2)) + 4 * gap * (a * s3 - b * own3);
  }
}

function shape(name: string, help: string, measure: Measure): AggregateFunction {
  return {
    kind: 'aggregate',
    name,
    class: 'algebraic',
    usage: `${name.toUpperCase()}(x)`,
    help,
    signatures: [{ args: ['number'], returns: 'number', accumulator: () => new HigherMoments(measure) }],
  };
}

export const SHAPES: readonly AggregateFunction[] = [
  shape('skewness', 'The sample skewness; NULL for fewer than three values, or if all are equal.', (n, m2, m3) =>
    n < 3 ? null : ((Math.sqrt(n * (n - 1)) / (n - 2)) * m3) / m2 ** 1.5,
  ),
  shape(
    'kurtosis',
    'The sample excess kurtosis; NULL for fewer than four values, or if all are equal.',
    (n, m2, _, m4) => (n < 4 ? null : ((n - 1) * (((n + 1) * m4) / m2 ** 2 - 3 * (n - 1))) / ((n - 2) * (n - 3))),
  ),
];
