// Shared with Q's other packages, which pin this one's version. It is no part of the API, and may change in any release.
export { createPause } from './abort.js';
export { apportion } from './apportion.js';
export { checkInteger } from './checks.js';
export { mapCounts, memoryFromCounts } from './counts.js';
export { randomBinomial, randomMultinomial, randomNormal, shuffle } from './distributions.js';
export { arithmeticStrength, operatorStrength, readBracketed, readExpression } from './expression.js';
export type { Grammar, Tokens } from './expression.js';
export { formatBytes, plural } from './format.js';
export { FormulaTokens } from './formula-tokens.js';
export { openDocument } from './json.js';
export { uniqueWarnings } from './reports.js';
export { checkCountsFitEstimates, checkStack, effectMarker, effectsOf } from './stack.js';
export { answerEach, checkCircuitWidth } from './tasks.js';
export { asEstimateReport, correctedParity, correctedReading, poolUncorrected, realShots } from './uncorrected.js';
export type { Observed } from './uncorrected.js';
