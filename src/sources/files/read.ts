import type { Batch } from '../../data/batch';
import { constantColumn } from '../../data/column';
import { columnAt, decoded, deferred, isDeferred } from '../../data/deferred';
import { escapeControls } from '../../data/errors';
import { type Flow, isBatch, type Task, wait } from '../../data/flow';
import { sameType } from '../../data/types/type';
import type { PortableSlice, ReadContext, ScanReport } from '../table';
import { type Bytes, diskBytes, metered } from './bytes';
import { castColumn } from './cast';
import { FORMATS } from './formats';
import { Input } from './input';
import { unpack } from './packing';
import type { FileSlice, FileSplit, SplitFindings } from './split';

/** Reads a slice of files on disk, on any thread. */
export function readFileSlice(slice: PortableSlice, report: ScanReport, context: ReadContext): Flow {
  return readSplits(slice as FileSlice, report, context, ({ file }) => {
    if (!file || !context.disk) throw new Error('Only files on disk can be read on any thread.');
    return diskBytes(context.disk, file);
  });
}

export function* readSplits(
  slice: FileSlice,
  report: ScanReport,
  context: ReadContext,
  openBytes: (split: FileSplit) => Bytes,
): Flow {
  const all: SplitFindings[] = [];
  report.findings = all;
  for (const split of slice.splits) {
    const format = yield* wait(FORMATS[split.format]());
    const found: SplitFindings = { index: split.index, badRows: 0 };
    all.push(found);
    context.advance(split.before);
    const open = (first: boolean): Bytes => {
      const raw = openBytes(split);
      const most = first ? split.part.to - split.part.from : 0;
      return unpack(
        metered(raw, most, (count) => context.advance(count)),
        split.packing,
        context.disk,
        (fault) => {
          found.warning ??= `${escapeControls(split.name)}: ${fault}`;
        },
      );
    };
    const input = new Input(split.name, open, context.disk);
    const own: ScanReport = {};
    try {
      const flow = format.read({
        ...split.part,
        input,
        start: slice.start,
        columns: split.read,
        watch: slice.watch,
        inferenceScan: slice.inferenceScan,
        dictionaryBytes: context.dictionaryBytes,
        bufferPool: context.bufferPool,
        mayDefer: context.mayDefer && !casts(split),
        report: own,
        badRow: (offset, fault) => badRow(input, offset, fault, slice.skipsBadRows ? found : undefined),
      });
      for (const item of flow) {
        found.findings = own.findings;
        if (!isBatch(item)) yield item;
        else yield slice.inferenceScan ? undefined : tableBatch(item, split, input.label);
      }
    } finally {
      input.close();
      [report.start, report.end, found.findings] = [own.start, own.end, own.findings];
    }
  }
}

function* badRow(input: Input, offset: number, fault: string, skipped: SplitFindings | undefined): Task<void> {
  if (!skipped)
    yield* input.fail(offset, `${fault}. To go past such rows, set onBadRow to 'skip' (--on-bad-row skip).`);
  else if (skipped.badRows++ === 0) skipped.firstBadRow = `${yield* input.place(offset)}: ${fault}`;
}

/** A cast must meet every value, or whether it fails would depend on the filter. */
function casts({ columns, read }: FileSplit): boolean {
  return columns.some(({ type, from }) => typeof from === 'number' && !sameType(type, read[from].type));
}

function tableBatch(batch: Batch, split: FileSplit, label: string): Batch {
  const all = deferred(batch.length, split.columns.length, (position, rows, final) => {
    const column = split.columns[position];
    const { type, from } = column;
    if (typeof from !== 'number') return constantColumn(type, from.constant, (rows ?? batch).length);
    return castColumn(columnAt(batch, from, rows, final), split.read[from].type, column, label);
  });
  return isDeferred(batch) ? all : decoded(all);
}
