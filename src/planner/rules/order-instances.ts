import { meantBy } from '../bind/coercion';
import type { Expr } from '../plan';
import { mapSortKeys } from '../walk';
import { atEveryNode } from './rule';

/** Sorts instances of a class by what they stand for, as one type. That is quicker than asking each pair again. */
export const orderInstances = atEveryNode((plan) => {
  if (plan.kind === 'sort') return { ...plan, keys: mapSortKeys(plan.keys, byMeaning) };
  return plan.kind === 'window' ? { ...plan, orderBy: mapSortKeys(plan.orderBy, byMeaning) } : plan;
});

/** A double could not tell long decimals apart, so numbers keep their own comparison. */
function byMeaning(key: Expr): Expr {
  return key.type.kind === 'json' && key.type.standsFor?.kind !== 'number' ? meantBy(key) : key;
}
