// Under the option `timeZone`, a function of dates sees what the zone's clocks showed, and its result is read off them.

import { asNumbers, mapNumbers } from '../../data/column';
import { intervalUnit } from '../../data/intervals';
import { fromLocal, offsetAt, toLocal } from '../../data/zones';
import type { CallSite, ScalarSignature } from '../definition';

const SAME_IN_ANY_ZONE = /^epoch$/i;

/** Whether a call's unit or width is less than a day. Such times pass at one pace, whatever the clocks do. */
function isBelowDay({ constants: [first, second] }: CallSite): boolean {
  return typeof first === 'string' ? (intervalUnit(first)?.[2] ?? 0) > 0 : first === 0 && second === 0;
}

/** Makes functions of UTC timestamps follow the query's time zone. With `measures`, they count units between two. */
export function inLocalTime(
  signatures: ScalarSignature | readonly ScalarSignature[],
  measures = false,
): ScalarSignature[] {
  return [signatures].flat().map((signature) => ({
    ...signature,
    kernel(site) {
      const { zone, types, constants, returns } = site;
      if (!zone || SAME_IN_ANY_ZONE.test(String(constants[0]))) return signature.kernel(site);
      const isTimestamp = (i: number): boolean => types[i].kind === 'timestamp';
      const first = types.findIndex((_, i) => isTimestamp(i));
      const belowDay = isBelowDay(site);
      // Hours are counted on one clock, so that the hour which is repeated counts twice.
      const oneClock = measures && belowDay;
      const local = constants.map((value, i) =>
        typeof value !== 'number' || !isTimestamp(i) ? value : oneClock ? undefined : toLocal(zone, value),
      );
      const kernel = signature.kernel({ types, returns, constants: local });
      return (args, length) => {
        const instants = first < 0 ? undefined : asNumbers(args[first]).values;
        const shown = (at: number, row: number): number =>
          oneClock && instants ? at + offsetAt(zone, instants[row]) : toLocal(zone, at);
        const result = kernel(
          args.map((column, i) => (isTimestamp(i) ? mapNumbers(column, shown) : column)),
          length,
        );
        if (returns.kind !== 'timestamp') return result;
        return mapNumbers(result, (at, row) => fromLocal(zone, at, belowDay ? instants?.[row] : undefined));
      };
    },
  }));
}
