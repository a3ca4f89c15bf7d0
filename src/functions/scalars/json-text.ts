import type { Value } from '../../data/types/type';

const TOKEN = /"[^"\\]*(?:\\.[^"\\]*)*"|[-\d][-+.\deE]*/g;

/** Like `JSON.parse`, but integers past 2^53 keep their digits, and text that is not JSON gives `undefined`. */
export function parseJson(text: string): Value | undefined {
  let value: Value;
  try {
    value = JSON.parse(text);
  } catch {
    return undefined;
  }
  if (!/\d{16}/.test(text)) return value;
  // A second reading, with those integers in quotes, has the same shape as the first and the digits that it lost.
  const isLarge = (token: string): boolean => /^-?\d+$/.test(token) && !Number.isSafeInteger(Number(token));
  const holder = { value };
  const pending: [Record<string, unknown>, Record<string, unknown>][] = [
    [holder, { value: JSON.parse(text.replace(TOKEN, (token) => (isLarge(token) ? `"${token}"` : token))) }],
  ];
  for (const [rounded, spelt] of pending) {
    for (const [key, item] of Object.entries(spelt)) {
      if (typeof item === 'string' && typeof rounded[key] === 'number') rounded[key] = BigInt(item);
      else if (typeof item === 'object' && item !== null) pending.push([rounded[key], item] as (typeof pending)[0]);
    }
  }
  return holder.value;
}
