import type { Rounding } from '../../data/types/decimal';
import { powerOfTen, shifted } from '../../data/types/decimal';
import { roundHalfAway } from '../../data/types/numeric';

/** Rounds at a decimal place, which is left of the point if `places` is negative. */
export function roundAt(x: number, places: number, round = roundHalfAway): number {
  const scale = powerOfTen(Math.abs(places));
  if (places < 0) return Number.isFinite(x) ? round(x / scale) * scale || 0 : x;
  // Past 2^52 there is no fraction left to drop, and scaling there and back could only change the value.
  return Math.abs(x * scale) < 2 ** 52 ? round(x * scale) / scale : x;
}

/** Cuts at a decimal place. 0.29 stays as it is, although 0.29 * 100 is just below 29. */
export function truncateAt(x: number, places: number): number {
  return roundAt(x, places) === x ? x : roundAt(x, places, Math.trunc);
}

/** Like {@link roundAt}, for a bigint. */
export function roundBigint(x: bigint, places: number, mode: Rounding): bigint {
  const units = places < 0 ? shifted(x, places, mode) : x;
  return places < 0 && units !== 0n ? shifted(units, -places) : units;
}
