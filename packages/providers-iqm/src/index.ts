export { iqm, provider } from './device.js';
export type { IqmOptions } from './device.js';
