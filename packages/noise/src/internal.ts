// Shared with Q's other packages, which pin this one's version. It is no part of the API, and may change in any release.
export { READOUT_IGNORED } from './exact.js';
export { misreadChance } from './readout.js';
export { durationsFrom } from './schedule.js';
