import { MICROS_PER_DAY } from '../../data/time';
import type { Type, Value } from '../../data/types/type';
import { DATE, TIMESTAMP } from '../../data/types/type';
import type { CallSite, Kernel, ScalarSignature, Signature } from '../definition';
import { castKernel } from './cast';
import { applyAt, type TimeFunction } from './date-units';
import { rowKernel, unary } from './lift';

type AnyTimeFunction = TimeFunction<number | string>;

/** Makes a function of time from the other arguments of a call: a unit, a format or a width. */
type Choice = (...settings: never[]) => AnyTimeFunction;

const TIMES = ['timestamp', 'date'] as const;

export function ofTime(returns: Signature['returns'], time: AnyTimeFunction): ScalarSignature[] {
  return TIMES.map((type) => ({
    args: [type],
    returns,
    kernel: (site) => timeKernel(time, site.types[0], site.returns),
  }));
}

/** A function of a date or a timestamp, chosen by the text in its other argument. */
export function chosenBy(
  choose: (name: string) => AnyTimeFunction,
  nameAt: 0 | 1,
  returns: Signature['returns'],
): ScalarSignature[] {
  return TIMES.map((type) => ({
    args: nameAt === 0 ? ['text', type] : [type, 'text'],
    returns,
    kernel: (site) => chosenKernel(site, 1 - nameAt, choose),
  }));
}

/** Chooses once if all but the time at `timeAt` are constants, and otherwise for each row. */
export function chosenKernel(site: CallSite, timeAt: number, choose: Choice): Kernel {
  const type = site.types[timeAt];
  const settings = site.constants.toSpliced(timeAt, 1);
  if (settings.every((setting) => setting !== undefined && setting !== null)) {
    const kernel = timeKernel(choose(...(settings as never[])), type, site.returns);
    return (args, length) => kernel([args[timeAt]], length);
  }
  return rowKernel(site, (...args: Value[]) => {
    const timestamp = Number(args[timeAt]) * (type.kind === 'date' ? MICROS_PER_DAY : 1);
    return applyAt(choose(...(args.toSpliced(timeAt, 1) as never[])), timestamp);
  });
}

function timeKernel(time: AnyTimeFunction, type: Type, returns: Type): Kernel {
  const wanted = 'ofDay' in time ? DATE : TIMESTAMP;
  const site = { types: [wanted], constants: [undefined], returns } as const;
  const convert = castKernel(type, wanted, { mode: 'strict' });
  const compute = 'ofDay' in time ? time.ofDay : time.ofTimestamp;
  const kernel =
    wanted.kind === 'date' || returns.kind === 'text'
      ? rowKernel(site, compute)
      : unary('timestamp', 'same', compute as (timestamp: number) => number).kernel(site);
  return (args, length) => kernel([convert(args, length)], length);
}
