// Shared with Q's other packages, which pin this one's version. It is no part of the API, and may change in any release.
export { binary, parametersOf, substitute, unary } from './angle.js';
export { resolveParameters } from './bind.js';
export { branchProgram } from './branching/program.js';
export type { BranchProgram, ChanceInstruction } from './branching/program.js';
export { walkBranches } from './branching/walk.js';
export type { BranchState, WalkOptions } from './branching/walk.js';
export { classicalRange, isTruthValue, rangeWidth, workingWidth } from './classical-range.js';
export type { IntegerRange } from './classical-range.js';
export { applyAssign, clbitsOf, evaluateClassical, registerIndices } from './classical.js';
export { MAX_WIDTH } from './create.js';
export { derivative } from './derivative.js';
export { expandCall, expandedSize, flattenInstructions, MAX_EXPANDED_SIZE } from './flatten.js';
export { forecast } from './forecast.js';
export type { Forecast } from './forecast.js';
export { isGateName } from './gate-shapes.js';
export {
  clbitsRead,
  clbitsWritten,
  ifBlock,
  instructionName,
  someInstruction,
  targetsOf,
  whileBlock,
} from './instructions.js';
export {
  adjointMatrix,
  controlledMatrix,
  identityMatrix,
  kronecker,
  matrixDistance,
  multiplyMatrices,
  pauliRotationMatrix,
  zeroMatrix,
} from './matrix.js';
export { isDirective, splitFinalMeasurements } from './measurements.js';
export type { FinalMeasurements } from './measurements.js';
export { decomposeGate, exposeControls, inverseOperation, withControls } from './modifiers.js';
export { applyToRows, targetMatrix } from './operation-matrix.js';
export { parseFormula } from './parse-angle.js';
export { remap } from './remap.js';
export { decompose } from './synthesis/decompose.js';
export { interactionGates, minimalCxCount } from './synthesis/interaction.js';
export { eigenphases } from './synthesis/jacobi.js';
export { kakRotors } from './synthesis/kak.js';
export { axisRotor, inverseRotor, multiplyRotors, rotorMatrix, rotorOf } from './synthesis/rotor.js';
export type { Rotor } from './synthesis/rotor.js';
export { checkChannel } from './validate.js';
