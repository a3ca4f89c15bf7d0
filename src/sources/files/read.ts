import type { Batch } from '../../data/batch';
import { type Column, constantColumn } from '../../data/column';
import { type Flow, isBatch, type Task, wait } from '../../data/flow';
import type { PortableSlice, ReadContext, ScanReport } from '../table';
import { type Bytes, diskBytes, metered } from './bytes';
import { castColumn } from './cast';
import { FORMATS } from './formats';
import { Input } from './input';
import { unpack } from './packing';
import type { FileSlice, Piece, PieceFindings } from './piece';

/** Reads a slice of files on disk, on any thread. */
export function readFileSlice(slice: PortableSlice, report: ScanReport, context: ReadContext): Flow {
  return readPieces(slice as FileSlice, report, context, ({ file }) => {
    if (!file || !context.disk) throw new Error('Only files on disk can be read on any thread.');
    return diskBytes(context.disk, file);
  });
}

export function* readPieces(
  slice: FileSlice,
  report: ScanReport,
  context: ReadContext,
  openBytes: (piece: Piece) => Bytes,
): Flow {
  const all: PieceFindings[] = [];
  report.findings = all;
  for (const piece of slice.pieces) {
    const format = yield* wait(FORMATS[piece.format]());
    const found: PieceFindings = { index: piece.index, badRows: 0 };
    all.push(found);
    context.advance(piece.before);
    const open = (first: boolean): Bytes => {
      const raw = openBytes(piece);
      const most = first ? piece.part.to - piece.part.from : 0;
      return unpack(
        metered(raw, most, (count) => context.advance(count)),
        piece.packing,
        context.disk,
      );
    };
    const input = new Input(piece.name, open, context.disk);
    const own: ScanReport = {};
    try {
      const flow = format.read({
        ...piece.part,
        input,
        start: slice.start,
        columns: piece.read,
        watch: slice.watch,
        inferenceScan: slice.inferenceScan,
        dictionaryBytes: context.dictionaryBytes,
        bufferPool: context.bufferPool,
        report: own,
        badRow: (offset, fault) => badRow(input, offset, fault, slice.skipsBadRows ? found : undefined),
      });
      for (const item of flow) {
        found.findings = own.findings;
        if (!isBatch(item)) yield item;
        else yield slice.inferenceScan ? undefined : tableBatch(item, piece, input.label);
      }
    } finally {
      input.close();
      [report.start, report.end, found.findings] = [own.start, own.end, own.findings];
    }
  }
}

function* badRow(input: Input, offset: number, fault: string, skipped: PieceFindings | undefined): Task<void> {
  if (!skipped)
    yield* input.fail(offset, `${fault}. To go past such rows, set onBadRow to 'skip' (--on-bad-row skip).`);
  else if (skipped.badRows++ === 0) skipped.firstBadRow = `${yield* input.place(offset)}: ${fault}`;
}

function tableBatch({ length, columns }: Batch, piece: Piece, label: string): Batch {
  return {
    length,
    columns: piece.columns.map((column): Column => {
      const { type, from } = column;
      if (typeof from !== 'number') return constantColumn(type, from === 'filename' ? piece.name : null, length);
      return castColumn(columns[from], piece.read[from].type, column, label);
    }),
  };
}
