import { MAX_EXPANDED_SIZE, MAX_WIDTH } from '@q/circuit/internal';

/** What the readers accept. Input past any of these is refused with `LIMIT_EXCEEDED` and its place. */
export const QASM_LIMITS = {
  /** Characters in a program and all that it includes. */
  characters: 400_000_000,
  /** Qubits, and classical bits. */
  width: MAX_WIDTH,
  /** Instructions, with broadcasts, loops and gate definitions expanded. */
  instructions: MAX_EXPANDED_SIZE,
  /** Statements and loop rounds carried out while the loops and subroutines of OpenQASM 3 are unrolled. */
  steps: 5_000_000,
  /** Brackets, operators and blocks inside each other, and gates or subroutines that call each other. */
  nesting: 200,
  /** Files that include each other. */
  includeDepth: 32,
  /** Files included in all. */
  includes: 1000,
  /** Characters in one number. */
  digits: 400_000,
} as const;
