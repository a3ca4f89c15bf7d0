// AssemblyScript. `npm run build:wasm` compiles it into src/sources/kernels/kernels-wasm.ts.
export { lookUp, settle } from './cache';
export { scanRows } from './json';
export {
  ANSWERS,
  CACHES,
  CODES,
  ENDS,
  LEADS,
  LINES,
  MISSES,
  MOST_BYTES,
  PAGE,
  PAGE_BYTES,
  TEXT,
  VALUES,
} from './memory';
export { readNumbers } from './numbers';
export { unpackRuns, unsnappy } from './pages';
export { countUsualLines, findSeparators } from './separators';
export { copyTexts } from './texts';
export { readTimes } from './times';
