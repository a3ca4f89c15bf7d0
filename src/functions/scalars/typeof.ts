import { constantColumn } from '../../data/column';
import { TEXT, typeName } from '../../data/types/type';
import { definer } from './lift';

/** A function, and no constant of the planner's, so that its argument is read: a late value may change the type. */
export const TYPEOF = definer('conditions')(
  'typeof',
  'TYPEOF(x)',
  "The name of the type of `x`, such as `'number'` or `'decimal(9,2)'`, even where it is NULL.",
  {
    args: ['any'],
    returns: 'text',
    kernel:
      ({ types }) =>
      (_, length) =>
        constantColumn(TEXT, typeName(types[0]), length),
  },
);
