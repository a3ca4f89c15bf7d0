import type { Value } from '../../data/types/type';
import { decodeText } from '../../data/utf8';
import { Byte, Fault, PADDING, Scanner, Token } from './scanner';

/** Where an integer may be past 2^53. */
const LONG_DIGITS = /\d{16}/;

/** Like `object[key] = value`, but `__proto__` is a key like any other. */
export function setMember(object: Record<string, unknown>, key: string, value: unknown): void {
  if (key !== '__proto__') object[key] = value;
  else Object.defineProperty(object, key, { value, enumerable: true, writable: true, configurable: true });
}

/** A whole document, which has not been scanned yet. */
export function parseJson(text: Uint8Array): Value {
  const bytes = new Uint8Array(text.length + PADDING);
  bytes.set(text);
  const scanner = new Scanner(bytes, true);
  try {
    const start = scanner.space(0);
    const end = scanner.value(start, 0);
    if (scanner.space(end) < text.length) throw new Fault(end, 'nothing more');
    return valueBetween(scanner, start, end);
  } catch (fault) {
    throw fault instanceof Fault ? new Error(`a JSON value is broken: expected ${fault.expected}`) : fault;
  }
}

/** A value that has been scanned, with integers past 2^53 as bigints. */
export function valueBetween(scanner: Scanner, start: number, end: number): Value {
  const text = decodeText(scanner.bytes, start, end);
  // The built-in parser is much faster, but it rounds long integers and knows no NaN.
  const ordinary = !LONG_DIGITS.test(text) && !text.includes('NaN') && !text.includes('Infinity');
  return ordinary ? JSON.parse(text) : new Builder(scanner, start).value();
}

/** A string that has been scanned, quotes included. */
export function stringBetween(bytes: Uint8Array, start: number, end: number): string {
  const text = decodeText(bytes, start + 1, end - 1);
  return text.includes('\\') ? JSON.parse(`"${text}"`) : text;
}

class Builder {
  private readonly scanner: Scanner;
  private at: number;

  constructor(scanner: Scanner, at: number) {
    this.scanner = scanner;
    this.at = at;
  }

  value(): Value {
    const { scanner, at: start } = this;
    if (scanner.bytes[start] === Byte.openArray) {
      const items: Value[] = [];
      this.members(Byte.closeArray, () => items.push(this.value()));
      return items;
    }
    if (scanner.bytes[start] === Byte.openObject) {
      const object = {};
      this.members(Byte.closeObject, () => {
        const key = String(this.value());
        this.at = scanner.colon(this.at);
        setMember(object, key, this.value());
      });
      return object;
    }
    this.at = scanner.value(start, 0);
    const text = decodeText(scanner.bytes, start, this.at);
    if (scanner.token === Token.integer && !Number.isSafeInteger(Number(text))) return BigInt(text);
    return scanner.token === Token.float ? Number(text) : JSON.parse(text);
  }

  private members(close: number, read: () => void): void {
    const { scanner } = this;
    for (this.at = scanner.space(this.at + 1); scanner.bytes[this.at] !== close; ) {
      read();
      this.at = scanner.comma(this.at, close);
    }
    this.at++;
  }
}
