// Shared with Q's other packages, which pin this one's version. It is no part of the API, and may change in any release.
export { isRemoteName } from './vendors.js';
