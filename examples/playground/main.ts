import { counted, messageOf } from '../../src/data/errors';
import type { Progress } from '../../src/index';
import { quoteName } from '../../src/parser/suggest';
import type { OutputFormat } from '../../src/writers/formats';
import { byId, html } from './dom';
import { SqlEditor } from './editor';
import { Cancelled, Engine, Failure } from './engine';
import { grid } from './grid';
import type { Answer, Request } from './messages';
import { planFigure, verdictOn } from './plan';
import { EXAMPLES, SAMPLE } from './sample';
import { Tables } from './tables';

/** The most rows that the page holds. A download has them all. */
const MOST_ROWS = 200_000;

const [status, messages, view, plans, verdict] = ['status', 'messages', 'view', 'plans', 'verdict'].map((id) =>
  byId(id),
);
const [cancelButton, downloadButton] = ['cancel', 'download'].map((id) => byId<HTMLButtonElement>(id));
const [examples, partitions, format] = ['examples', 'partitions', 'format'].map((id) => byId<HTMLSelectElement>(id));
const [picker, compare] = ['files', 'compare'].map((id) => byId<HTMLInputElement>(id));
const progressBar = byId<HTMLProgressElement>('progress');

// Checks have a worker of their own, so that typing never cancels a query.
const [engine, checker] = [new Engine(), new Engine()];
const tables = new Tables(byId('tables'), {
  ask,
  onColumn: (name) => editor.insert(name),
  onOptions: (name) => act(() => readAgain(name)),
});
const editor = new SqlEditor(byId('editor'), {
  names: () => tables.names,
  check,
  run: () => act(() => run(editor.sql)),
});

/** The result on the page, and the request that gave it. */
let current: { request: Request; answer: Answer } | undefined;
let actions = 0;
/** The query that the page last wrote itself, and may therefore replace. */
let suggested = '';

/** Does `work` in place of whatever was being done. It gives the line of status to end with. */
async function act(work: () => Promise<string>): Promise<void> {
  const action = ++actions;
  messages.replaceChildren();
  status.textContent = 'Running…';
  progressBar.removeAttribute('value');
  cancelButton.hidden = progressBar.hidden = false;
  const outcome = await work().catch((error: unknown) => {
    if (error instanceof Cancelled) return 'Cancelled';
    say('error', messageOf(error));
    return 'Failed';
  });
  if (action !== actions) return;
  if (document.activeElement === cancelButton) byId('run').focus();
  cancelButton.hidden = progressBar.hidden = true;
  status.textContent = outcome;
}

function say(kind: 'error' | 'warning', message: string): void {
  if ([...messages.children].every(({ textContent }) => textContent !== message))
    messages.append(html('p', { class: kind }, message));
}

async function ask(request: Request): Promise<Answer> {
  const answer = await engine.ask(request, ({ rows, bytes, totalBytes }: Progress) => {
    if (totalBytes) progressBar.value = bytes / totalBytes;
    status.textContent = `Running… ${counted(rows, 'row')} read`;
  });
  for (const warning of answer.warnings) say('warning', warning);
  return answer;
}

async function run(sql: string): Promise<string> {
  if (examples.value !== sql) examples.value = '';
  const request = { sql, files: tables.files, partitions: Number(partitions.value) };
  try {
    current = { request, answer: await ask({ ...request, mostRows: MOST_ROWS }) };
    editor.mark(sql);
  } catch (error) {
    // An old result must not pass for this query's.
    current = undefined;
    for (const element of [view, plans, verdict]) element.replaceChildren();
    if (error instanceof Failure) editor.mark(sql, error);
    throw error;
  } finally {
    downloadButton.disabled = !current;
  }
  const { request: asked, answer } = current;
  await showResult();
  await showPlans(asked, answer);
  const held =
    answer.total > MOST_ROWS ? `; the first ${MOST_ROWS.toLocaleString('en')} are shown, and a download has all` : '';
  return `${counted(answer.total, 'row')} in ${duration(answer)}${held}`;
}

function duration({ ms }: Answer): string {
  return ms < 1000 ? `${Math.ceil(ms)} ms` : `${(ms / 1000).toFixed(1)} s`;
}

async function showResult(): Promise<void> {
  const isChart = document.querySelector('[value=chart]:checked') !== null;
  const chart = isChart && (await import('./chart')).chart;
  if (!current) return;
  try {
    view.replaceChildren(chart ? chart(current.answer, byId('editor').clientWidth) : grid(current.answer));
  } catch (error) {
    view.replaceChildren(html('p', { class: 'hint' }, messageOf(error)));
  }
}

async function showPlans(request: Request, { plan }: Answer): Promise<void> {
  verdict.replaceChildren();
  plans.replaceChildren(...(plan ? [planFigure(plan)] : []));
  if (!plan || !compare.checked) return;
  const { plan: other } = await ask({ ...request, strategy: 'groupByKey' });
  if (!other) return;
  plans.replaceChildren(planFigure(plan, "The planner's choice"), planFigure(other, 'With nothing combined'));
  verdict.textContent = verdictOn(plan, other);
}

async function check(sql: string): Promise<Failure | undefined> {
  if (sql.trim() === '') return undefined;
  const prefix = /^\s*(explain|describe)\b/i.test(sql) ? '' : 'EXPLAIN ';
  // EXPLAIN ANALYZE would run the query.
  const error = await checker
    .ask({ sql: prefix + sql.replace(/^(\s*explain\s+)analy[sz]e/i, '$1       '), files: tables.files })
    .catch((e: unknown) => e);
  if (!(error instanceof Failure && error.at)) return undefined;
  return new Failure(error.message, { start: error.at.start - prefix.length, end: error.at.end - prefix.length });
}

/** A file that cannot be read is reported, and stays in the list so that it can be given options. */
async function add(files: readonly File[], sql?: string): Promise<string> {
  const suggestions: string[] = [];
  for (const name of files.map((file) => tables.add(file))) {
    try {
      suggestions.push(await tables.read(name));
    } catch (error) {
      if (error instanceof Cancelled) throw error;
      say('error', messageOf(error));
    }
  }
  if (suggestions.length === 0) return 'Failed';
  editor.sql = suggested = sql ?? suggestions[0];
  return run(suggested);
}

async function readAgain(name: string): Promise<string> {
  const wasUnread = (await tables.names.columns(quoteName(name))).length === 0;
  const suggestion = await tables.read(name);
  if (wasUnread || editor.sql === suggested) editor.sql = suggested = suggestion;
  return run(editor.sql);
}

async function download(request: Request): Promise<string> {
  const name = `result.${format.value}`;
  const { file = new Blob(), total } = await ask({ ...request, format: format.value as OutputFormat });
  const href = URL.createObjectURL(file);
  html('a', { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
  return `${counted(total, 'row')} in ${name}`;
}

function addChosen(chosen: FileList | null | undefined): void {
  const files = [...(chosen ?? [])];
  if (files.length > 0) void act(() => add(files));
}

byId('run').addEventListener('click', () => act(() => run(editor.sql)));
byId('views').addEventListener('change', showResult);
cancelButton.addEventListener('click', () => engine.cancel());
downloadButton.addEventListener('click', () => act(async () => (current ? download(current.request) : '')));
for (const control of [partitions, compare]) {
  control.addEventListener('change', () => {
    compare.ariaChecked = String(compare.checked);
    void act(() => run(current?.request.sql ?? editor.sql));
  });
}
examples.append(...Object.entries(EXAMPLES).map(([title, sql]) => new Option(title, sql)));
examples.addEventListener('change', () => {
  if (examples.value === '') return;
  editor.sql = examples.value;
  void act(() => (tables.files.has('sales') ? run(editor.sql) : add([SAMPLE], editor.sql)));
});
picker.addEventListener('change', () => {
  addChosen(picker.files);
  picker.value = '';
});
for (const type of ['dragover', 'dragleave', 'drop'] as const) {
  document.addEventListener(
    type,
    (event) => {
      if (!event.dataTransfer?.types.includes('Files')) return;
      // The editor would take a dropped file as text to insert.
      event.stopPropagation();
      event.preventDefault();
      document.body.classList.toggle('dragging', type === 'dragover');
      if (type === 'drop') addChosen(event.dataTransfer.files);
    },
    { capture: true },
  );
}

void act(() => add([SAMPLE], Object.values(EXAMPLES)[0]));
