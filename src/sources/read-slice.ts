import type { Flow } from '../data/flow';
import { readFileSlice } from './files/read';
import { readLoadedSlice } from './loaded';
import type { ReadContext, ScanReport, Slice } from './table';

export function readSlice(slice: Slice, report: ScanReport, context: ReadContext): Flow {
  if (slice.reader === 'local') return slice.read(report, context, slice.start);
  return slice.reader === 'file' ? readFileSlice(slice, report, context) : readLoadedSlice(slice);
}
