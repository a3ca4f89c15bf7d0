import type { Column } from '../../data/column';
import type { AggregateFunction } from '../definition';
import { NumberStates, numbersOf } from './number-states';

const SCALE = 2 ** 256;

/**
 * The product, how many times `SCALE` has been divided out of it, and the count. Scaling is exact, and keeps a partial
 * product from overflowing, which would make the result depend on the order of the rows.
 */
class Product extends NumberStates {
  constructor() {
    super(3);
  }

  update(groups: Int32Array, args: readonly Column[]): void {
    const values = numbersOf(args[0]);
    for (let row = 0; row < groups.length; row++) this.multiply(groups[row] * this.stride, values[row], 0, 1);
  }

  protected mergeNumbers(groups: Int32Array, [products, scales, counts]: readonly Float64Array[]): void {
    for (let row = 0; row < groups.length; row++) {
      if (counts[row] > 0) this.multiply(groups[row] * this.stride, products[row], scales[row], counts[row]);
    }
  }

  protected result(at: number): number | null {
    const { state } = this;
    let product = state[at];
    // Six steps take any scaled product out of the range of a double.
    for (let i = Math.min(6, Math.abs(state[at + 1])); i > 0; i--) product *= state[at + 1] > 0 ? SCALE : 1 / SCALE;
    return state[at + 2] === 0 ? null : product;
  }

  private multiply(at: number, factor: number, scales: number, count: number): void {
    const { state } = this;
    state[at] = this.scaled(at, (state[at + 2] === 0 ? 1 : state[at]) * this.scaled(at, factor));
    state[at + 1] += scales;
    state[at + 2] += count;
  }

  private scaled(at: number, value: number): number {
    for (; Math.abs(value) > SCALE && Number.isFinite(value); value /= SCALE) this.state[at + 1]++;
    for (; Math.abs(value) < 1 / SCALE && value !== 0; value *= SCALE) this.state[at + 1]--;
    return value;
  }
}

export const PRODUCT: AggregateFunction = {
  kind: 'aggregate',
  name: 'product',
  class: 'distributive',
  usage: 'PRODUCT(x)',
  help: 'The values multiplied together, as a `number`.',
  signatures: [{ args: ['number'], returns: 'number', accumulator: () => new Product() }],
};
