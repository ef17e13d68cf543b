import { isOperation, requiredFeatures } from '@q/circuit';
import { instructionName } from '@q/circuit/internal';
import { QError } from '@q/core';
import type { Circuit, Instruction, Target, TargetFeatures } from '@q/core';
import { checkInteger } from '@q/core/internal';

const FEATURE_NAMES: Record<keyof TargetFeatures, string> = {
  midCircuitMeasurement: 'mid-circuit measurement',
  reset: 'reset',
  conditions: 'conditions',
};

function* everyInstruction(instructions: readonly Instruction[]): Generator<Instruction> {
  for (const instruction of instructions) {
    yield instruction;
    if ('body' in instruction) yield* everyInstruction(instruction.body);
    if ('elseBody' in instruction) yield* everyInstruction(instruction.elseBody);
  }
}

/**
 * Refuses a task that the target would. It lets `gphase`, barriers, delays and cut marks through: the encoder sends,
 * drops or refuses those.
 */
export function checkFitsTarget({ circuit, shots }: { circuit: Circuit; shots?: number }, target: Target): void {
  const { name, numQubits, gates, couplings, features, limits = {} } = target;
  const checkLimit = (what: string, count: number, most = Infinity): void => {
    if (count > most) throw new QError('LIMIT_EXCEEDED', `${name} takes at most ${most} ${what}, not ${count}.`);
  };
  const refusal = (lack: string): QError => new QError('UNSUPPORTED', `${name} ${lack}. Wrap it in compiled().`);
  if (shots !== undefined) checkInteger('shots', shots, 1);
  checkLimit('shots', shots ?? 0, limits.maxShots);
  if (shots !== undefined && shots < (limits.minShots ?? 0))
    throw new QError('TOO_FEW_SHOTS', `${name} takes at least ${limits.minShots} shots for a circuit, not ${shots}.`);
  checkLimit('qubits', circuit.numQubits, numQubits);
  if (circuit.parameters.length > 0)
    throw new QError('UNBOUND_PARAMETER', `The parameter "${circuit.parameters[0]}" has no value.`);
  const needed = requiredFeatures(circuit);
  for (const feature of ['conditions', 'reset', 'midCircuitMeasurement'] as const) {
    if (needed[feature] && !features[feature])
      throw new QError('UNSUPPORTED', `${name} has no ${FEATURE_NAMES[feature]}, which the circuit needs.`);
  }
  const pairs = couplings && new Set(couplings.map(String));
  let count = 0;
  for (const instruction of everyInstruction(circuit.instructions)) {
    if (instruction.kind === 'channel') throw new QError('UNSUPPORTED', `${name} cannot apply a noise channel.`);
    if (!isOperation(instruction) || instruction.qubits.length === 0) continue;
    const { kind, controls, qubits } = instruction;
    if (gates && (kind !== 'gate' || controls?.length || !gates.includes(instruction.name)))
      throw refusal(`has no gate ${instructionName(instruction)}, only ${gates.join(', ')}`);
    if (pairs && qubits.length > 1 && !pairs.has(String(qubits)))
      throw refusal(`does not couple qubits ${qubits.join(' and ')}`);
    count++;
  }
  checkLimit('gates in a circuit', count, limits.maxGatesPerCircuit);
}
