import { joinBytes } from '../../data/arrays';
import { BykeyError, escapeControls, messageOf, quoted } from '../../data/errors';
import type { ByteRange, Bytes } from '../files/bytes';
import type { FileOptions } from '../files/file';
import type { OpenContext } from '../table';
import { rangedBytes } from './ranges';

/** A file on the web: its bytes at any position if the server gives ranges, and otherwise its one download. */
export type Download = { readonly name: string } & (
  | { readonly size: number; open(): Bytes }
  | { readonly stream: AsyncIterable<Uint8Array> }
);

const HEAD_BYTES = 1 << 14;
/** What is read from start to end gains nothing by ranges. */
const READ_WHOLE = /\.([ct]sv|txt|jsonl?|ndjson|gz|zst|zip|xlsx|arrows)$/i;

export async function download(
  source: URL | Response,
  options: FileOptions,
  { defer }: OpenContext,
): Promise<Download> {
  if (!(source instanceof URL)) {
    const name = source.url ? nameOf(new URL(source.url)) : 'response';
    if (source.bodyUsed)
      throw new BykeyError(
        'input',
        `The body of ${quoted(name)} has been read already. Fetch it again, or use load().`,
      );
    const reader = accepted(name, source).body?.getReader();
    defer(() => void reader?.cancel().catch(() => {}));
    return { name, stream: bodyOf(name, source, reader) };
  }
  const name = nameOf(source);
  const ended = new AbortController();
  defer(() => ended.abort());
  const request = async (range?: ByteRange): Promise<Response> => {
    try {
      const { url, headers } = requestFor(source, options);
      if (range) headers.set('range', `bytes=${range.start}-${range.end - 1}`);
      return await fetch(url, { headers, signal: ended.signal });
    } catch (cause) {
      throw new BykeyError(
        'input',
        `Cannot fetch ${quoted(name)}: ${reasonOf(cause)}. Check the address and the connection.`,
        { cause },
      );
    }
  };
  const wantsRanges = options.format
    ? options.format === 'parquet' || options.format === 'arrow'
    : !READ_WHOLE.test(name);
  let first = await request(wantsRanges ? { start: 0, end: HEAD_BYTES } : undefined);
  const size = first.status === 206 && !first.headers.has('content-encoding') ? rangeOf(first)?.size : undefined;
  if (size === undefined) {
    // The file is empty, or a browser may not see which range it was given.
    if (first.status === 206 || first.status === 416) first = await request();
    return { name, stream: bodyOf(name, accepted(name, first)) };
  }
  const bytesOf = async (response: Response, { start, end }: ByteRange): Promise<Uint8Array> => {
    const range = rangeOf(response);
    if (!response.ok && response.status !== 416) accepted(name, response);
    if (
      response.status !== 206 ||
      range?.size !== size ||
      range.start !== start ||
      versionOf(response) !== versionOf(first)
    ) {
      throw new BykeyError('input', `The file ${quoted(name)} changed while it was read. Run the query again.`);
    }
    const pieces: Uint8Array[] = [];
    for await (const piece of bodyOf(name, response)) pieces.push(piece);
    const bytes = joinBytes(pieces);
    if (bytes.length === 0 || bytes.length !== range.end - start || range.end > end)
      throw brokenOff(name, 'a range has the wrong length');
    return bytes;
  };
  const head = await bytesOf(first, { start: 0, end: HEAD_BYTES });
  return { name, size, open: () => rangedBytes(size, head, async (range) => bytesOf(await request(range), range)) };
}

/** A password or a signed query must not end up in messages and plans. */
function nameOf({ origin, pathname, protocol }: URL): string {
  return /^https?:$/.test(protocol) ? origin + pathname : 'response';
}

/** `fetch` refuses an address that holds a password. */
function requestFor(source: URL, options: FileOptions): { url: URL; headers: Headers } {
  const [url, headers] = [new URL(source), new Headers(options.headers as Record<string, string>)];
  if ((url.username || url.password) && !headers.has('authorization')) {
    const pair = new TextEncoder().encode(decodeURIComponent(`${url.username}:${url.password}`));
    headers.set('authorization', `Basic ${btoa(String.fromCharCode(...pair))}`);
  }
  [url.username, url.password] = ['', ''];
  return { url, headers };
}

function accepted(name: string, response: Response): Response {
  const { ok, status, statusText } = response;
  if (ok && status !== 206) return response;
  const hint =
    status === 401 || status === 403 ? 'Give credentials in the headers option (--http-header)' : 'Check the address';
  const answer = escapeControls(`${status} ${statusText}`.trim());
  throw new BykeyError('input', `Cannot fetch ${quoted(name)}: the server answered ${answer}. ${hint}.`);
}

function rangeOf({ headers }: Response): (ByteRange & { size: number }) | undefined {
  const match = /^bytes (\d+)-(\d+)\/(\d+)$/.exec(headers.get('content-range') ?? '');
  return match ? { start: Number(match[1]), end: Number(match[2]) + 1, size: Number(match[3]) } : undefined;
}

function versionOf({ headers }: Response): string | null {
  return headers.get('etag') ?? headers.get('last-modified');
}

async function* bodyOf(
  name: string,
  { headers, body }: Response,
  reader = body?.getReader(),
): AsyncGenerator<Uint8Array> {
  let length = 0;
  try {
    for (let next = await reader?.read(); next && !next.done; next = await reader?.read()) {
      length += next.value.length;
      yield next.value;
    }
  } catch (cause) {
    throw brokenOff(name, reasonOf(cause), { cause });
  }
  if (length < Number(headers.get('content-length')) && !headers.has('content-encoding'))
    throw brokenOff(name, 'it ended too soon');
}

function brokenOff(name: string, reason: string, options?: ErrorOptions): BykeyError {
  return new BykeyError('input', `The download of ${quoted(name)} broke off: ${reason}. Run the query again.`, options);
}

/** `fetch` says only that it failed, and keeps the reason in `cause`. */
function reasonOf(error: unknown): string {
  return escapeControls((error instanceof Error && error.cause ? messageOf(error.cause) : '') || messageOf(error));
}
