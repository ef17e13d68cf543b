import { isOperation, requiredFeatures } from '@q/circuit';
import { instructionName, someInstruction } from '@q/circuit/internal';
import type { Circuit, Instruction, Price, Target, TargetFeatures } from '@q/core';
import { effectsOf } from '@q/core/internal';

const FEATURE_NAMES: Readonly<Record<keyof TargetFeatures, string>> = {
  midCircuitMeasurement: 'mid-circuit measurement',
  reset: 'reset',
  conditions: 'conditions',
};

/** Makes a function that says why the target cannot run a circuit, or gives `undefined` if it can. */
export function obstacleFinder(target: Target): (circuit: Circuit) => string | undefined {
  const lacking = (Object.keys(FEATURE_NAMES) as (keyof TargetFeatures)[]).filter((name) => !target.features[name]);
  const gates = target.gates && new Set<string>([...target.gates, 'gphase']);
  const couplings = target.couplings && new Set(target.couplings.map(String));
  const maxGates = target.limits?.maxGatesPerCircuit ?? Infinity;

  const obstacleIn = (instruction: Instruction): string | undefined => {
    if (!isOperation(instruction)) return undefined;
    if (gates && (instruction.kind !== 'gate' || instruction.controls || !gates.has(instruction.name))) {
      return `has no ${instructionName(instruction)} gate (wrap it in compiled() from @q/transpile)`;
    }
    const { qubits } = instruction;
    if (!couplings || qubits.length !== 2 || couplings.has(String(qubits))) return undefined;
    return `does not couple qubit ${qubits[0]} to ${qubits[1]} (wrap it in compiled() from @q/transpile)`;
  };

  return (circuit) => {
    const { numQubits, instructions } = circuit;
    if (numQubits > target.numQubits) return `has ${target.numQubits} qubits, not ${numQubits}`;
    const needs = lacking.length > 0 && requiredFeatures(circuit);
    const missing = needs && lacking.find((name) => needs[name]);
    if (missing) return `has no ${FEATURE_NAMES[missing]}`;
    if (instructions.length > maxGates && instructions.filter(isOperation).length > maxGates) {
      return `runs at most ${maxGates} gates`;
    }
    let obstacle: string | undefined;
    if (gates || couplings) someInstruction(instructions, (part) => (obstacle = obstacleIn(part)) !== undefined);
    return obstacle;
  };
}

/**
 * What a pool accepts: all that its most capable member does, so that whatever fits the target runs somewhere. A union
 * would promise a wide circuit the features of a narrow device. The price and the wait are upper bounds.
 */
export function poolTarget(name: string, targets: readonly Target[]): Target {
  const featureCount = ({ features }: Target): number => Object.values(features).filter(Boolean).length;
  const freedom = ({ gates, couplings }: Target): number => Number(!gates) + Number(!couplings);
  const [best] = [...targets].sort(
    (a, b) => b.numQubits - a.numQubits || featureCount(b) - featureCount(a) || freedom(b) - freedom(a),
  );
  const { numQubits, features, gates, couplings, limits, calibration } = best!;
  const price = highestPrice(targets.flatMap((target) => target.price ?? []));
  const waits = targets.flatMap(({ queue }) => queue?.waitSeconds ?? []);
  return {
    name,
    numQubits,
    features,
    ...(gates && { gates }),
    ...(couplings && { couplings }),
    ...(limits?.maxGatesPerCircuit !== undefined && { limits: { maxGatesPerCircuit: limits.maxGatesPerCircuit } }),
    ...(calibration && targets.length === 1 && { calibration }),
    ...effectsOf(targets),
    ...(price && { price }),
    ...(waits.length > 0 && { queue: { waitSeconds: Math.max(...waits) } }),
  };
}

/** Every backend may run every circuit, and the dearest may run every shot. Different currencies do not add up. */
function highestPrice(prices: readonly Price[]): Price | undefined {
  const currency = prices[0]?.currency;
  if (currency === undefined || prices.some((price) => price.currency !== currency)) return undefined;
  const perCircuit = prices.reduce((sum, price) => sum + (price.perCircuit ?? 0), 0);
  const perShot = Math.max(...prices.map((price) => price.perShot ?? 0));
  const perSecond = Math.max(...prices.map((price) => price.perSecond ?? 0));
  return {
    currency,
    ...(perCircuit > 0 && { perCircuit }),
    ...(perShot > 0 && { perShot }),
    ...(perSecond > 0 && { perSecond }),
  };
}
