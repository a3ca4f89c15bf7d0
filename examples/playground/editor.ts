import {
  acceptCompletion,
  autocompletion,
  type CompletionContext,
  type CompletionResult,
} from '@codemirror/autocomplete';
import { defaultKeymap, history, historyKeymap } from '@codemirror/commands';
import { type Diagnostic, linter, setDiagnostics } from '@codemirror/lint';
import { Decoration, EditorView, keymap } from '@codemirror/view';
import { completeSql, type Names } from '../../src/parser/complete';
import { highlight } from '../../src/parser/highlight';
import type { Failure } from './engine';

const CHECK_DELAY_MS = 600;

interface Services {
  names(): Names;
  /** What is wrong with the SQL, short of running it. */
  check(sql: string): Promise<Failure | undefined>;
  run(): void;
}

/** Colours come from the engine's own lexer, and completions from its grammar, as in the REPL. */
const colours = EditorView.decorations.compute(['doc'], ({ doc }) =>
  Decoration.set(
    highlight(doc.toString()).map(({ start, end, colour }) =>
      Decoration.mark({ class: `sql-${colour}` }).range(start, end),
    ),
  ),
);

export class SqlEditor {
  readonly #view: EditorView;

  constructor(parent: HTMLElement, { names, check, run }: Services) {
    const runs = (): boolean => {
      run();
      return true;
    };
    this.#view = new EditorView({
      parent,
      extensions: [
        colours,
        history(),
        EditorView.lineWrapping,
        EditorView.contentAttributes.of({ 'aria-label': 'SQL' }),
        autocompletion({ icons: false, override: [(context) => completionsAt(context, names())] }),
        linter(async () => diagnosticsOf(this.sql, await check(this.sql)), { delay: CHECK_DELAY_MS }),
        // With no completion to accept, Tab moves the focus, so the keyboard is never trapped here.
        keymap.of([
          { key: 'Mod-Enter', run: runs },
          { key: 'Ctrl-Enter', run: runs },
          { key: 'Tab', run: acceptCompletion },
          ...defaultKeymap,
          ...historyKeymap,
        ]),
      ],
    });
  }

  get sql(): string {
    return this.#view.state.doc.toString();
  }

  set sql(insert: string) {
    this.#view.dispatch({ changes: { from: 0, to: this.#view.state.doc.length, insert } });
    this.#view.dispatch({ selection: { anchor: this.#view.state.doc.length } });
  }

  insert(text: string): void {
    this.#view.dispatch(this.#view.state.replaceSelection(text));
    this.#view.focus();
  }

  /** Underlines the place of a failure of `sql`, unless the text has changed since. */
  mark(sql: string, failure?: Failure): void {
    if (sql === this.sql) this.#view.dispatch(setDiagnostics(this.#view.state, diagnosticsOf(sql, failure)));
  }
}

function diagnosticsOf(sql: string, failure: Failure | undefined): Diagnostic[] {
  if (!failure?.at) return [];
  const [from, to] = [failure.at.start, failure.at.end].map((place) => Math.max(0, Math.min(place, sql.length)));
  return [{ from, to, severity: 'error', message: failure.message }];
}

async function completionsAt(
  { state, pos, explicit }: CompletionContext,
  names: Names,
): Promise<CompletionResult | null> {
  const [choices, word] = await completeSql(names, state.sliceDoc(0, pos), state.sliceDoc(pos));
  // After a whole word, Enter must start a line and not take a longer word.
  if (!explicit && (word === '' || choices.includes(word))) return null;
  return { from: pos - word.length, options: [...new Set(choices)].map((label) => ({ label })), filter: false };
}
