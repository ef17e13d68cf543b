// Shared with Q's other packages, which pin this one's version. It is no part of the API, and may change in any release.
export { commonShots, flatQasm2, onlyTask } from './flat.js';
export { IBM_MAX_SHOTS, ibmTarget } from './ibm-target.js';
export { earliestCreation } from './pages.js';
export { markExperimental, reversedKeys } from './results.js';
