import { existsSync } from 'node:fs';
import { describe, test } from 'vitest';

/** `describe`, for a suite that reads public files. Without them it is one test, reported as skipped with the reason. */
export function describeWith(folder, title, suite) {
  if (existsSync(folder)) describe(title, suite);
  else
    test(title, ({ skip }) => {
      console.warn(`Skipped "${title}": ${folder} is missing.`);
      skip(`${folder} is missing`);
    });
}
