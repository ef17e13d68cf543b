// Shared with Q's other packages, which pin this one's version. It is no part of the API, and may change in any release.
export { groupQubitWise } from './groups.js';
export type { QubitWiseGroup } from './groups.js';
export { measuredInBasis } from './measure.js';
export { planMeasurements } from './settings.js';
export type { MeasurementPlan, MeasurementSetting, ObservablePart } from './settings.js';
export { denseText, multiplyStrings, sparseText } from './strings.js';
