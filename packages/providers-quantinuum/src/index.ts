export { provider, quantinuum } from './device.js';
export type { QuantinuumOptions } from './device.js';
