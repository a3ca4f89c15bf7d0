import { BykeyError } from '../../data/errors';

/** Up to this size anything is unpacked. Past it, only what is compressed no more than data plausibly is. */
const ALWAYS_UNPACKED = 256 * 2 ** 20;
const MOST_RATIO = 200;

/** Guards what cannot be streamed, but has to be held whole once it is unpacked. */
export function checkUnpackedSize(label: string, packed: number, unpacked: number, most = 2 ** 31): void {
  if (unpacked <= ALWAYS_UNPACKED || (unpacked <= packed * MOST_RATIO && unpacked <= most)) return;
  const fault = `${label} has a part that unpacks to ${Math.round(unpacked / 2 ** 20)} MB or more, which is too much to hold`;
  throw new BykeyError('limit', `${fault}. If the file is sound, unpack it first, or export it in smaller parts.`);
}
