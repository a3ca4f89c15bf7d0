import { timestampOfDate } from '../dates';
import { formatClock, formatDate, formatTimestamp, MICROS_PER_DAY, millisOf, parseClock } from '../time';
import { toLocal } from '../zones';
import type { TypeDefinition } from './definition';

/** A cell is days since 1970. */
export const dateDefinition: TypeDefinition<number> = {
  storage: 'numbers',
  publicType: 'date',
  fromJs: (value) => (value instanceof Date ? Math.floor((value.getTime() * 1000) / MICROS_PER_DAY) : undefined),
  toJs: (days) => new Date((days * MICROS_PER_DAY) / 1000),
  toText: formatDate,
};

/** A cell is microseconds since 1970. */
export const timestampDefinition: TypeDefinition<number> = {
  storage: 'numbers',
  publicType: 'timestamp',
  fromJs: (value) => (value instanceof Date ? timestampOfDate(value) : undefined),
  toJs: (micros) => new Date(millisOf(micros)),
  toText: (micros, _, zone) => formatTimestamp(zone ? toLocal(zone, micros) : micros),
};

/** A cell is microseconds since midnight. */
export const timeDefinition: TypeDefinition<number> = {
  storage: 'numbers',
  publicType: 'time',
  fromJs: (value) => (typeof value === 'string' ? parseClock(value) : undefined),
  toJs: formatClock,
  toText: formatClock,
};
