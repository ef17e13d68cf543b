// Shared with Q's other packages, which pin this one's version. It is no part of the API, and may change in any release.
export { totalSpending } from './budget.js';
export { rehearsal } from './rehearsal.js';
