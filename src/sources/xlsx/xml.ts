import { SaxesParser } from 'saxes';
import { Damaged, damagedData } from '../files/bytes';

export type Attributes = Readonly<Record<string, string | undefined>>;

/** Names come without their prefix. */
export interface XmlHandler {
  open(name: string, attributes: Attributes): void;
  close?(name: string): void;
  text?(text: string): void;
}

/** A cell holds 32,767 characters, so no sound workbook goes on for this long without a tag. */
const MOST_UNTAGGED = 1 << 23;
const MOST_DEPTH = 200;
const PIECE_BYTES = 1 << 16;

/** Gives XML to `handler` a piece at a time, and yields after each. */
export async function* parseXml(chunks: AsyncIterable<Uint8Array>, handler: XmlHandler): AsyncGenerator<void> {
  const parser = new SaxesParser({ position: false });
  const local = (name: string): string => name.slice(name.indexOf(':') + 1);
  let [untagged, depth] = [0, 0];
  parser.on('opentag', ({ name, attributes }) => {
    untagged = 0;
    depth++;
    handler.open(local(name), attributes as Attributes);
  });
  parser.on('closetag', ({ name }) => {
    depth--;
    handler.close?.(local(name));
  });
  for (const event of ['text', 'cdata'] as const) parser.on(event, (text) => handler.text?.(text));
  let decoder: TextDecoder | undefined;
  try {
    for await (const chunk of chunks) {
      decoder ??= new TextDecoder(chunk[0] === 0xff ? 'utf-16le' : chunk[0] === 0xfe ? 'utf-16be' : 'utf-8', {
        fatal: true,
      });
      for (let at = 0; at < chunk.length; at += PIECE_BYTES) {
        const text = decoder.decode(chunk.subarray(at, at + PIECE_BYTES), { stream: true });
        untagged += text.length;
        parser.write(text);
        if (untagged > MOST_UNTAGGED || depth > MOST_DEPTH) throw beyondReason();
        yield;
      }
    }
    parser.close();
  } catch (cause) {
    throw damagedData('workbook', cause);
  }
}

export function beyondReason(): Damaged {
  return new Damaged('limit', 'the workbook holds more in one place than a spreadsheet can. Save the sheet as CSV.');
}

/** Gathers the text of a string, which may lie in several runs, and leaves out its pronunciation. */
export class RichText implements XmlHandler {
  private value = '';
  private inText = false;
  private inPhonetics = false;

  open(name: string): void {
    this.inPhonetics ||= name === 'rPh';
    this.inText = (name === 't' || name === 'v') && !this.inPhonetics;
  }

  close(name: string): void {
    this.inText = false;
    this.inPhonetics &&= name !== 'rPh';
  }

  text(text: string): void {
    if (this.inText) this.value += text;
    if (this.value.length > MOST_UNTAGGED) throw beyondReason();
  }

  /** All since the last call. A workbook spells what XML cannot hold as `_x000D_`. */
  take(): string {
    const { value } = this;
    this.value = '';
    return value.includes('_x')
      ? value.replace(/_x([\da-f]{4})_/gi, (_, code) => String.fromCharCode(Number.parseInt(code, 16)))
      : value;
  }
}
