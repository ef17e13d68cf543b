export { originq, provider } from './device.js';
export type { OriginqOptions } from './device.js';
export { parseOriginIr } from './read.js';
export { toOriginIr } from './write.js';
