import { asBoxed, type Column, columnOf } from '../../data/column';
import { BykeyError } from '../../data/errors';
import { BIGINT } from '../../data/types/type';
import { CombinerAccumulator } from '../combiner';
import type { Accumulator, AggregateFunction } from '../definition';
import { NumberStates, numbersOf } from './number-states';

type Operation<T> = (a: T, b: T) => T;

const WORD = 2 ** 32;

/** The result so far, and a flag for the groups that have one. JavaScript's operators take 32 bits at a time. */
class Bits extends NumberStates {
  private readonly name: string;
  private readonly operation: Operation<number>;

  constructor(name: string, operation: Operation<number>) {
    super(2);
    this.name = name;
    this.operation = operation;
  }

  update(groups: Int32Array, args: readonly Column[]): void {
    const values = numbersOf(args[0]);
    for (let row = 0; row < groups.length; row++) {
      if (!Number.isSafeInteger(values[row])) {
        const message = `${this.name.toUpperCase()} needs whole numbers below 2^53, not ${values[row]}. Cast to BIGINT.`;
        throw new BykeyError('type', message);
      }
      this.add(groups[row] * this.stride, values[row]);
    }
  }

  protected mergeNumbers(groups: Int32Array, [values, exists]: readonly Float64Array[]): void {
    for (let row = 0; row < groups.length; row++) if (exists[row]) this.add(groups[row] * this.stride, values[row]);
  }

  protected result(at: number): number | null {
    return this.state[at + 1] === 0 ? null : this.state[at];
  }

  private add(at: number, value: number): void {
    const { state, operation } = this;
    const high = operation(Math.floor(state[at] / WORD), Math.floor(value / WORD));
    state[at] = state[at + 1] === 0 ? value : high * WORD + (operation(state[at], value) >>> 0);
    state[at + 1] = 1;
  }
}

function ofBigints(operation: Operation<bigint>): Accumulator {
  return new CombinerAccumulator<bigint, bigint>(
    { createCombiner: (value) => value, mergeValue: operation, mergeCombiners: operation },
    {
      read: (args) => asBoxed(args[0]).values as readonly bigint[],
      result: (bits) => bits,
      column: (results) => columnOf(BIGINT, results),
    },
  );
}

function bits(name: string, where: string, small: Operation<number>, large: Operation<bigint>): AggregateFunction {
  return {
    kind: 'aggregate',
    name,
    class: 'distributive',
    usage: `${name.toUpperCase()}(x)`,
    help: `The bits that are set in ${where} of the whole numbers.`,
    idempotent: name !== 'bit_xor',
    signatures: [
      { args: ['number'], returns: 'number', accumulator: () => new Bits(name, small) },
      { args: ['bigint'], returns: 'bigint', accumulator: () => ofBigints(large) },
    ],
  };
}

export const BITS: readonly AggregateFunction[] = [
  bits(
    'bit_and',
    'all',
    (a, b) => a & b,
    (a, b) => a & b,
  ),
  bits(
    'bit_or',
    'any',
    (a, b) => a | b,
    (a, b) => a | b,
  ),
  bits(
    'bit_xor',
    'an odd number',
    (a, b) => a ^ b,
    (a, b) => a ^ b,
  ),
];
