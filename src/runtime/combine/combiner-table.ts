import { sequence } from '../../data/arrays';
import type { Batch } from '../../data/batch';
import { NumberStates } from '../../functions/aggregates/number-states';
import type { Accumulator } from '../../functions/definition';
import { KeyTable } from '../keys/key-table';
import { type Budget, tooLarge } from '../memory/budget';
import { type Combined, type Content, columnRange, type Groups } from './aggregator';

/** A hash table from keys to their combiners, which lie in columns. Both sides of the shuffle use it. */
export class CombinerTable {
  readonly table = new KeyTable();
  private readonly combined: readonly Combined[];
  private readonly keyWidth: number;
  private readonly accumulators: readonly Accumulator[];
  /** The keys, when they came by `absorbDistinct` and so are not in `table`. */
  private distinctKeys: Batch | undefined;

  constructor(combined: readonly Combined[], keyWidth: number) {
    this.combined = combined;
    this.keyWidth = keyWidth;
    this.accumulators = combined.map(({ accumulator }) => accumulator());
    NumberStates.interleave(this.accumulators);
  }

  get bytes(): number {
    return this.accumulators.reduce((sum, { bytes }) => sum + bytes, this.table.bytes);
  }

  /** Takes in a batch and returns the group of each row, valid until the next call. `shared` is as for `merge`. */
  absorb(content: Content, batch: Batch, shared = false): Int32Array {
    const groups = this.table.groupsOf(columnRange(batch, 0, this.keyWidth));
    this.accumulate(content, batch, groups, this.table.size, shared);
    return groups;
  }

  /** Fills a new table with rows whose keys are known to differ, which need no lookup. Nothing more may be absorbed. */
  absorbDistinct(content: Content, batch: Batch): this {
    this.accumulate(content, batch, sequence(batch.length), batch.length, false);
    this.distinctKeys = columnRange(batch, 0, this.keyWidth);
    return this;
  }

  keys(): Batch {
    return this.distinctKeys ?? this.table.keys();
  }

  /** The keys and partial states. The combiner is not used after. */
  states(): { content: Content; batch: Batch } {
    const { length, columns } = this.keys();
    const states = this.accumulators.map((accumulator) => accumulator.states(length));
    return {
      content: { kind: 'states', widths: states.map((state) => state.length) },
      batch: { length, columns: columns.concat(states.flat()) },
    };
  }

  finish(): Groups {
    const keys = this.keys();
    return {
      keys,
      results: this.accumulators.flatMap((accumulator, i) =>
        this.combined[i].givesStates ? accumulator.states(keys.length) : accumulator.finish(keys.length),
      ),
    };
  }

  /** For a combiner of one group, which no spilling can make smaller. */
  checkStates(budget: Budget): void {
    const largest = this.accumulators.findIndex(({ bytes }) => bytes > budget.ceiling);
    if (largest >= 0) throw tooLarge(`One state of ${this.combined[largest].label}`, 'Keep less in it', budget);
  }

  private accumulate(content: Content, batch: Batch, groups: Int32Array, count: number, shared: boolean): void {
    const rest = batch.columns.slice(this.keyWidth);
    this.accumulators.forEach((accumulator, i) => {
      accumulator.grow(count);
      if (content.kind === 'states') accumulator.merge(groups, rest.splice(0, content.widths[i]), shared);
      if (content.kind === 'args') {
        const chosen = this.combined[i].select(groups, rest);
        if (this.combined[i].takesStates) accumulator.merge(chosen.groups, chosen.columns, true);
        else accumulator.update(chosen.groups, chosen.columns);
      }
    });
  }
}
