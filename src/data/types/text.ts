import type { TypeDefinition } from './definition';

export const textDefinition: TypeDefinition<string> = {
  storage: 'text',
  publicType: 'text',
  fromJs: (value) => (typeof value === 'string' ? value : undefined),
  toJs: (cell) => cell,
  toText: (cell) => cell,
};
