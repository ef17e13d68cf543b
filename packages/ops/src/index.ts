export {
  addPaulis,
  adjointPauli,
  commutator,
  equalPaulis,
  isConstantPauli,
  multiplyPaulis,
  prunePauli,
  samePauliStrings,
  splitTerms,
  subtractPaulis,
} from './algebra.js';
export type { PauliOperand } from './algebra.js';
export { backendFrom, estimatorFrom } from './estimator.js';
export type { EstimatorOptions } from './estimator.js';
export { formatPauli } from './format.js';
export type { PauliFormat } from './format.js';
export { commutingGroups } from './groups.js';
export { fromCudaqData, fromQiskitPaulis, toCudaqData, toQiskitPaulis, toSymplectic } from './interchange.js';
export { pauliFromJson, pauliToJson } from './json.js';
export { pauliMatrix, sparsePauliMatrix } from './matrices.js';
export type { SparseMatrix } from './matrices.js';
export { pauli } from './parse.js';
export type { PauliTextOptions } from './parse.js';
export { randomPauliSum } from './random.js';
export { commutes, commutesQubitWise } from './strings.js';
export { pauliSum } from './sum.js';
export type { TermSpec } from './sum.js';
