import { BykeyError, messageOf, quoted } from '../../data/errors';
import type { Decoder, Disk } from '../disk';
import { type Bytes, chunksOf, converted, Damaged, skipped } from './bytes';

/** What stands between a file's bytes and its content. */
export interface Packing {
  readonly gzip?: boolean;
  /** The length of a byte-order mark. */
  readonly mark?: number;
  /** Absent for UTF-8. */
  readonly encoding?: string;
}

export function unpack(raw: Bytes, { gzip, mark, encoding }: Packing, disk: Disk | undefined): Bytes {
  const plain = gzip ? converted(raw, (source) => gunzip(source, disk)) : raw;
  const text = mark ? skipped(plain, mark) : plain;
  return encoding ? converted(text, (source) => recode(source, encoding, disk)) : text;
}

async function* gunzip(source: Bytes, disk: Disk | undefined): AsyncGenerator<Uint8Array> {
  try {
    yield* disk ? disk.gunzip(chunksOf(source)) : webGunzip(chunksOf(source));
  } catch (cause) {
    if (cause instanceof BykeyError) throw cause;
    const message = `the gzip data is cut off or damaged (${messageOf(cause)}). Copy or download the file again.`;
    throw new Damaged('input', message, { cause });
  }
}

async function* webGunzip(chunks: AsyncIterator<BufferSource>): AsyncGenerator<Uint8Array> {
  const packed = new ReadableStream<BufferSource>({
    async pull(controller) {
      const next = await chunks.next();
      if (next.done) controller.close();
      else controller.enqueue(next.value);
    },
  });
  const reader = packed.pipeThrough(new DecompressionStream('gzip')).getReader();
  try {
    for (let next = await reader.read(); !next.done; next = await reader.read()) yield next.value;
  } finally {
    reader.cancel().catch(() => {});
  }
}

async function* recode(source: Bytes, encoding: string, disk: Disk | undefined): AsyncGenerator<Uint8Array> {
  // The platform's UTF-16 decoder keeps a surrogate pair whole across chunks.
  const decoder = (!/^utf-?16/i.test(encoding) && (await disk?.decoder(encoding))) || webDecoder(encoding);
  const encoder = new TextEncoder();
  const invalid = `the text is not valid ${encoding}. Name its true encoding with the encoding option (--encoding).`;
  for await (const chunk of chunksOf(source)) {
    const text = decoder.write(chunk);
    // Only Unicode itself can spell U+FFFD; from a code page it marks a byte with no meaning.
    const damage = /^utf/i.test(encoding) ? -1 : text.indexOf('\ufffd');
    yield encoder.encode(damage < 0 ? text : text.slice(0, damage));
    if (damage >= 0) throw new Damaged('input', invalid);
  }
  const rest = decoder.end() ?? '';
  if (rest.includes('\ufffd')) throw new Damaged('input', invalid);
  yield encoder.encode(rest);
}

function webDecoder(encoding: string): Decoder {
  try {
    const decoder = new TextDecoder(encoding.replace(/^utf16/i, 'utf-16'));
    return { write: (bytes) => decoder.decode(bytes, { stream: true }), end: () => decoder.decode() };
  } catch {
    const hint = 'Try utf-8, utf-16, windows-1252, windows-1251, gbk, shift_jis or euc-kr.';
    throw new BykeyError('input', `The encoding option names ${quoted(encoding)}, which is not known. ${hint}`);
  }
}
