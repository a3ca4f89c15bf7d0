import { materialize, query } from 'bykey';
import fc from 'fast-check';
import { test } from 'vitest';
import { expectSame, OPTIONS, QUERIES, ROW } from './catalog.js';

/** Each takes a view and more rows, and gives a view that has them too. */
const WAYS = {
  async add(view, rows) {
    await view.add(rows);
    return view;
  },
  async addAndRead(view, rows) {
    await view.add(rows);
    await view.rows();
    return view;
  },
  async mergeAnother(view, rows, fresh) {
    const other = await fresh();
    await other.add(rows);
    await view.merge(await other.save());
    return view;
  },
  async reopenAndAdd(view, rows, fresh) {
    const next = await fresh();
    await next.merge(await view.save());
    await next.add(rows);
    return next;
  },
};

const STEPS = fc.array(fc.tuple(fc.constantFrom(...Object.keys(WAYS)), fc.array(ROW, { maxLength: 12 })), {
  minLength: 2,
  maxLength: 5,
});

test.for(Object.entries(QUERIES))('any split into additions, saves and merges equals one query: %s', ([name, sql]) => {
  const fresh = () => materialize(sql, {}, OPTIONS);
  const property = fc.asyncProperty(STEPS, async (steps) => {
    let view = await fresh();
    for (const [way, rows] of steps) view = await WAYS[way](view, rows, fresh);
    expectSame(await view.rows(), await query(sql, { t: steps.flatMap(([, rows]) => rows) }, OPTIONS));
  });
  return fc.assert(property, { seed: name.length, numRuns: 4, endOnFailure: true });
});
