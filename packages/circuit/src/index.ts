export {
  addAngles,
  divideAngles,
  evaluateAngle,
  multiplyAngles,
  negateAngle,
  parameter,
  parameterVector,
  subtractAngles,
} from './angle.js';
export type { Bindings } from './angle.js';
export { bind, bindAll } from './bind.js';
export { circuit } from './builder.js';
export type { BuilderOptions, CircuitBuilder, RegisterSpec, Wiring } from './builder.js';
export { bitsEqual } from './classical.js';
export { compose } from './compose.js';
export { createCircuit } from './create.js';
export type { CircuitSpec } from './create.js';
export { flatten } from './flatten.js';
export { GATES } from './gates.js';
export type { GateInfo, GateStep } from './gates.js';
export { gate, isOperation, rewriteInstructions } from './instructions.js';
export { circuitFromJson, circuitToJson } from './json.js';
export { matrixFrom } from './matrix.js';
export type { MatrixEntry } from './matrix.js';
export { dropFinalMeasurements, requiredFeatures, withMeasurements } from './measurements.js';
export { controlled, defineGate, inverse } from './modifiers.js';
export { circuitMatrix, operationMatrix } from './operation-matrix.js';
export { parseAngle } from './parse-angle.js';
export { dropIdleQubits, lightCone, usedQubits } from './reduce.js';
export { depth, gateCounts } from './size.js';
export { decomposeCircuit } from './synthesis/decompose.js';
export { eulerAngles } from './synthesis/euler.js';
export type { EulerAngles } from './synthesis/euler.js';
export { kak } from './synthesis/kak.js';
export type { Kak, WeylCoordinates } from './synthesis/kak.js';
