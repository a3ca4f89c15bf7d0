import type { Column } from './column';

/** How many items of a long list are weighed; the rest are taken to be like them. */
const SAMPLE = 32;
/** The sample halves at each level. Below 1, one item is followed, for so many levels more. */
const LEAST_SAMPLE = 2 ** -8;

/** The memory that a column holds, apart from a dictionary, which many columns share. */
export function columnBytes(column: Column): number {
  switch (column.kind) {
    case 'numbers':
      return column.values.byteLength + (column.nulls?.byteLength ?? 0);
    case 'text':
      return column.codes.byteLength;
    case 'boxed':
      return heapBytes(column.values);
  }
}

/** An estimate of the memory that a JavaScript value holds. It looks at a bounded part of the value. */
export function heapBytes(value: unknown, sample = SAMPLE): number {
  if (typeof value === 'string') return 16 + value.length;
  if (typeof value === 'bigint') return 24;
  if (typeof value !== 'object' || value === null) return 0;
  if (ArrayBuffer.isView(value) || value instanceof ArrayBuffer) return 96 + value.byteLength;
  if (Array.isArray(value)) return 32 + itemBytes(value, value.length, 8, sample);
  if (value instanceof Map || value instanceof Set) {
    const first: unknown[] = [];
    for (const entry of value) if (first.push(entry) >= sample) break;
    return 160 + itemBytes(first, value.size, 24, sample);
  }
  const members = Object.values(value);
  // Any one property may hold nearly all of a state, so all those of a small object are weighed.
  return 24 + itemBytes(members, members.length, 12, sample, Math.min(members.length, SAMPLE));
}

function itemBytes(items: readonly unknown[], count: number, slot: number, sample: number, look = sample): number {
  const looked = sample < LEAST_SAMPLE ? 0 : Math.min(items.length, sample < 1 ? 1 : look);
  let bytes = 0;
  for (let i = 0; i < looked; i++) bytes += heapBytes(items[Math.floor((i * items.length) / looked)], sample / 2);
  return count * (slot + (looked === 0 ? 0 : bytes / looked));
}
