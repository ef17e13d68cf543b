export { goat, grape } from './control/control.js';
export type { GoatOptions, GrapeOptions, PulseControlOptions, PulseControlResult } from './control/control.js';
export { solveLindblad, solveSchrodinger } from './evolution.js';
export type { EvolutionOptions, EvolutionResult, OpenSystem } from './evolution.js';
export { modes } from './modes.js';
export type { Modes } from './modes.js';
export {
  addOperators,
  adjointOperator,
  appendOperator,
  dualOperator,
  lindbladian,
  multiplyOperators,
  scaleOperator,
  subtractOperators,
} from './operator.js';
export type { Coefficient, Operator } from './operator.js';
export { prepareOperator } from './prepare.js';
export type { Moment, PreparedOperator } from './prepare.js';
export type { HamiltonianJson } from './pulses/hamiltonian.js';
export type { PulseModel } from './pulses/model.js';
export type { Pulse, PulseInstruction, PulseProgram } from './pulses/schedule.js';
export { simulatePulses, toPulseCsv } from './pulses/simulate.js';
export type { PulseOptions, PulseResult } from './pulses/simulate.js';
export { spectrum } from './spectrum.js';
export type { SpectrumOptions, SpectrumResult } from './spectrum.js';
export { basisState, toMixed } from './state.js';
export type { SystemState } from './state.js';
export { steadyState } from './steady-state.js';
export type { SteadyStateOptions } from './steady-state.js';
export { solveTrajectories } from './trajectories.js';
export type { TrajectoriesResult } from './trajectories.js';
