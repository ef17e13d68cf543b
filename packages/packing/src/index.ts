export type { QubitLayout } from './guest.js';
export { packed } from './packed.js';
export type { PackedOptions } from './packed.js';
export { planPacking } from './plan.js';
export type { PackingHost, PackingOptions, PackingPlan, Placement } from './plan.js';
