import { Dictionary } from './dictionary';

/** By this many entries, it shows whether a dictionary pays. */
const TRIAL_ENTRIES = 1 << 14;

/**
 * Chooses, from the data, how a source of text holds each batch: in a dictionary that the batches share while the
 * text repeats, and plain once it has shown that it hardly does.
 */
export class TextEncoding {
  private dictionary = new Dictionary();
  /** The rows that have gone to `dictionary`. A reader that learns their number only afterwards adds it here. */
  rows = 0;
  private readonly dictionaryBytes: number;

  /** Past `dictionaryBytes` a dictionary is left behind, so that text takes bounded memory. */
  constructor(dictionaryBytes: number) {
    this.dictionaryBytes = dictionaryBytes;
  }

  /** The dictionary for the next `rows` rows, which are known to hold at least so many `distinct` values. */
  next(rows: number, distinct = 0): Dictionary {
    const { plain, size, bytes } = this.dictionary;
    const full = bytes > this.dictionaryBytes;
    const hardlyRepeats = size >= TRIAL_ENTRIES && size > this.rows * (full || size > 8 * TRIAL_ENTRIES ? 0.3 : 0.96);
    if (plain || hardlyRepeats || (distinct >= TRIAL_ENTRIES && distinct > 0.8 * rows))
      this.dictionary = Dictionary.plain();
    else if (full) [this.dictionary, this.rows] = [new Dictionary(), 0];
    this.rows += rows;
    return this.dictionary;
  }
}
