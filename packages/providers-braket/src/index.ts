export { braket, provider } from './device.js';
export type { BraketOptions } from './device.js';
