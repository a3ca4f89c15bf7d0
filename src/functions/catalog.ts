import { AGGREGATES } from './aggregates/index';
import type { SqlFunction } from './definition';
import { PIVOT_FUNCTIONS } from './pivot-cells';
import { SCALARS } from './scalars/index';
import { WINDOW_FUNCTIONS } from './window';

export const BUILT_INS: readonly SqlFunction[] = [...AGGREGATES, ...WINDOW_FUNCTIONS, ...SCALARS];

/** The functions that a query may call, by name or alias, in lower case. */
export type Catalog = ReadonlyMap<string, SqlFunction>;

const builtIns: Catalog = new Map([...BUILT_INS, ...PIVOT_FUNCTIONS].flatMap(entries));

/** A user's function hides a built-in of its name, so that a new built-in never changes a working query. */
export function catalogOf(userFunctions: readonly SqlFunction[]): Catalog {
  return userFunctions.length === 0 ? builtIns : new Map([...builtIns, ...userFunctions.flatMap(entries)]);
}

function entries(definition: SqlFunction): [string, SqlFunction][] {
  return [definition.name, ...(definition.aliases ?? [])].map((name) => [name, definition]);
}
