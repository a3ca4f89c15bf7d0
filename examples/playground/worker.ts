import type { Row } from '../../src/cli/formats/format';
import { shownColumns } from '../../src/cli/formats/roles';
import { withoutCaret } from '../../src/data/caret';
import { messageOf } from '../../src/data/errors';
import { file, type QueryOptions, write } from '../../src/index';
import { streamCells } from '../../src/library/query';
import type { Plan } from '../../src/planner/plan';
import { portableHost } from '../../src/runtime/host';
import type { Answer, Reply, Request } from './messages';

function reply(message: Reply): void {
  postMessage(message);
}

async function answerTo({ sql, files, mostRows = 0, format, ...settings }: Request): Promise<Answer> {
  const began = performance.now();
  const tables = Object.fromEntries([...files].map(([name, source]) => [name, file(source.file, source.options)]));
  const warnings: string[] = [];
  const options: QueryOptions = {
    ...settings,
    onWarning: ({ message }) => warnings.push(message),
    onProgress: (progress) => reply({ kind: 'progress', progress }),
  };
  if (format) {
    const parts: BlobPart[] = [];
    const sink = new WritableStream({ write: (part) => void parts.push(part) });
    const { columns, rowCount } = await write(sql, tables, sink, { ...options, format });
    return { columns, rows: [], total: rowCount, file: new Blob(parts), warnings, ms: performance.now() - began };
  }

  let plan: Plan | undefined;
  const onPlan = (started: Plan): void => {
    plan = started;
  };
  const stream = streamCells(portableHost, sql, tables, { ...options, hooks: { onPlan } });
  const rows: Row[] = [];
  let total = 0;
  for await (const batch of stream) {
    for (const row of batch.slice(0, mostRows - rows.length)) rows.push(row);
    total += batch.length;
  }
  const columns = shownColumns(await stream.columns, plan);
  return { columns, rows, total, plan: stream.plan()?.root, warnings, ms: performance.now() - began };
}

addEventListener('message', async ({ data }: MessageEvent<Request>) => {
  try {
    reply({ kind: 'answer', answer: await answerTo(data) });
  } catch (error) {
    const placed = withoutCaret(error);
    reply({ kind: 'failure', message: messageOf(placed ?? error), at: placed?.at });
  }
});
