import { messageOf } from '../../data/errors';
import { COMMANDS } from '../commands';
import { showAside, showError } from '../messages';
import { ClosedPipe } from '../output';
import type { Run } from '../script';
import { Quit, runStep } from '../script';
import type { Session } from '../session';
import type { Step } from '../statement-reader';
import { readSteps } from '../statement-reader';
import { complete } from './complete';
import { Editor } from './editor';
import { editElsewhere } from './external-editor';
import { History } from './history';
import { Keyboard } from './keyboard';
import { welcome } from './welcome';

/** A last line that asks for the lines above it to be edited. */
const EDIT_THIS = /\n\s*(\.edit|\\e)\s*$/i;
const UNFINISHED = 'The statement above lacks its ; or a closing quote. Ctrl-C drops it.';

/** What people type from habit. None can start a statement. */
const HABITS = new Map([
  ['exit', '.quit'],
  ['quit', '.quit'],
  ['\\q', '.quit'],
  ['help', '.help'],
  ['\\?', '.help'],
  ['show tables', '.tables'],
  ['\\dt', '.tables'],
  ['\\d', '.schema'],
  ['\\e', '.edit'],
]);

/** Reads and runs statements until Ctrl-D or `.quit`. */
export async function repl(session: Session, version: string): Promise<void> {
  session.interactive = true;
  const keyboard = new Keyboard();
  const example = await keyboard.interruptible((signal) => welcome(session, version, signal));
  const history = new History();
  const editor = new Editor(keyboard, {
    isComplete: completeness(),
    adviceOn,
    complete: async (before, after) => (before + after === '' ? [[example], ''] : complete(session, before, after)),
  });
  // What the next prompt starts with. It runs at once if it was changed in another editor.
  let next = { text: '', changed: false };
  const edit = (text = history.entries.find((entry) => !/^[.\\]/.test(entry)) ?? ''): void => {
    next = { text, changed: false };
    const edited = editElsewhere(text);
    next = { text: edited, changed: edited !== text };
  };
  for (;;) {
    const { kind, text } = await editor.read(history.entries, next.text, next.changed);
    next = { text: '', changed: false };
    if (kind === 'end') return;
    if (kind === 'edit' || (kind === 'entry' && asksToEdit(text))) {
      try {
        edit(text.replace(EDIT_THIS, ''));
      } catch (error) {
        showError(error);
      }
      continue;
    }
    // Several lines are worth keeping even when they are cancelled.
    if (kind === 'entry' || text.includes('\n')) history.add(text.trim());
    if (kind === 'cancel') continue;
    const { steps } = readSteps(meaningOf(text));
    await keyboard.interruptible((signal) => runSteps({ session, signal, reading: [], edit }, steps));
  }
}

function meaningOf(text: string): string {
  const habit = HABITS.get(text.trim().toLowerCase().replace(/;$/, ''));
  // No SQL starts with a backslash, so any other of psql's commands is looked up among ours.
  return habit ?? text.replace(/^\s*\\d\+? /, '.schema ').replace(/^\s*\\(?=[a-z])/i, '.');
}

/** Tells whether a text can be run. A long paste is not read again for each line that cannot end it. */
function completeness(): (text: string) => boolean {
  let unfinished: string | undefined;
  return (text) => {
    const end = text.lastIndexOf('\n');
    const goesOn = end > 0 && text.slice(0, end) === unfinished && !/;|\*\/|\.edit|\\e/i.test(text.slice(end));
    const isComplete = !goesOn && (asksToEdit(text) || readSteps(meaningOf(text)).rest.length === 0);
    unfinished = isComplete ? undefined : text;
    return isComplete;
  };
}

function asksToEdit(text: string): boolean {
  return EDIT_THIS.test(text) && readSteps(text).rest.length > 0;
}

/** A command that follows an unfinished statement is taken as part of it, which would leave a newcomer stuck. */
function adviceOn(text: string): string | undefined {
  const line = text
    .slice(text.lastIndexOf('\n') + 1)
    .trim()
    .toLowerCase();
  return HABITS.has(line) || Object.hasOwn(COMMANDS, line.split(' ')[0]) ? UNFINISHED : undefined;
}

async function runSteps(run: Run, steps: readonly Step[]): Promise<void> {
  const { session, signal } = run;
  try {
    for (const step of steps) {
      await runStep(run, step);
      session.output.commit();
    }
  } catch (error) {
    if (error instanceof Quit || error instanceof ClosedPipe) throw error;
    session.output.rollback();
    if (signal.aborted) showAside('Cancelled.');
    else showError(error);
    session.advise(messageOf(error));
  }
}
