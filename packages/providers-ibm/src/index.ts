export { ibm, provider } from './device.js';
export type { IbmOptions } from './device.js';
