import { escapeControls } from '../../data/errors';
import type { Completion } from '../../parser/complete';
import { Ruler } from '../formats/ruler';
import { wrapped } from '../messages';
import { Draft } from './draft';
import { type Key, type Keyboard, suspend } from './keyboard';
import { Screen } from './screen';

const MOST_ROWS_OF_CHOICES = 8;

export type Typed = { readonly kind: 'entry' | 'edit' | 'cancel' | 'end'; readonly text: string };

/** What the editor asks about the text that it holds. */
export interface Language {
  /** Whether Enter runs the text. If not, it starts another line. */
  isComplete(text: string): boolean;
  /** What to say under text that Enter did not run. */
  adviceOn(text: string): string | undefined;
  /** Gets the text on each side of the cursor. */
  complete(before: string, after: string): Promise<Completion>;
}

/** The keys that only move the cursor or change the text, as in a shell. */
const EDITS: readonly (readonly [keys: string, edit: (draft: Draft) => void])[] = [
  ['left ctrl-b', (draft) => draft.moveTo(draft.previous)],
  ['right ctrl-f', (draft) => draft.moveTo(draft.next)],
  ['ctrl-left alt-left alt-b', (draft) => draft.moveTo(draft.wordStart())],
  ['ctrl-right alt-right alt-f', (draft) => draft.moveTo(draft.wordEnd())],
  ['home ctrl-a', (draft) => draft.moveTo(draft.lineStart)],
  ['end ctrl-e', (draft) => draft.moveTo(draft.lineEnd)],
  ['ctrl-home pageup', (draft) => draft.moveTo(0)],
  ['ctrl-end pagedown', (draft) => draft.moveTo(draft.text.length)],
  ['backspace', (draft) => draft.replaceTo(draft.previous)],
  ['delete ctrl-d', (draft) => draft.replaceTo(draft.next)],
  ['ctrl-w', (draft) => draft.killTo(draft.wordStart(/\S/))],
  ['alt-backspace', (draft) => draft.killTo(draft.wordStart())],
  ['alt-d ctrl-delete', (draft) => draft.killTo(draft.wordEnd())],
  ['ctrl-u', (draft) => draft.killTo(draft.lineStart)],
  ['ctrl-k', (draft) => draft.killTo(Math.max(draft.lineEnd, draft.next))],
  ['ctrl-y', (draft) => draft.yank()],
  ['ctrl-_', (draft) => draft.undo()],
  ['alt-return', (draft) => draft.insert('\n')],
];

/** Edits a statement of several lines as a whole. Node's readline has one line at a time, and no colour. */
export class Editor {
  readonly #draft = new Draft();
  readonly #screen = new Screen();
  /** The draft and then the history, the newest first, with any changes made to them at this prompt. */
  #entries: string[] = [];
  #entry = 0;
  /** Lines under the draft, until the next key. */
  #notes: readonly string[] = [];

  constructor(
    private readonly keyboard: Keyboard,
    private readonly language: Language,
  ) {}

  /** Takes keys until an entry is finished. It starts with `text`, which is entered at once if `entered`. */
  async read(history: readonly string[], text = '', entered = false): Promise<Typed> {
    const [draft, screen] = [this.#draft, this.#screen];
    [this.#entries, this.#entry, this.#notes] = [[text, ...history], 0, []];
    draft.reset(text);
    const resize = (): void => {
      screen.resized(draft);
      screen.draw(draft);
    };
    screen.output.on('resize', resize);
    screen.open();
    let kind: Typed['kind'] | undefined = entered ? this.#enter() : undefined;
    while (kind === undefined) {
      if (!this.keyboard.hasMore) screen.draw(draft, this.#notes);
      const key = await this.keyboard.next();
      this.#notes = [];
      kind = await this.#press(key?.name === 'ctrl-r' ? await this.#search() : key);
    }
    screen.output.off('resize', resize);
    screen.close(draft, kind === 'cancel' ? '^C' : '');
    return { kind, text: draft.text };
  }

  async #press(key: Key | undefined): Promise<Typed['kind'] | undefined> {
    const draft = this.#draft;
    if (!key || (key.name === 'ctrl-d' && draft.text === '')) return 'end';
    switch (key.name) {
      case 'ctrl-c':
        return 'cancel';
      case 'return':
        return this.#enter();
      case 'ctrl-x':
        return (await this.keyboard.next())?.name === 'ctrl-e' ? 'edit' : undefined;
      case 'paste': {
        const endsLine = key.text.endsWith('\n') && draft.after === '';
        draft.insert(endsLine ? key.text.slice(0, -1) : key.text);
        return endsLine ? this.#enter() : undefined;
      }
      case 'text':
        draft.insert(key.text);
        break;
      case 'tab':
        await this.#tab();
        break;
      case 'up':
      case 'ctrl-p':
        if (!draft.moveByLine(-1)) this.#recall(this.#entry + 1);
        break;
      case 'down':
      case 'ctrl-n':
        if (!draft.moveByLine(1)) this.#recall(this.#entry - 1);
        break;
      case 'ctrl-l':
        this.#screen.clear();
        break;
      case 'ctrl-z':
        this.#screen.close(draft);
        suspend();
        this.#screen.open();
        break;
      default:
        EDITS.find(([keys]) => keys.split(' ').includes(key.name))?.[1](draft);
    }
    return undefined;
  }

  #enter(): 'entry' | undefined {
    const { text } = this.#draft;
    if (this.language.isComplete(text)) return 'entry';
    const advice = this.language.adviceOn(text);
    if (advice)
      this.#notes = wrapped(advice, this.#screen.width - 1)
        .split('\n')
        .map(this.#screen.paint.dim);
    this.#draft.insert('\n');
    return undefined;
  }

  #recall(entry: number): void {
    if (entry < 0 || entry >= this.#entries.length) return;
    this.#entries[this.#entry] = this.#draft.text;
    this.#entry = entry;
    this.#draft.reset(this.#entries[entry]);
  }

  /** Goes as far as all the choices agree, and lists them if there are several. */
  async #tab(): Promise<void> {
    const draft = this.#draft;
    // A tab with more behind it was pasted by a terminal that does not mark pastes.
    if (this.keyboard.hasMore || /\n[ \t]*$/.test(draft.before)) return draft.insert('\t');
    const [choices, word] = await this.language.complete(draft.before, draft.after);
    if (choices.length === 0) return;
    const letters = [...choices[0]];
    const differs = letters.findIndex(
      (_, i) => !choices.every((choice) => choice.startsWith(letters.slice(0, i + 1).join(''))),
    );
    const shared = differs < 0 ? choices[0] : letters.slice(0, differs).join('');
    if (shared.length >= word.length) draft.replaceTo(draft.cursor - word.length, shared);
    if (choices.length > 1) this.#notes = await this.#listing(choices);
  }

  async #listing(choices: readonly string[]): Promise<string[]> {
    const { width, height, paint } = this.#screen;
    const ruler = await Ruler.for(choices);
    const cells = Math.min(ruler.widest(choices), width - 1);
    const across = Math.max(1, Math.floor((width + 1) / (cells + 2)));
    const length = Math.min(Math.ceil(choices.length / across), MOST_ROWS_OF_CHOICES, Math.max(1, height - 3));
    const rows = Array.from({ length }, (_, row) => choices.slice(row * across, (row + 1) * across));
    const lines = rows.map((row) =>
      row
        .map((choice) => ruler.fit(choice, cells))
        .join('  ')
        .trimEnd(),
    );
    const more = choices.length - length * across;
    return (more > 0 ? [...lines, `and ${more} more`] : lines).map(paint.dim);
  }

  /** Ctrl-R. Shows the newest entry that holds what is typed, and gives the key that ended the search. */
  async #search(): Promise<Key | undefined> {
    const [draft, screen, origin] = [this.#draft, this.#screen, this.#entry];
    let wanted = '';
    let found = true;
    const find = (from: number, other?: string): void => {
      const holds = (text: string): boolean => text.toLowerCase().includes(wanted.toLowerCase());
      const entry = this.#entries.findIndex((text, i) => i >= from && text !== other && holds(text));
      found = entry >= 0;
      this.#recall(entry);
    };
    for (;;) {
      const line = `${found ? 'search' : 'not found'}: ${escapeControls(wanted)}_  (Ctrl-R for older, Ctrl-G to leave)`;
      screen.draw(draft, [screen.paint.dim((await Ruler.for([line])).fit(line, screen.width - 1).trimEnd())]);
      const key = await this.keyboard.next();
      if (key?.name === 'ctrl-r') {
        find(this.#entry + 1, draft.text);
      } else if (key?.name === 'text' || key?.name === 'paste') {
        wanted += key.text;
        find(Math.max(1, this.#entry));
      } else if (key?.name === 'backspace') {
        wanted = [...wanted].slice(0, -1).join('');
        find(1);
      } else {
        if (key?.name === 'ctrl-g') this.#recall(origin);
        return key?.name === 'tab' ? { name: 'escape', text: '' } : key;
      }
    }
  }
}
