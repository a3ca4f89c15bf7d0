import type { Task } from '../../data/flow';
import { wait } from '../../data/flow';
import type { Input } from '../files/input';
import { checkUnpackedSize } from '../files/unpacked-size';
import type { ArrowArray, ArrowType } from './layout';
import { unpackLz4Frame } from './lz4';
import { type BatchHeader, type Message, readBytes } from './messages';

type BufferName = 'validity' | 'values' | 'offsets' | 'sizes' | 'tags';

/** The buffers that an array has in the IPC format, in order. */
function buffersOf({ kind, dense }: ArrowType): BufferName[] {
  switch (kind) {
    case 'null':
    case 'runs':
      return [];
    case 'struct':
    case 'fixedList':
      return ['validity'];
    case 'list':
    case 'map':
      return ['validity', 'offsets'];
    case 'listView':
      return ['validity', 'offsets', 'sizes'];
    case 'utf8':
    case 'binary':
      return ['validity', 'offsets', 'values'];
    case 'union':
      return dense ? ['tags', 'offsets'] : ['tags'];
    default:
      return ['validity', 'values'];
  }
}

/** Goes through the arrays of one record batch, in order, and reads those that are wanted. */
export class BatchBody {
  private node = 0;
  private region = 0;
  private view = 0;

  constructor(
    private readonly input: Input,
    private readonly message: Message,
    private readonly header: BatchHeader,
    private readonly dictionaries: ReadonlyMap<number, readonly ArrowArray[]>,
  ) {}

  /** An array that is not `wanted` is passed over, and comes with no buffers. */
  *next(type: ArrowType, wanted: boolean): Task<ArrowArray> {
    const node = this.header.nodes[this.node++];
    if (!node) throw new Error('a record batch has too few columns');
    const buffers: Partial<Record<BufferName, Uint8Array>> = {};
    for (const name of buffersOf(type))
      buffers[name] = yield* this.buffer(wanted && (name !== 'validity' || node.nullCount > 0));
    const variadic: Uint8Array[] = [];
    const count =
      type.kind === 'utf8View' || type.kind === 'binaryView' ? (this.header.variadic?.[this.view++] ?? 0) : 0;
    while (variadic.length < count) variadic.push((yield* this.buffer(wanted)) ?? new Uint8Array(0));
    const children: ArrowArray[] = [];
    if (type.kind !== 'dictionary')
      for (const child of type.children) children.push(yield* this.next(child.type, wanted));
    const dictionary = type.kind === 'dictionary' ? this.dictionaries.get(type.dictionaryId) : undefined;
    return { ...buffers, length: node.length, firstBit: 0, variadic, children, dictionary };
  }

  private *buffer(wanted: boolean): Task<Uint8Array | undefined> {
    const { input, message, header } = this;
    const region = header.regions[this.region++];
    if (!region || message.body + region.offset + region.length > message.end)
      throw new Error('a buffer is out of place');
    if (!wanted) return undefined;
    checkUnpackedSize(input.label, region.length, region.length);
    const bytes = yield* readBytes(input, message.body + region.offset, region.length);
    if (!header.compression || bytes.length === 0) return bytes;
    const size = Number(new DataView(bytes.buffer).getBigInt64(0, true));
    const packed = bytes.subarray(8);
    if (size === -1) return packed;
    checkUnpackedSize(input.label, packed.length, size);
    if (header.compression.codec === 0) return unpackLz4Frame(packed, size);
    return (yield* wait(import('fzstd'))).decompress(packed, new Uint8Array(size));
  }
}
