import type { Flow } from '../data/flow';

import { readLoadedSlice } from './loaded';
import type { ReadContext, ScanReport, Slice } from './table';

export function readSlice(slice: Slice, report: ScanReport, context: ReadContext): Flow {
  if (slice.reader === 'local') return slice.read(report, context, slice.start);
  return slice.reader === 'file' && context.disk
    ? context.disk.readSlice(slice, report, context)
    : readLoadedSlice(slice);
}
