import type { ScalarFunction } from '../definition';
import { AGE } from './age';
import { ARITHMETIC } from './arithmetic';
import { COMPARISONS } from './comparison';
import { DATE_FUNCTIONS } from './dates';
import { JSON_FUNCTIONS } from './json';
import { LIKE } from './like';
import { MD5 } from './md5';
import { NUMBER_FUNCTIONS } from './numbers';
import { PRINTF } from './printf';
import { RANDOM } from './random';
import { REGEX_FUNCTIONS } from './regex';
import { SERIES } from './series';
import { TEXT_FUNCTIONS } from './text';
import { TIME_FUNCTIONS } from './times';
import { TYPEOF } from './typeof';

export const SCALARS: readonly ScalarFunction[] = [
  ...ARITHMETIC,
  ...COMPARISONS,
  ...LIKE,
  ...NUMBER_FUNCTIONS,
  ...TEXT_FUNCTIONS,
  ...REGEX_FUNCTIONS,
  ...DATE_FUNCTIONS,
  ...TIME_FUNCTIONS,
  ...JSON_FUNCTIONS,
  ...SERIES,
  RANDOM,
  MD5,
  PRINTF,
  AGE,
  TYPEOF,
];
