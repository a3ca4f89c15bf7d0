import { BufferPool } from '../../data/buffer-pool';
import { valueAt } from '../../data/column';
import type { DecimalCell, Rounding } from '../../data/types/decimal';
import { decimalCell, shifted, unscaledOf } from '../../data/types/decimal';
import type { DecimalType } from '../../data/types/type';
import { decimal } from '../../data/types/type';
import { decimalColumn, unscaledNumbers } from '../../data/unscaled';
import type { ScalarSignature } from '../definition';
import type { Loop } from './lift';
import { optional, rowKernel, whole } from './lift';
import { roundBigint } from './rounding';

/** One operator on unscaled integers: as a loop on doubles, and on bigints for the rows that are too large for that. */
interface Operation {
  readonly loop: Loop;
  readonly exact: (a: bigint, b: bigint) => bigint | null;
  /** Whether its arguments must have one scale. */
  readonly aligns: boolean;
  readonly result: (a: DecimalType, b: DecimalType) => [precision: number, scale: number];
}

const digitsBeforePoint = (...types: DecimalType[]): number =>
  Math.max(...types.map(({ precision, scale }) => precision - scale));

const sumType: Operation['result'] = (a, b) => {
  const scale = Math.max(a.scale, b.scale);
  return [digitsBeforePoint(a, b) + 1 + scale, scale];
};

const OPERATIONS = {
  '+': {
    aligns: true,
    result: sumType,
    exact: (a, b) => a + b,
    loop(out, a, b) {
      for (let i = 0; i < out.length; i++) out[i] = a[i] + b[i];
    },
  },
  '-': {
    aligns: true,
    result: sumType,
    exact: (a, b) => a - b,
    loop(out, a, b) {
      for (let i = 0; i < out.length; i++) out[i] = a[i] - b[i];
    },
  },
  '*': {
    aligns: false,
    result: (a, b) => [a.precision + b.precision, a.scale + b.scale],
    exact: (a, b) => a * b,
    loop(out, a, b) {
      for (let i = 0; i < out.length; i++) out[i] = a[i] * b[i] + 0;
    },
  },
  '%': {
    aligns: true,
    result: sumType,
    exact: (a, b) => (b === 0n ? null : a % b),
    loop(out, a, b) {
      for (let i = 0; i < out.length; i++) out[i] = (a[i] % b[i]) + 0;
    },
  },
  '//': {
    aligns: true,
    result: (a, b) => [digitsBeforePoint(a) + b.scale + 1, 0],
    exact: (a, b) => (b === 0n ? null : a / b),
    loop(out, a, b) {
      for (let i = 0; i < out.length; i++) out[i] = (a[i] - (a[i] % b[i])) / b[i] + 0;
    },
  },
} satisfies Record<string, Operation>;

export function decimalOperator(name: keyof typeof OPERATIONS): ScalarSignature {
  const { loop, exact, aligns, result }: Operation = OPERATIONS[name];
  return {
    args: ['decimal', 'decimal'],
    returns: 'decimal',
    decimalResult: ([a, b]) => decimal(...result(a, b), a.literal && b.literal),
    kernel(site) {
      const [types, type] = [site.types as DecimalType[], site.returns as DecimalType];
      const scales = types.map(({ scale }) => (aligns ? Math.max(types[0].scale, types[1].scale) : scale));
      const scratch = new BufferPool({ on: true });
      return (args, length) => {
        const [a, b] = args.map((column, i) => {
          const out = scratch.unzeroed(OWNERS[i], Float64Array, length);
          if (site.constants[i] === undefined || length === 0) return unscaledNumbers(column, types[i], scales[i], out);
          return out.fill(unscaledNumbers(column, types[i], scales[i], out.subarray(0, 1))[0]);
        });
        const unscaled = scratch.unzeroed(OWNERS[2], Float64Array, length);
        loop(unscaled, a, b);
        return decimalColumn(unscaled, type, (row) => {
          const cells = args.map((column) => valueAt(column, row) as DecimalCell | null);
          const [x, y] = cells.map((cell, i) =>
            cell === null ? null : shifted(unscaledOf(cell, types[i]), scales[i] - types[i].scale),
          );
          return x === null || y === null ? null : exact(x, y);
        });
      };
    },
  };
}

const OWNERS = [{}, {}, {}];

/** A function of one decimal's unscaled integer, whose result has the same type. */
export function ofUnscaled(compute: (unscaled: bigint) => bigint): ScalarSignature {
  return {
    args: ['decimal'],
    returns: 'decimal',
    kernel: (site) =>
      rowKernel(site, (x: DecimalCell) =>
        decimalCell(compute(unscaledOf(x, site.returns as DecimalType)), site.returns as DecimalType),
      ),
  };
}

/** With or without a number of places. A constant number of them is the scale of the result. */
export function decimalRounding(mode: Rounding, takesPlaces = false): ScalarSignature[] {
  const signature: ScalarSignature = {
    args: ['decimal', 'number'],
    returns: 'decimal',
    decimalResult([type], constants) {
      const places = constants.length === 1 ? 0 : constants[1];
      const scale = Number.isInteger(places) ? Math.max(0, Math.min(Number(places), type.scale)) : type.scale;
      return decimal(digitsBeforePoint(type) + 1 + scale, scale, type.literal);
    },
    kernel(site) {
      const [from, to] = [site.types[0], site.returns] as DecimalType[];
      return rowKernel(site, (x: DecimalCell, places = 0) => {
        const rounded = roundBigint(unscaledOf(x, from), whole(places, 'The number of places') - from.scale, mode);
        return decimalCell(shifted(rounded, to.scale - from.scale), to);
      });
    },
  };
  return optional(1, signature).slice(0, takesPlaces ? 2 : 1);
}
