export { oqc, provider } from './device.js';
export type { OqcOptions } from './device.js';
