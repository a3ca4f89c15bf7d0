import { STAND_IN, standIn, typeOfStandIn } from '../instances';
import { jsonText } from '../values';
import type { TypeDefinition } from './definition';
import type { Type, Value } from './type';
import { JSON_TYPE } from './type';

/** A cell is any JavaScript value, held as a caller would see it: with `true` and `Date`s inside it. */
export const jsonDefinition: TypeDefinition = {
  storage: 'boxed',
  publicType: 'json',
  fromJs: (value) => value as Value,
  toJs: (cell) => (typeof cell === 'object' && cell !== null && STAND_IN in cell ? cell[STAND_IN] : cell),
  toText: (cell) => String(typeof cell === 'string' ? cell : (standIn(cell) ?? jsonText(cell))),
};

export function jsonTypeOf(value: object): Type {
  const own = standIn(value);
  return own === undefined ? JSON_TYPE : { kind: 'json', standsFor: typeOfStandIn(own) };
}
