export { provider, quafu } from './device.js';
export type { QuafuOptions } from './device.js';
