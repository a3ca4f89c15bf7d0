import { emitKeypressEvents, type Key as Keypress } from 'node:readline';

/** A key by its name, such as `left`, `ctrl-a` or `alt-return`. What is to be inserted is `text` or a `paste`. */
export interface Key {
  readonly name: string;
  readonly text: string;
}

const CTRL_C: Keypress = { name: 'c', ctrl: true };

/** The keys from the terminal, in order. What is typed while a query runs waits unseen, and Ctrl-C gets past it. */
export class Keyboard {
  #waiting: Key[] = [];
  #taken = 0;
  /** The text so far, between the marks that a terminal puts around a paste. */
  #paste: string | undefined;
  #previous: string | undefined;
  #ended = false;
  #wake: (() => void) | undefined;
  #interrupt: AbortController | undefined;

  constructor() {
    emitKeypressEvents(process.stdin.setRawMode(true));
    process.stdin.on('keypress', (_, key: Keypress) => this.#receive(key));
    process.on('SIGINT', () => this.#receive(CTRL_C));
    for (const event of ['end', 'error']) {
      process.stdin.on(event, () => {
        this.#ended = true;
        this.#wake?.();
      });
    }
  }

  get hasMore(): boolean {
    return this.#taken < this.#waiting.length;
  }

  /** Nothing once the terminal has closed. */
  async next(): Promise<Key | undefined> {
    while (!this.hasMore) {
      if (this.#ended) return undefined;
      [this.#waiting, this.#taken] = [[], 0];
      await new Promise<void>((resolve) => {
        this.#wake = resolve;
      });
    }
    return this.#waiting[this.#taken++];
  }

  /** Runs `work` with a signal that Ctrl-C aborts. */
  async interruptible<T>(work: (signal: AbortSignal) => Promise<T>): Promise<T> {
    this.#interrupt = new AbortController();
    try {
      return await work(this.#interrupt.signal);
    } finally {
      this.#interrupt = undefined;
    }
  }

  #receive(key: Keypress): void {
    const { sequence = '' } = key;
    const name = nameOf(key);
    const endsLineAgain = sequence === '\n' && this.#previous === '\r';
    this.#previous = sequence;
    if (endsLineAgain) return;
    if (name === 'ctrl-c') this.#paste = undefined;
    if (name === 'ctrl-c' && this.#interrupt) {
      this.#interrupt.abort();
      // As in a shell, an interrupt drops what was typed ahead.
      [this.#waiting, this.#taken] = [[], 0];
    } else if (name === 'paste-start') {
      this.#paste = '';
    } else if (name === 'paste-end') {
      this.#waiting.push({ name: 'paste', text: this.#paste ?? '' });
      this.#paste = undefined;
    } else if (this.#paste !== undefined) {
      this.#paste += sequence === '\r' ? '\n' : sequence;
    } else {
      this.#waiting.push({ name, text: sequence });
    }
    this.#wake?.();
  }
}

function nameOf({ name, ctrl, meta, sequence = '' }: Keypress): string {
  if (/^\P{Cc}+$/u.test(sequence)) return 'text';
  if (sequence === '\x1f') return 'ctrl-_';
  if (name === 'escape') return name;
  return `${ctrl ? 'ctrl-' : ''}${meta ? 'alt-' : ''}${name === 'enter' ? 'return' : name}`;
}

/** Ctrl-Z. The signal stops the process before `kill` returns, and the shell wants the terminal as it left it. */
export function suspend(): void {
  if (process.platform === 'win32') return;
  process.stdin.setRawMode(false);
  process.kill(process.pid, 'SIGTSTP');
  process.stdin.setRawMode(true);
}
