import { expect, test } from 'vitest';
import { catalogOf } from '../../src/functions/catalog.ts';
import { callsOf, exprsOf, inputsOf, nodesOf, plansIn, within } from '../../src/planner/walk.ts';
import { readScripts } from '../golden/scripts.js';
import { plan } from './planning.js';

const catalog = catalogOf([]);
const cases = readScripts().flatMap(({ name, cases }) =>
  name === 'errors.sql' ? [] : cases.filter(({ error }) => error.length === 0),
);
const typesOf = (typed) => typed.map(({ type }) => type.kind);

/** The fields that a node makes rather than passes on. */
function madeBy(node) {
  if (node.kind === 'window') return node.fields.slice(node.input.fields.length);
  if (node.kind === 'flatMap') return node.made;
  if (node.kind === 'project') return node.fields.filter(({ id }, i) => node.exprs[i].id !== id);
  if (node.mark) return node.fields.filter(({ id }) => id === node.mark.id);
  return ['filter', 'sort', 'limit', 'join'].includes(node.kind) ? [] : node.fields;
}

function checkFields(node) {
  const supplied = [...inputsOf(node).flatMap(({ fields }) => fields), ...(node.made ?? [])];
  const passed = node.fields.filter(({ id }) => !madeBy(node).some((field) => field.id === id));
  if (['join', 'flatMap', 'project'].includes(node.kind)) expect(supplied).toEqual(expect.arrayContaining(passed));
  else if (passed.length > 0) expect(passed).toEqual(supplied);
  const types = typesOf(node.fields);
  if (node.kind === 'project') expect(typesOf(node.exprs)).toEqual(types);
  if (node.kind === 'values') for (const row of node.rows) expect(typesOf(row)).toEqual(types);
  if (node.kind === 'union') for (const { fields } of node.inputs) expect(typesOf(fields)).toEqual(types);
  if (node.kind === 'join') for (const { left, right } of node.keys) expect(left.type).toEqual(right.type);
  if (node.kind === 'aggregate') {
    expect([...typesOf(node.keys), ...(node.sets ? ['number'] : []), ...typesOf(node.aggregates)]).toEqual(types);
  }
  for (const { kind, id, type } of within(exprsOf(node))) {
    if (kind === 'column') expect(supplied.find((field) => field.id === id)?.type).toEqual(type);
  }
}

function checkArguments({ name, signature, args }) {
  const form = catalog.get(name).signatures[signature];
  const parameters = form.args.flatMap((type) => (type === 'parts' ? ['number', 'number', 'number'] : type));
  const same = args.find((_, i) => (parameters[i] ?? form.rest) === 'same')?.type.kind;
  const wanted = args.map(
    ({ type }, i) => ({ any: type.kind, same })[parameters[i] ?? form.rest] ?? parameters[i] ?? form.rest,
  );
  expect(typesOf(args)).toEqual(wanted);
}

test.each(['auto', 'groupByKey'])('every plan is well formed with strategy %s', (strategy) => {
  for (const { sql } of cases) {
    const root = plan(sql, { strategy });
    const all = nodesOf(root);
    for (const one of [root, ...all.flatMap(plansIn)]) {
      const ids = nodesOf(one, false)
        .flatMap(madeBy)
        .map(({ id }) => id);
      expect(new Set(ids).size, sql).toBe(ids.length);
    }
    expect(structuredClone(root), sql).toEqual(root);
    for (const node of all) {
      checkFields(node);
      [...callsOf(node), ...within(exprsOf(node)).filter(({ kind }) => kind === 'call')].forEach(checkArguments);
      if (node.kind !== 'aggregate') continue;
      const combines = node.aggregates.map((call) => strategy === 'auto' && call.class !== 'holistic');
      expect(
        node.aggregates.map((call) => call.combines),
        sql,
      ).toEqual(combines);
      expect(node.mapSideCombine, sql).toBe(strategy === 'auto' && combines.every(Boolean));
    }
  }
});
