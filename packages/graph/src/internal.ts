// Shared with Q's other packages, which pin this one's version. It is no part of the API, and may change in any release.
export { chipOf } from './structure/chip.js';
export type { Chip } from './structure/chip.js';
export { cheapestPlacement, workloadOf } from './structure/workload.js';
export type { PlacementOptions, Workload } from './structure/workload.js';
