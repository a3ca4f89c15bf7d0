import type { TypeDefinition } from './definition';

/** A cell is 0 or 1. */
export const booleanDefinition: TypeDefinition<number> = {
  storage: 'numbers',
  publicType: 'boolean',
  fromJs: (value) => (typeof value === 'boolean' ? Number(value) : undefined),
  toJs: (cell) => Boolean(cell),
  toText: (cell) => String(Boolean(cell)),
};
