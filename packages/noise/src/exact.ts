import type { Warning } from '@q/core';

/** The warning of an exact estimate under a model that has readout errors. */
export const READOUT_IGNORED: Warning = {
  code: 'READOUT_IGNORED',
  message: 'An exact estimate makes no final measurement, so it leaves out their readout errors. Shots include them.',
};
