export { chooseBackend } from './choose.js';
export type { BackendChoice, BackendRating, ChooseBackendOptions } from './choose.js';
export { compiled } from './compiled.js';
export type { CompiledOptions } from './compiled.js';
export type { TranspileOptions } from './options.js';
export { successProbability } from './quality.js';
export { transpile } from './transpile.js';
export type { TranspileResult } from './transpile.js';
