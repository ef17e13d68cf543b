// The kinds of step in docs/kernel-plans.md. The AssemblyScript kernels import this file too.
export const LAYER = 0;
export const DENSE = 1;
export const SPARSE = 2;
export const FLIP = 3;
export const EXCHANGE = 4;
export const PAULI = 5;
export const PAIRED_PAULI = 6;
export const OVERLAP = 7;
export const PROBABILITIES = 8;
