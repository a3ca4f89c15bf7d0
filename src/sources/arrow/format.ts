import { borders } from '../../data/arrays';
import type { Flow } from '../../data/flow';
import { decodeText } from '../../data/utf8';
import type { Format, OpenedFile, Part, PartScan } from '../files/format';
import type { Input } from '../files/input';
import type { ScanRequest } from '../table';
import { SchemaChanged } from '../table';
import { BatchBody } from './body';
import type { ArrowArray, ArrowField, ArrowType } from './layout';
import { type Footer, MAGIC, type Message, readBytes, readFooter, readMessage } from './messages';
import { confirmed, describeField } from './reader';
import { ArrowScan, damagedArrow } from './scan';

interface ArrowPlan {
  readonly fields: readonly ArrowField[];
  /** The places of the messages to read. Without them, it is a stream to be read from the part's start to its end. */
  readonly messages?: readonly number[];
}

interface ArrowFindings {
  readonly big: readonly string[];
  lacksEnd?: boolean;
}

/** Arrow's IPC formats: the file, which is also called Feather, and the stream. */
export const arrow: Format<ArrowPlan, ArrowFindings> = {
  givesText: false,
  *open(input) {
    try {
      const start = yield* readBytes(input, 0, MAGIC.length);
      if (decodeText(start, 0, start.length) === MAGIC)
        return new ArrowFile(input, yield* readFooter(input, input.size ?? 0));
      const first = yield* readMessage(input, 0);
      if (typeof first !== 'object' || !first.fields) throw new Error('it does not begin with a schema');
      return new ArrowFile(input, { fields: first.fields });
    } catch (error) {
      throw damagedArrow(input.label, error);
    }
  },
  *read(scan) {
    try {
      yield* readPart(scan);
    } catch (error) {
      throw error instanceof SchemaChanged ? error : damagedArrow(scan.input.label, error);
    }
  },
};

class ArrowFile implements OpenedFile<ArrowPlan, ArrowFindings> {
  schema: OpenedFile['schema'];
  private readonly label: string;
  private readonly size: number;

  constructor(
    { label, size = Infinity }: Input,
    private readonly footer: Pick<Footer, 'fields'> & Partial<Footer>,
  ) {
    const { fields, batches } = footer;
    [this.label, this.size] = [label, size];
    this.schema = {
      columns: fields.map(describeField),
      open: false,
      rows: Math.ceil(size / (8 * fields.length + 1)),
      details: [batches ? 'Arrow file' : 'Arrow stream'],
    };
  }

  parts(_: ScanRequest, count: number): Part<ArrowPlan>[] {
    const { fields, dictionaries = [], batches } = this.footer;
    if (!batches) return [{ plan: { fields }, from: 0, to: this.size }];
    return borders(batches.length, Math.min(count, batches.length)).map(([first, next]) => ({
      plan: { fields, messages: [...dictionaries, ...batches.slice(first, next)] },
      from: batches[first],
      to: batches[next] ?? this.size,
    }));
  }

  learn({ columns }: ScanRequest, findings: readonly ArrowFindings[]): void {
    const big = findings.flatMap((found) => found.big);
    this.schema = { ...this.schema, columns: confirmed(this.schema.columns, columns, big) };
  }

  warnings(_: ScanRequest, findings: readonly ArrowFindings[]): string[] {
    if (!findings.some(({ lacksEnd }) => lacksEnd)) return [];
    return [
      `${this.label} is an Arrow stream with no end marker, so it may be cut off. Check that its writer finished.`,
    ];
  }
}

function* readPart({
  input,
  plan,
  columns,
  report,
  inferenceScan,
  dictionaryBytes,
  bufferPool,
}: PartScan<ArrowPlan, ArrowFindings>): Flow {
  const places = columns.map(({ name }) => plan.fields.findIndex((field) => field.name === name));
  const fields = places.map((place) => plan.fields[place]);
  const types = columns.map(({ type }) => type);
  const scan = new ArrowScan(input.label, fields, types, inferenceScan, dictionaryBytes);
  const findings: ArrowFindings = { big: scan.big };
  report.findings = findings;
  const valueTypes = new Map(fields.flatMap(({ type }) => dictionariesIn(type)));
  const dictionaries = new Map<number, readonly ArrowArray[]>();

  function* readBody(message: Message): Flow {
    const { batch, dictionary } = message;
    if (!batch) return;
    const body = new BatchBody(input, message, batch, dictionaries);
    const arrays: ArrowArray[] = [];
    if (dictionary) {
      const type = valueTypes.get(dictionary.id);
      const before = (dictionary.isDelta && dictionaries.get(dictionary.id)) || [];
      if (type) dictionaries.set(dictionary.id, [...before, yield* body.next(type, true)]);
      return;
    }
    for (const [place, { type }] of plan.fields.entries()) arrays.push(yield* body.next(type, places.includes(place)));
    if (arrays.some(({ length }) => length !== batch.length))
      throw new Error('its columns disagree on the number of rows');
    yield* scan.readChunks(
      places.map((place) => [arrays[place]]),
      0,
      batch.length ?? 0,
      bufferPool,
    );
  }

  if (plan.messages) {
    for (const place of plan.messages) {
      const message = yield* readMessage(input, place);
      if (typeof message !== 'object') throw new Error('its footer lists a batch that is not there');
      yield* readBody(message);
    }
    return;
  }
  let message = yield* readMessage(input, 0);
  while (typeof message === 'object') {
    yield* readBody(message);
    const { end } = message;
    message = yield* readMessage(input, end);
    // What was passed over has to be there too.
    if (!message) yield* readBytes(input, end - 1, 1);
    if (message === 'end' && (yield* input.read(new Uint8Array(1), end + 8)) > 0)
      throw new Error('it goes on past its end marker');
  }
  findings.lacksEnd = !message;
}

/** The id and the type of values of each dictionary that a column uses. */
function dictionariesIn({ kind, dictionaryId, children }: ArrowType): [number, ArrowType][] {
  const inner = children.flatMap(({ type }) => dictionariesIn(type));
  return kind === 'dictionary' ? [[dictionaryId, children[0].type], ...inner] : inner;
}
