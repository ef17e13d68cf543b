// Shared with Q's other packages, which pin this one's version. It is no part of the API, and may change in any release.
export { APPLICATIONS } from './applications/catalogue.js';
export type { Application } from './applications/catalogue.js';
export { qedcFileName } from './qedc-file.js';
export { reportRows } from './report.js';
