import type { TypeDefinition } from './definition';

export const numberDefinition: TypeDefinition<number> = {
  storage: 'numbers',
  publicType: 'number',
  fromJs(value) {
    if (typeof value === 'number') return value;
    return typeof value === 'bigint' && Number.isSafeInteger(Number(value)) ? Number(value) : undefined;
  },
  toJs: (cell) => cell,
  toText: (cell) => String(cell),
};

export const bigintDefinition: TypeDefinition<bigint> = {
  storage: 'boxed',
  publicType: 'bigint',
  fromJs: (value) => (typeof value === 'bigint' || Number.isInteger(value) ? BigInt(value as bigint) : undefined),
  toJs: (cell) => cell,
  toText: (cell) => String(cell),
};

export function roundHalfAway(x: number): number {
  // The largest double below a half: adding a half itself would round 0.49999999999999994 up.
  return Math.trunc(x + Math.sign(x) * 0.49999999999999994);
}
