export { ionq, provider } from './device.js';
export type { IonqOptions } from './device.js';
