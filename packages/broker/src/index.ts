export type {
  DispatchEvaluation,
  DispatchProblem,
  Offer,
  Profile,
  Profiler,
  ProfilerContext,
  Quote,
  Reasoner,
  Reasoning,
} from './contracts.js';
export { solveDispatch } from './dispatch.js';
export type { Dispatch, DispatchOptions } from './dispatch.js';
export { parseQosModel } from './language/model.js';
export type { QosModel, QosModelInput, QosModelSpec } from './language/model.js';
export type { Figure, Formula, FormulaSyntax } from './language/syntax.js';
export { calibrationProfiler } from './profilers/calibration.js';
export type { CalibrationProfilerOptions } from './profilers/calibration.js';
export { measureProfile } from './profilers/measure.js';
export type { MeasuredProfile, MeasureProfileOptions } from './profilers/measure.js';
export { measuringProfiler } from './profilers/measuring.js';
export type { MeasuringProfilerOptions } from './profilers/measuring.js';
export { staticProfiler } from './profilers/static.js';
export type { StaticProfile } from './profilers/static.js';
export { qos } from './qos.js';
export type { QosOptions } from './qos.js';
export { linearReasoner } from './reasoners/linear.js';
export type { LinearReasonerOptions } from './reasoners/linear.js';
export { nonlinearReasoner } from './reasoners/nonlinear.js';
export type { NonlinearReasonerOptions } from './reasoners/nonlinear.js';
