import type { WindowRows } from '../../functions/definition';
import type { Frame } from '../../planner/plan';

/** What begins at a row. A new partition is also a new set of peers. */
const NEW_PEERS = 1;
export const NEW_PARTITION = 2;

export type Positions = Omit<WindowRows, 'frameStarts' | 'frameEnds'>;

/** Walks sorted rows, given a mark for each, and tells where each stands among its partition and its peers. */
export function* positionsOf(marks: Uint8Array, step: number): Generator<Positions, void, void> {
  let [partitionStart, partitionEnd, peerStart, peerEnd, before] = [0, 0, 0, 0, 0];
  for (let first = 0; first < marks.length; first += step) {
    const length = Math.min(step, marks.length - first);
    const [partitionStarts, partitionEnds, peerStarts, peerEnds, peersBefore] = Array.from(
      { length: 5 },
      () => new Int32Array(length),
    );
    for (let i = 0, row = first; i < length; i++, row++) {
      if (row === partitionEnd) {
        partitionStart = row;
        partitionEnd = nextMark(marks, row, NEW_PARTITION);
        before = -1;
      }
      if (row === peerEnd) {
        peerStart = row;
        peerEnd = nextMark(marks, row, NEW_PEERS);
        before++;
      }
      partitionStarts[i] = partitionStart;
      partitionEnds[i] = partitionEnd;
      peerStarts[i] = peerStart;
      peerEnds[i] = peerEnd;
      peersBefore[i] = before;
    }
    yield { first, partitionStarts, partitionEnds, peerStarts, peerEnds, peersBefore };
  }
}

function nextMark(marks: Uint8Array, after: number, least: number): number {
  let row = after + 1;
  while (row < marks.length && marks[row] < least) row++;
  return row;
}

/** Adds each row's frame. An empty frame ends where it starts. `byValue` has the ends that RANGE with an offset gives. */
export function withFrames(
  positions: Positions,
  { unit, start, end }: Frame,
  byValue: Partial<Frames> = {},
): WindowRows {
  const { first, partitionStarts, partitionEnds, peerStarts, peerEnds } = positions;
  const frameStarts = new Int32Array(partitionStarts.length);
  const frameEnds = new Int32Array(partitionStarts.length);
  for (let i = 0; i < frameStarts.length; i++) {
    const from = byValue.starts?.[i] ?? (unit === 'rows' ? first + i : peerStarts[i]) + start;
    const to = byValue.ends?.[i] ?? (unit === 'rows' ? first + i + 1 : peerEnds[i]) + end;
    frameStarts[i] = Math.min(Math.max(from, partitionStarts[i]), partitionEnds[i]);
    frameEnds[i] = Math.min(Math.max(to, frameStarts[i]), partitionEnds[i]);
  }
  return { ...positions, frameStarts, frameEnds };
}

export interface Frames {
  readonly starts: Int32Array;
  readonly ends: Int32Array;
}

/** The frames without repeats, and for each row the index of its own. */
export function distinctFrames({ frameStarts, frameEnds }: WindowRows): Frames & { readonly indexes: Int32Array } {
  const [starts, ends, indexes] = Array.from({ length: 3 }, () => new Int32Array(frameStarts.length));
  let last = -1;
  for (let i = 0; i < indexes.length; i++) {
    if (last < 0 || frameStarts[i] !== starts[last] || frameEnds[i] !== ends[last]) {
      starts[++last] = frameStarts[i];
      ends[last] = frameEnds[i];
    }
    indexes[i] = last;
  }
  return { starts: starts.subarray(0, last + 1), ends: ends.subarray(0, last + 1), indexes };
}

/**
 * Cuts frames into runs in which neither end falls, as aggregating needs. There is one run unless the offset has months:
 * a month before March 31 at 01:00 is earlier than a month before March 30 at 23:00.
 */
export function* risingRuns({ starts, ends }: Frames): Iterable<Frames> {
  for (let first = 0, next = 1; first < starts.length; first = next++) {
    while (next < starts.length && starts[next] >= starts[next - 1] && ends[next] >= ends[next - 1]) next++;
    yield { starts: starts.subarray(first, next), ends: ends.subarray(first, next) };
  }
}
