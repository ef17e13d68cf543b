// Shared with Q's other packages, which pin this one's version. It is no part of the API, and may change in any release.
export { MAX_TENSOR_SIZE, prepareContraction, runContraction } from './contraction.js';
export type { Axis, Contraction, ContractionSpec, Operand } from './contraction.js';
export { stridesOf, zeros } from './product.js';
export { split } from './svd.js';
export { eighReal } from './symmetric.js';
