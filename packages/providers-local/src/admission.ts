import { isOperation, requiredFeatures } from '@q/circuit';
import { instructionName, someInstruction } from '@q/circuit/internal';
import { QError } from '@q/core';
import type { Circuit, Instruction, Target, TargetFeatures, Warning } from '@q/core';
import { plural } from '@q/core/internal';

const MISSING_FEATURES: Readonly<Record<keyof TargetFeatures, string>> = {
  conditions: 'cannot run instructions that depend on classical bits',
  reset: 'cannot reset a qubit',
  midCircuitMeasurement: 'cannot use a qubit again after measuring it',
};

const REMEDY = 'Wrap the backend in compiled() from @q/transpile.';

/** Makes the check that a device runs on each circuit. It throws what the device refuses, and warns of dead gates. */
export function admission(id: string, target: Target): (circuit: Circuit) => Warning[] {
  const { numQubits, gates, features, limits, calibration } = target;
  const couplings = target.couplings && new Set(target.couplings.map((pair) => pair.join()));
  const dead = new Set(calibration?.gates.filter(({ error }) => error === 1).map((g) => `${g.name} on ${g.qubits}`));
  const refuse = (reason: string, code: 'UNSUPPORTED' | 'LIMIT_EXCEEDED' = 'UNSUPPORTED'): never => {
    throw new QError(code, `${id} ${reason}`);
  };

  const checkOperation = (operation: Instruction): void => {
    const { kind, qubits } = operation;
    if (gates && !(kind === 'gate' && !operation.controls?.length && gates.includes(operation.name))) {
      const name = `${kind === 'custom' ? 'custom gate' : 'gate'} ${instructionName(operation)}`;
      refuse(`has no ${name}; its gates are ${gates.join(', ')}. ${REMEDY}`);
    }
    if (!couplings || qubits.length < 2 || couplings.has(qubits.join())) return;
    const reason = couplings.has(qubits.toReversed().join())
      ? `runs the coupler of qubits ${qubits.join(' and ')} only from ${qubits[1]} to ${qubits[0]}`
      : `has no coupler between qubits ${qubits.join(' and ')}`;
    refuse(`${reason}, so it cannot apply ${instructionName(operation)} there. ${REMEDY}`);
  };

  return (circuit) => {
    if (circuit.numQubits > numQubits) {
      const sizes = `has ${plural(numQubits, 'qubit')}, but the circuit has ${circuit.numQubits}`;
      refuse(`${sizes}. Choose a larger device, or split the circuit with @q/cutting.`, 'LIMIT_EXCEEDED');
    }
    const deadInUse = new Set<string>();
    let size = 0;
    someInstruction(circuit.instructions, (instruction) => {
      if (instruction.kind === 'channel') refuse('cannot apply a noise channel. Run the circuit on a simulator.');
      if (!isOperation(instruction) || instruction.qubits.length === 0) return false;
      checkOperation(instruction);
      size++;
      const place = dead.size > 0 && `${instructionName(instruction)} on ${instruction.qubits}`;
      if (place && dead.has(place)) deadInUse.add(place);
      return false;
    });
    if (size > (limits?.maxGatesPerCircuit ?? Infinity)) {
      refuse(`runs at most ${limits!.maxGatesPerCircuit} gates in a circuit, not ${size}.`, 'LIMIT_EXCEEDED');
    }
    const lacking = (Object.keys(MISSING_FEATURES) as (keyof TargetFeatures)[]).filter((name) => !features[name]);
    const needed = lacking.length > 0 ? requiredFeatures(circuit) : undefined;
    for (const name of lacking) if (needed![name]) refuse(`${MISSING_FEATURES[name]}.`);
    return [...deadInUse].map((place) => ({
      code: 'DEAD_GATE',
      message: `The calibration of ${id} marks ${place} as dead, so it scrambles its qubits.`,
    }));
  };
}
