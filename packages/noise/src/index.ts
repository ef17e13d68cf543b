export { applyNoise } from './apply.js';
export type { NoisyCircuit } from './apply.js';
export { noiseFromCalibration } from './calibration.js';
export type { CalibrationNoiseOptions } from './calibration.js';
export {
  amplitudeDamping,
  bitFlip,
  depolarizing,
  krausChannel,
  pauliChannel,
  phaseDamping,
  phaseFlip,
  thermalRelaxation,
  unitaryChannel,
} from './channels.js';
export type { MatrixLike, ThermalRelaxation } from './channels.js';
export { noiseModelFromJson, noiseModelToJson } from './json.js';
export { noiseModel } from './model.js';
export type { NoiseModelSpec } from './model.js';
export { misreadCounts } from './readout.js';
export { averageGateFidelity, krausOperators, pauliTwirl } from './representations.js';
export { withIdleDelays } from './schedule.js';
