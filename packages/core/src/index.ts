export { throwIfAborted } from './abort.js';
export type { Accelerator, AmplitudeBuffer, KernelPass, StateKernels } from './accelerator.js';
export type {
  Backend,
  CutReport,
  Estimate,
  EstimateResult,
  EstimateTask,
  Estimator,
  GradientEstimator,
  GradientResult,
  Progress,
  RunOptions,
  RunReport,
  Sampler,
  SampleResult,
  SampleTask,
  UncorrectedCounts,
  Warning,
} from './backend.js';
export { checkEstimateTask } from './checks.js';
export type {
  Angle,
  ArithmeticOperator,
  Assign,
  Barrier,
  ChannelInstruction,
  Circuit,
  ClassicalExpression,
  ClassicalOperator,
  CustomGate,
  Delay,
  Expression,
  GateDefinition,
  GateName,
  If,
  Instruction,
  Measure,
  Operation,
  ParameterValues,
  PauliRotation,
  Register,
  Reset,
  StandardGate,
  UnaryFunction,
  UnitaryGate,
  While,
  WireCut,
} from './circuit.js';
export {
  addCounts,
  countsFromMemory,
  expectationZ,
  fromQiskitCounts,
  marginalCounts,
  mostProbable,
  probabilities,
  registerCounts,
  toQiskitCounts,
  totalShots,
} from './counts.js';
export type { Counts } from './counts.js';
export type {
  Device,
  DeviceListing,
  FindOptions,
  JobOutput,
  JobStatus,
  Provider,
  ProviderContext,
  RequestOptions,
  SubmitOptions,
} from './device.js';
export { isInputError, isQError, QError } from './error.js';
export type { QErrorCode, QErrorOptions, SourceLocation } from './error.js';
export type { JsonValue, SavedDocument } from './json.js';
export type { KernelBlock, LinalgKernels } from './linalg-kernels.js';
export type { Complex, ComplexVector, Matrix } from './matrix.js';
export type {
  Channel,
  GateNoise,
  IdleNoise,
  KrausChannel,
  MixedUnitaryChannel,
  NoiseModel,
  PauliChannel,
  ReadoutNoise,
} from './noise.js';
export type { Evaluation, Optimizer } from './optimizer.js';
export type { PauliString, PauliSum, PauliTerm } from './pauli.js';
export type { MergePolicy, PolicyContext, SplitCandidate, SplitPolicy } from './policies.js';
export { createRandom, deriveSeed, resolveSeed } from './random.js';
export type { Random } from './random.js';
export { combineReports } from './reports.js';
export { inlineScheduler } from './scheduler.js';
export type { Scheduler, Work } from './scheduler.js';
export type { Store, StoreChange, StoredRecord, StorePage, StoreQuery } from './store.js';
export type {
  Calibration,
  GateCalibration,
  Price,
  QubitCalibration,
  Queue,
  ReadoutError,
  Target,
  TargetFeatures,
  TargetLimits,
  WrapperEffect,
} from './target.js';
