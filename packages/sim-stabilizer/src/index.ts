export { extendedStabilizer, stabilizer } from './backend/backend.js';
export type { StabilizerOptions } from './backend/backend.js';
export { extendedStabilizerCost, isClifford } from './backend/cost.js';
export type { ExtendedStabilizerCost, StabilizerCostOptions } from './backend/cost.js';
export type { StabilizerDetails } from './backend/method.js';
export type { StabilizerResourceOptions } from './engine.js';
export { createFrameSimulator } from './frames/frame-simulator.js';
export type {
  FrameOptions,
  FrameSimulator,
  FrameSimulatorOptions,
  FrameTables,
  TableLayout,
} from './frames/frame-simulator.js';
export type { StimCircuit, StimInstruction, StimOperation, StimRepeat, StimTarget } from './stim/circuit.js';
export { formatStim } from './stim/format.js';
export { fromStim } from './stim/from-stim.js';
export { stimCoordinates, stimSize, withoutStimNoise } from './stim/inspect.js';
export type { StimCoordinates, StimSize } from './stim/inspect.js';
export { parseStim } from './stim/parse.js';
export type { ParseStimOptions } from './stim/parse.js';
export { detectorSampler, measurementSampler } from './stim/samplers.js';
export type {
  DetectorOptions,
  DetectorRates,
  DetectorSampler,
  DetectorShots,
  MeasurementSampler,
  MeasurementShots,
  ShotFormat,
  ShotOptions,
} from './stim/samplers.js';
export { toStim } from './stim/to-stim.js';
