import { quoted } from '../../data/errors';
import type { Task } from '../../data/flow';
import type { Input } from '../files/input';
import { stringBetween } from './parse';
import { Byte, Fault, type Scanner } from './scanner';
import { isSpace, JsonText } from './text';

/** How the rows of a file are laid out. */
export interface Layout {
  /** A sequence is objects one after another, each over any number of lines, as `jq` prints them. */
  readonly form: 'lines' | 'sequence' | 'array';
  /** The byte at which the first row starts. */
  readonly from: number;
  /** The key under which an outer object holds the array. */
  readonly wrapper?: string;
}

/** A first object that runs on past this is taken to be the only one. */
const PROBE_BYTES = 4 << 20;

const AS_ROWS = 'To read each outer object as one row, set format to "jsonl" (--input-format jsonl).';

/** Tells the layout from the start of a file. With `unwrap` off, an object is a row whatever it holds. */
export function* findLayout(input: Input, unwrap: boolean): Task<Layout> {
  const text = new JsonText(input, 0, true);
  const opener = yield* text.seek((byte) => !isSpace(byte));
  const from = text.position;
  if (opener === Byte.openArray) return { form: 'array', from: yield* firstItem(text) };
  if (opener !== Byte.openObject) return { form: 'lines', from };

  const first = yield* text.attempt((scanner, at) => {
    const end = scanner.value(at, -1);
    return { alone: text.isEnd(scanner.space(end)), tall: scanner.bytes.subarray(at, end).includes(Byte.lineFeed) };
  }, PROBE_BYTES);
  const unknown = first instanceof Fault;
  // Failing a whole object to go by, one that ends its first line at the brace is printed over many.
  const tall = unknown
    ? /^{\s*\n/.test(String.fromCharCode(...text.window.bytes.subarray(text.at, text.at + 4)))
    : first.tall;
  const wrapped = unwrap && (unknown || first.alone) ? yield* findWrapped(text) : undefined;
  return wrapped ?? { form: tall ? 'sequence' : 'lines', from };
}

function* firstItem(text: JsonText): Task<number> {
  text.at++;
  yield* text.seek((byte) => !isSpace(byte));
  return text.position;
}

/** The first array of objects in the object at hand, or failing that its only array, if that is empty. */
function* findWrapped(text: JsonText): Task<Layout | undefined> {
  const others: (Layout | undefined)[] = [];
  for (let opening = true; ; opening = false) {
    const member = yield* text.attempt((scanner, at) =>
      scanMember(text, opening ? scanner.space(at + 1) : scanner.comma(at, Byte.closeObject)),
    );
    if (member instanceof Fault) return undefined;
    if (!member) return others.length === 1 ? others[0] : undefined;
    if (member.item !== undefined) {
      const layout: Layout = { form: 'array', from: text.window.offset + member.item, wrapper: member.key };
      if (member.holdsRows) return layout;
      others.push(text.window.bytes[member.item] === Byte.closeArray ? layout : undefined);
    }
    text.at = member.end;
  }
}

interface Member {
  readonly key: string;
  /** If its value is an array, where the first item or the closing bracket is. */
  readonly item: number | undefined;
  readonly holdsRows: boolean;
  /** Where its value ends. Rows are not scanned, as they may be more than a window holds. */
  readonly end: number;
}

/** The member of an outer object that starts at `at`, or nothing at the closing brace. */
function scanMember(text: JsonText, at: number): Member | undefined {
  const scanner: Scanner = text.scanner;
  if (scanner.bytes[at] === Byte.closeObject) return undefined;
  const keyEnd = scanner.key(at);
  const value = scanner.colon(keyEnd);
  const item = scanner.bytes[value] === Byte.openArray ? scanner.space(value + 1) : undefined;
  const holdsRows = item !== undefined && scanner.bytes[item] === Byte.openObject;
  const end = holdsRows ? value : scanner.value(value, 0);
  // A number may go on in the next window.
  text.isEnd(end);
  return { key: stringBetween(scanner.bytes, at, keyEnd), item, holdsRows, end };
}

/** Checks all that comes after the rows, from the bracket that closes them. */
export function* checkEnding(text: JsonText, input: Input, { wrapper }: Layout): Task<void> {
  text.at++;
  while (wrapper !== undefined) {
    const member = yield* text.expect((scanner, at) => scanMember(text, scanner.comma(at, Byte.closeObject)));
    if (!member) {
      text.at = text.scanner.space(text.at) + 1;
      break;
    }
    text.at = member.end;
    if (member.holdsRows) {
      const both = `both ${quoted(wrapper)} and ${quoted(member.key)} hold rows`;
      yield* input.fail(text.position, `${both}. Save the one that you want in a file of its own. ${AS_ROWS}`);
    }
  }
  if ((yield* text.seek((byte) => !isSpace(byte))) === undefined) return;
  const hint = wrapper === undefined ? 'Remove it, or write one object to a line.' : AS_ROWS;
  yield* input.fail(text.position, `there is more text after the end of the JSON. ${hint}`);
}

export function describeLayout({ form, wrapper }: Layout): string {
  if (wrapper !== undefined) return `JSON array under the key ${quoted(wrapper)}`;
  return { lines: 'JSON Lines', sequence: 'JSON objects, one after another', array: 'JSON array' }[form];
}
