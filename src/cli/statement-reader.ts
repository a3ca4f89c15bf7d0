import { splitStatements } from '../parser/statements';

/** A SQL statement or a dot command. */
export interface Step {
  readonly kind: 'sql' | 'command';
  readonly text: string;
  /** Where it starts in its script, both from 1. */
  readonly line: number;
  readonly column: number;
}

/** The steps that a text completes, and in `rest` the statement that it leaves without a semicolon, if any. */
export function readSteps(text: string): { steps: Step[]; rest: Step[] } {
  const reader = new StatementReader();
  return { steps: text.split('\n').flatMap((line) => reader.push(line)), rest: reader.end() };
}

/** Gathers lines into steps. A dot command takes one line, and is seen only between statements. */
class StatementReader {
  #pending = '';
  #line = 1;
  #column = 1;

  /** Takes a line without its line break, and gives the steps that it completes. */
  push(line: string): Step[] {
    if (/^\s*\.[a-z?]/i.test(line) && this.#pending === '') {
      const step = this.#step('command', line.trim());
      [this.#line, this.#column] = [this.#line + 1, 1];
      return [step];
    }
    // A long statement is not split again for each line that cannot end it.
    const goesOn = this.#pending !== '' && !/;|\*\//.test(line);
    this.#pending += `${line}\n`;
    if (goesOn) return [];
    const { statements, rest } = splitStatements(this.#pending);
    let passed = 0;
    const steps = statements.map(({ sql, start }) => {
      this.#advance(start - passed);
      passed = start;
      return this.#step('sql', sql);
    });
    this.#advance(this.#pending.length - rest.length);
    return steps;
  }

  /** The last statement of a script needs no semicolon. */
  end(): Step[] {
    return this.#pending === '' ? [] : [this.#step('sql', this.#pending.trimEnd())];
  }

  #step(kind: Step['kind'], text: string): Step {
    return { kind, text, line: this.#line, column: this.#column };
  }

  #advance(length: number): void {
    const lines = this.#pending.slice(0, length).split('\n');
    this.#line += lines.length - 1;
    this.#column = (lines.length > 1 ? 1 : this.#column) + lines[lines.length - 1].length;
    this.#pending = this.#pending.slice(length);
  }
}
