export {
  arbitraryAngle,
  arbitraryCircuit,
  arbitraryEstimateTask,
  arbitraryObservable,
  arbitraryUnitary,
} from './arbitraries.js';
export type { CircuitShape } from './arbitraries.js';
export type { Check } from './checks.js';
export { backendChecks, estimatorChecks, samplerChecks } from './conformance.js';
export type { ConformanceOptions } from './conformance.js';
export { lopsidedCircuit } from './lopsided.js';
export { providerChecks } from './provider-conformance.js';
export type { ProviderConformanceOptions } from './provider-conformance.js';
export {
  referenceBackend,
  referenceDensityMatrix,
  referenceExpectation,
  referenceProbabilities,
  referenceState,
} from './reference.js';
export type { StandIn, StandInJob, StandInJobs, StandInReply, StandInRequest } from './stand-in.js';
export { assertCountsMatch, assertEstimateMatches, coverage } from './statistics.js';
export {
  controlledStep,
  drawShots,
  rotationStep,
  simulateDynamicSteps,
  simulateSteps,
  textbookSteps,
} from './steps.js';
export type { DynamicStep, Step, StepEntry } from './steps.js';
