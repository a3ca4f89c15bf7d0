import type { Column } from '../../data/column';
import type { AggregateFunction } from '../definition';
import { NumberStates, numbersOf } from './number-states';

// Both states follow Welford's update and Chan's merge. Values are measured from the group's first, its origin, so that
// the mean keeps its precision where the values are large and close together.

type Spread = (count: number, squares: number) => number | null;

/** The count, the origin, the mean and the sum of squared deviations from it. */
class Variance extends NumberStates {
  private readonly spread: Spread;

  constructor(spread: Spread) {
    super(4);
    this.spread = spread;
  }

  update(groups: Int32Array, args: readonly Column[]): void {
    const { state, stride } = this;
    const values = numbersOf(args[0]);
    for (let row = 0; row < groups.length; row++) {
      const at = groups[row] * stride;
      const count = ++state[at];
      if (count === 1) state[at + 1] = values[row];
      const deviation = values[row] - state[at + 1] - state[at + 2];
      const step = deviation / count;
      state[at + 2] += step;
      state[at + 3] += deviation * (deviation - step);
    }
  }

  protected mergeNumbers(groups: Int32Array, [counts, origins, means, squares]: readonly Float64Array[]): void {
    const { state, stride } = this;
    for (let row = 0; row < groups.length; row++) {
      if (counts[row] === 0) continue;
      const at = groups[row] * stride;
      const before = state[at];
      if (before === 0) state[at + 1] = origins[row];
      state[at] += counts[row];
      const share = counts[row] / state[at];
      const gap = origins[row] - state[at + 1] + (means[row] - state[at + 2]);
      state[at + 2] += gap * share;
      state[at + 3] += squares[row] + before * share * gap * gap;
    }
  }

  protected result(at: number): number | null {
    return this.state[at] === 0 ? null : this.spread(this.state[at], this.state[at + 3]);
  }
}

/** Means, and sums of products of deviations from them, over at least one row. */
interface Moments {
  readonly count: number;
  readonly meanX: number;
  readonly meanY: number;
  readonly xx: number;
  readonly yy: number;
  readonly xy: number;
}

type Relation = (moments: Moments) => number | null;

/** Where each number lies in a state, after the count. Unlike constants, these stay literals in a bundle. */
enum At {
  OriginX = 1,
  OriginY,
  MeanX,
  MeanY,
  XX,
  YY,
  XY,
}

class Covariance extends NumberStates {
  private readonly relation: Relation;

  constructor(relation: Relation) {
    super(8);
    this.relation = relation;
  }

  update(groups: Int32Array, args: readonly Column[]): void {
    const { state, stride } = this;
    const [ys, xs] = args.map(numbersOf);
    for (let row = 0; row < groups.length; row++) {
      const at = groups[row] * stride;
      const before = state[at]++;
      if (before === 0) {
        state[at + At.OriginX] = xs[row];
        state[at + At.OriginY] = ys[row];
      }
      moveMeans(state, at, xs[row] - state[at + At.OriginX], ys[row] - state[at + At.OriginY], before, 1);
    }
  }

  protected mergeNumbers(groups: Int32Array, states: readonly Float64Array[]): void {
    const { state, stride } = this;
    const [counts] = states;
    for (let row = 0; row < groups.length; row++) {
      if (counts[row] === 0) continue;
      const at = groups[row] * stride;
      const before = state[at];
      if (before === 0) for (let i = At.OriginX; i <= At.OriginY; i++) state[at + i] = states[i][row];
      state[at] += counts[row];
      const x = states[At.OriginX][row] - state[at + At.OriginX] + states[At.MeanX][row];
      const y = states[At.OriginY][row] - state[at + At.OriginY] + states[At.MeanY][row];
      moveMeans(state, at, x, y, before, counts[row]);
      for (let i = At.XX; i <= At.XY; i++) state[at + i] += states[i][row];
    }
  }

  protected result(at: number): number | null {
    const { state } = this;
    if (state[at] === 0) return null;
    // An infinite value leaves a sum infinite or NaN, depending on where it came among the rows.
    const sum = (i: number): number => (Number.isFinite(state[at + i]) ? state[at + i] : Number.NaN);
    return this.relation({
      count: state[at],
      meanX: state[at + At.OriginX] + sum(At.MeanX),
      meanY: state[at + At.OriginY] + sum(At.MeanY),
      xx: sum(At.XX),
      yy: sum(At.YY),
      xy: sum(At.XY),
    });
  }
}

/** Takes in `added` rows at the point (x, y), measured from the origin, where there were `before` rows. */
function moveMeans(state: Float64Array, at: number, x: number, y: number, before: number, added: number): void {
  const share = added / (before + added);
  const weight = before * share;
  const gapX = x - state[at + At.MeanX];
  const gapY = y - state[at + At.MeanY];
  state[at + At.MeanX] += gapX * share;
  state[at + At.MeanY] += gapY * share;
  state[at + At.XX] += weight * gapX * gapX;
  state[at + At.YY] += weight * gapY * gapY;
  state[at + At.XY] += weight * gapX * gapY;
}

function correlation({ xx, yy, xy }: Moments): number | null {
  if (xx === 0 || yy === 0) return null;
  // One root is exact for points on a line, but the product may leave the range of a double.
  const product = xx * yy;
  const scale = product > 1e-300 && product < 1e300 ? Math.sqrt(product) : Math.sqrt(xx) * Math.sqrt(yy);
  return Math.max(-1, Math.min(1, xy / scale));
}

function ofOne([name, ...aliases]: string[], help: string, spread: Spread): AggregateFunction {
  return {
    kind: 'aggregate',
    name,
    aliases,
    class: 'algebraic',
    usage: `${name.toUpperCase()}(x)`,
    help,
    signatures: [{ args: ['number'], returns: 'number', accumulator: () => new Variance(spread) }],
  };
}

function ofTwo(name: string, help: string, relation: Relation): AggregateFunction {
  return {
    kind: 'aggregate',
    name,
    class: 'algebraic',
    usage: `${name.toUpperCase()}(y, x)`,
    help,
    signatures: [{ args: ['number', 'number'], returns: 'number', accumulator: () => new Covariance(relation) }],
  };
}

export const MOMENTS: readonly AggregateFunction[] = [
  ofOne(['var_samp', 'variance', 'var'], 'The sample variance; NULL for one value.', (count, squares) =>
    count > 1 ? squares / (count - 1) : null,
  ),
  ofOne(['var_pop'], 'The population variance.', (count, squares) => squares / count),
  ofOne(['stddev_samp', 'stddev'], 'The sample standard deviation; NULL for one value.', (count, squares) =>
    count > 1 ? Math.sqrt(squares / (count - 1)) : null,
  ),
  ofOne(['stddev_pop'], 'The population standard deviation.', (count, squares) => Math.sqrt(squares / count)),
  ofTwo('covar_samp', 'The sample covariance; NULL for one pair.', ({ count, xy }) =>
    count > 1 ? xy / (count - 1) : null,
  ),
  ofTwo('covar_pop', 'The population covariance.', ({ count, xy }) => xy / count),
  ofTwo('corr', "Pearson's correlation coefficient; NULL if either argument is constant.", correlation),
  ofTwo('regr_slope', 'The slope of the least-squares line; NULL if x is constant.', ({ xx, xy }) =>
    xx === 0 ? null : xy / xx,
  ),
  ofTwo('regr_intercept', 'The y of the least-squares line at x = 0; NULL if x is constant.', (moments) =>
    moments.xx === 0 ? null : moments.meanY - (moments.meanX * moments.xy) / moments.xx,
  ),
  ofTwo('regr_r2', 'The share of the variance of y that the line explains; NULL if x is constant.', (moments) =>
    moments.xx === 0 ? null : (correlation(moments) ?? 1) ** 2,
  ),
  ofTwo('regr_avgx', 'The mean of x, over the pairs without a NULL.', ({ meanX }) => meanX),
  ofTwo('regr_avgy', 'The mean of y, over the pairs without a NULL.', ({ meanY }) => meanY),
  ofTwo('regr_sxx', 'The sum of the squared deviations of x.', ({ xx }) => xx),
  ofTwo('regr_syy', 'The sum of the squared deviations of y.', ({ yy }) => yy),
  ofTwo('regr_sxy', 'The sum of the products of the deviations of x and y.', ({ xy }) => xy),
];
