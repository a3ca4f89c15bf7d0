import { BATCH_ROWS, type Batch, sliceBatch } from '../../data/batch';
import { type Flow, isBatch } from '../../data/flow';
import { take } from '../../data/rearrange';
import { testsExistence } from '../../planner/build';
import type { Field, Join } from '../../planner/plan';
import { idsIn } from '../../planner/walk';
import { Compiler, type Environment } from '../expressions/compile';
import { narrowed } from '../expressions/selection';
import { JoinIndex, type Pairs } from './join-index';
import { givesAlone, rowsAlone, type Side, streamedSide } from './sides';

/** Joins one streamed batch, and sets a 1 in `paired` for each of its rows that finds a partner. */
type Matcher = (batch: Batch, paired: Uint8Array) => Flow;

/** The held side of a hash join, indexed by its keys. One serves every partition that a thread reads. */
export class HashJoin {
  private readonly join: Join;
  private readonly held: Batch;
  private readonly environment: Environment;
  private readonly index: JoinIndex;

  constructor(join: Join, held: Batch, environment: Environment) {
    this.join = join;
    this.held = held;
    this.environment = environment;
    this.index = new JoinIndex(keysOf(join, join.broadcast, environment)(held), join.keys);
  }

  /** Joins one partition of the streamed side, and sets a 1 in `matched` for each held row that finds a partner. */
  *probe(input: Flow, matched: Uint8Array | undefined): Flow {
    const { join } = this;
    const side = streamedSide(join);
    const match = this.matcher(matched);
    for (const batch of input) {
      if (!isBatch(batch)) {
        yield batch;
        continue;
      }
      const paired = new Uint8Array(batch.length);
      yield* match(batch, paired);
      yield givesAlone(join, side) ? unlessEmpty(rowsAlone(join, side, batch, paired)) : undefined;
    }
  }

  matcher(matched: Uint8Array | undefined): Matcher {
    const { join, index, environment } = this;
    const side = streamedSide(join);
    const keys = keysOf(join, side, environment);
    const read = new Set(join.residual ? idsIn(join.residual) : []);
    const tested = [...join.left.fields, ...join.right.fields].filter(({ id }) => read.has(id));
    const residual = join.residual && new Compiler(tested, environment).predicate(join.residual);
    const givesPairs = !testsExistence(join);
    const [candidates, output] = [this.pairing(tested), this.pairing(givesPairs ? join.fields : [])];
    const notes = givesAlone(join, side);
    return function* (batch, paired) {
      const groups = index.groupsOf(keys(batch));
      if (!givesPairs && !residual) {
        if (matched) index.markAll(groups, matched);
        else for (let row = 0; row < groups.length; row++) paired[row] |= ~groups[row] >>> 31;
        return;
      }
      for (let [ours, theirs] of index.pairs(groups, notes && !givesPairs ? paired : undefined)) {
        const passed = residual?.(candidates(batch, [ours, theirs]));
        if (passed) [ours, theirs] = [narrowed(ours, passed), narrowed(theirs, passed)];
        if (notes) mark(ours, paired);
        if (matched) mark(theirs, matched);
        yield givesPairs && ours.length > 0 ? output(batch, [ours, theirs]) : undefined;
      }
    };
  }

  /** Makes rows with these fields, which are of either side. */
  private pairing(fields: readonly Field[]): (streamed: Batch, pairs: Pairs) => Batch {
    const { join, held, index } = this;
    const all = [...join[streamedSide(join)].fields, ...join[join.broadcast].fields];
    const byId = new Map(all.map(({ id }, position) => [id, position]));
    const positions = fields.map(({ id }) => byId.get(id) ?? -1);
    return ({ length, columns }, [ours, theirs]) => {
      const isEveryRowOnce = index.unique && ours.length === length;
      return {
        length: ours.length,
        columns: positions.map((at) => {
          if (at >= columns.length) return take(held.columns[at - columns.length], theirs);
          return isEveryRowOnce ? columns[at] : take(columns[at], ours);
        }),
      };
    };
  }
}

/** The held rows that come out by themselves, when every streamed row has been seen. */
export function* heldAlone(join: Join, held: Batch, matched: Uint8Array): Flow {
  for (let from = 0; from < held.length; from += BATCH_ROWS) {
    const to = Math.min(from + BATCH_ROWS, held.length);
    yield unlessEmpty(rowsAlone(join, join.broadcast, sliceBatch(held, from, to), matched.subarray(from, to)));
  }
}

export function keysOf(join: Join, side: Side, environment: Environment): (batch: Batch) => Batch {
  return new Compiler(join[side].fields, environment).projection(join.keys.map((key) => key[side]));
}

export function unlessEmpty(batch: Batch): Batch | undefined {
  return batch.length > 0 ? batch : undefined;
}

function mark(rows: Int32Array, marks: Uint8Array): void {
  for (let i = 0; i < rows.length; i++) marks[rows[i]] = 1;
}
