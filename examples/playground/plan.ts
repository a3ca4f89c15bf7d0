import { counted } from '../../src/data/errors';
import type { PlanNode } from '../../src/index';
import { html } from './dom';
import { shufflePicture } from './shuffle-picture';

/** A plan as a picture. Rows flow down it, from the files to the result. */
export function planFigure(root: PlanNode, caption?: string): HTMLElement {
  return html('figure', {}, ...(caption ? [html('figcaption', {}, caption)] : []), branch(root));
}

/** One sentence on what combining saved. */
export function verdictOn(chosen: PlanNode, uncombined: PlanNode): string {
  const [few, many] = [shuffledIn(chosen), shuffledIn(uncombined)];
  if (many === 0) return 'This query shuffles nothing, so there is nothing to combine.';
  if (few >= many)
    return `Combining saves nothing here: groupByKey shuffles ${counted(many, 'record')}, and the planner's choice ${few.toLocaleString('en')}.`;
  const ratio = (many / few).toLocaleString('en', { maximumSignificantDigits: 3 });
  return `groupByKey shuffles ${ratio} times as many records: ${many.toLocaleString('en')} against ${few.toLocaleString('en')}.`;
}

function shuffledIn({ shuffled = 0, inputs }: PlanNode): number {
  return inputs.reduce((sum, input) => sum + shuffledIn(input), shuffled);
}

function branch(node: PlanNode): HTMLElement {
  const inputs = node.inputs.map((input) => {
    const drawn = branch(input);
    drawn.append(html('div', { class: 'edge' }, input.rows === undefined ? '↓' : `↓ ${counted(input.rows, 'row')}`));
    return drawn;
  });
  return html(
    'div',
    { class: inputs.length > 1 ? 'branch joining' : 'branch' },
    html('div', { class: 'inputs' }, ...inputs),
    step(node),
  );
}

function step(node: PlanNode): HTMLElement {
  const { op, detail, reason, notes = [], shuffled, mapSideCombine } = node;
  const sentences = [...(reason ? [reason] : []), ...notes].map((text) => `${text[0].toUpperCase()}${text.slice(1)}.`);
  return html(
    'div',
    { class: mapSideCombine === false ? 'step uncombined' : 'step' },
    html('strong', {}, op),
    html('code', {}, detail.replaceAll('  ', '\n')),
    ...(shuffled === undefined ? [] : [shufflePicture(node)]),
    ...sentences.map((sentence) => html('p', { class: 'reason' }, sentence)),
  );
}
