import { isRecord } from '../data/option-rules';
import { copyData } from '../functions/copy';
import { contentsOf } from './loaded-table';
import type { ExplainOptions } from './options';
import type { Tables } from './tables';

// A query goes on after its call has returned, and by then the caller may have reused what it passed.

/** The options as they are now. They have been checked. */
export function optionsNow(options: ExplainOptions): ExplainOptions {
  const { params, types, functions } = options;
  const now = {
    ...options,
    params: copyData(params),
    types: copyData(types),
    functions: functions && { ...functions },
  };
  const inherited = Object.getPrototypeOf(options);
  return inherited === Object.prototype ? now : Object.setPrototypeOf(now, inherited);
}

/** Which table each name stands for now. Rows are not copied, and a getter is still called only if it is needed. */
export function tablesNow(tables: Tables): Tables {
  if (!isRecord(tables) || contentsOf(tables)) return tables;
  return Object.create(Object.getPrototypeOf(tables), Object.getOwnPropertyDescriptors(tables));
}
