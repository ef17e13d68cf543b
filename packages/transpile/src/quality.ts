import { isOperation } from '@q/circuit';
import { someInstruction } from '@q/circuit/internal';
import type { Circuit, Target } from '@q/core';
import { chipOf } from '@q/graph/internal';

/** The gates that devices make by changing the phase of later pulses. */
const VIRTUAL_GATES = ['rz', 'p', 'z', 's', 'sdg', 't', 'tdg'];

/** What the calibration says of a compiled circuit. The instructions of every branch count once. */
export interface Quality {
  readonly twoQubitGates: number;
  /** −ln of the chance that no gate or measurement fails; 0 without a calibration. Idle time is left out. */
  readonly cost: number;
}

export function qualityOf({ instructions }: Circuit, target: Target): Quality {
  const chip = target.calibration && chipOf(target);
  let twoQubitGates = 0;
  let cost = 0;
  someInstruction(instructions, (instruction) => {
    const { kind, qubits } = instruction;
    if (kind === 'measure') {
      cost += chip?.readoutCosts[qubits[0]] ?? 0;
    } else if (isOperation(instruction) && qubits.length === 2) {
      twoQubitGates++;
      cost += chip?.couplerCost(qubits[0]!, qubits[1]!) ?? 0;
    } else if (kind === 'gate' && qubits.length === 1 && !VIRTUAL_GATES.includes(instruction.name)) {
      cost += chip?.pulseCosts[qubits[0]!] ?? 0;
    }
    return false;
  });
  return { twoQubitGates, cost };
}

/**
 * The chance, by the target's calibration, that no gate or measurement of a compiled circuit fails. It leaves out idle
 * time and crosstalk, and is 1 for a target without a calibration.
 */
export function successProbability(circuit: Circuit, target: Target): number {
  return Math.exp(-qualityOf(circuit, target).cost);
}
