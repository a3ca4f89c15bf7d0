const GRAPHEMES = new Intl.Segmenter();
const WORD_CHARACTER = /[\p{L}\p{N}\p{M}_]/u;

/** The text that is being typed, of any number of lines, and the cursor in it. Places are offsets into the text. */
export class Draft {
  text = '';
  cursor = 0;
  #earlier: { text: string; cursor: number }[] = [];
  #killed = '';

  get before(): string {
    return this.text.slice(0, this.cursor);
  }

  get after(): string {
    return this.text.slice(this.cursor);
  }

  get lineStart(): number {
    return this.before.lastIndexOf('\n') + 1;
  }

  get lineEnd(): number {
    return this.#endOfLineAt(this.cursor);
  }

  /** One step back, over all that a reader sees as one character. */
  get previous(): number {
    return GRAPHEMES.segment(this.text).containing(this.cursor - 1)?.index ?? 0;
  }

  get next(): number {
    const character = GRAPHEMES.segment(this.text).containing(this.cursor);
    return character ? character.index + character.segment.length : this.cursor;
  }

  /** The start of the word before the cursor, where a word is a run of `letters`. */
  wordStart(letters = WORD_CHARACTER): number {
    const characters = [...this.before];
    const last = characters.findLastIndex((character) => letters.test(character));
    const gap = characters.findLastIndex((character, i) => i < last && !letters.test(character));
    return characters.slice(0, gap + 1).join('').length;
  }

  wordEnd(): number {
    const characters = [...this.after];
    const first = characters.findIndex((character) => WORD_CHARACTER.test(character));
    const gap = characters.findIndex((character, i) => i > first && !WORD_CHARACTER.test(character));
    return first < 0 || gap < 0 ? this.text.length : this.cursor + characters.slice(0, gap).join('').length;
  }

  moveTo(place: number): void {
    this.cursor = place;
  }

  /** Moves to the same column of the line above or below, and says whether there is such a line. */
  moveByLine(step: -1 | 1): boolean {
    const { lineStart, lineEnd, text } = this;
    if (step < 0 ? lineStart === 0 : lineEnd === text.length) return false;
    const start = step < 0 ? text.slice(0, lineStart - 1).lastIndexOf('\n') + 1 : lineEnd + 1;
    const column = [...GRAPHEMES.segment(text.slice(lineStart, this.cursor))].length;
    const line = text.slice(start, this.#endOfLineAt(start));
    this.cursor = start + ([...GRAPHEMES.segment(line)][column]?.index ?? line.length);
    return true;
  }

  /** Replaces what lies between the cursor and `place`, on either side. */
  replaceTo(place: number, text = ''): void {
    const [from, to] = [Math.min(place, this.cursor), Math.max(place, this.cursor)];
    // A word that is typed is undone as one.
    if (from < to || text.length > 1 || !WORD_CHARACTER.test(text) || this.#earlier.length === 0) {
      this.#earlier.push({ text: this.text, cursor: this.cursor });
    }
    this.text =
      to === this.text.length && from === to ? this.text + text : this.text.slice(0, from) + text + this.text.slice(to);
    this.cursor = from + text.length;
  }

  insert(text: string): void {
    this.replaceTo(this.cursor, text);
  }

  /** Deletes, and keeps the text for `yank`. */
  killTo(place: number): void {
    if (place === this.cursor) return;
    this.#killed = this.text.slice(Math.min(place, this.cursor), Math.max(place, this.cursor));
    this.replaceTo(place);
  }

  yank(): void {
    this.insert(this.#killed);
  }

  undo(): void {
    Object.assign(this, this.#earlier.pop());
  }

  reset(text: string, cursor = text.length): void {
    [this.text, this.cursor, this.#earlier] = [text, cursor, []];
  }

  #endOfLineAt(place: number): number {
    const end = this.text.indexOf('\n', place);
    return end < 0 ? this.text.length : end;
  }
}
