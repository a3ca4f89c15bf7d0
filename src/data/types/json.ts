import { jsonText } from '../values';
import type { TypeDefinition } from './definition';
import type { Value } from './type';

/** A cell is any JavaScript value, held as a caller would see it: with `true` and `Date`s inside it. */
export const jsonDefinition: TypeDefinition = {
  storage: 'boxed',
  publicType: 'json',
  fromJs: (value) => value as Value,
  toJs: (cell) => cell,

  toText: (cell) => (typeof cell === 'string' ? cell : jsonText(cell)),
};
