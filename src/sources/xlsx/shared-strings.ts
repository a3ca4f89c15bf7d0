import { Dictionary } from '../../data/dictionary';
import { damagedData } from '../files/bytes';
import { parseXml, RichText } from './xml';

/** The strings that cells refer to by number. They are listed in order of first use, so a sample needs few of them. */
export class SharedStrings {
  /** As UTF-8, which takes a fraction of the memory of strings. */
  private readonly strings = Dictionary.plain();
  private readonly parsing: AsyncGenerator<void> | undefined;

  constructor(chunks: AsyncIterable<Uint8Array> | undefined) {
    const text = new RichText();
    const close = (name: string): void => {
      text.close(name);
      if (name === 'si') this.strings.codeOfString(text.take());
    };
    this.parsing =
      chunks && parseXml(chunks, { open: (name) => text.open(name), text: (part) => text.text(part), close });
  }

  async readUpTo(index: number): Promise<void> {
    while (this.strings.size - 1 <= index) {
      if (!this.parsing || (await this.parsing.next()).done)
        throw damagedData('workbook', 'a shared string is missing');
    }
  }

  isEmpty(index: number): boolean {
    return this.strings.words[this.strings.starts[index + 1]] === 0;
  }

  at(index: number): string {
    return this.strings.string(index + 1);
  }

  /** Reads to the end, where the checksum is. */
  async check(): Promise<void> {
    while (this.parsing && !(await this.parsing.next()).done);
  }

  async close(): Promise<void> {
    await this.parsing?.return(undefined);
  }
}
