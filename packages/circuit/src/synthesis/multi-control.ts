import type { Angle, StandardGate } from '@q/core';
import { multiplyAngles } from '../angle.js';
import { gate } from '../instructions.js';
import { withControls } from '../modifiers.js';
import { parityRotations } from './multiplexor.js';

/** A Gray code takes 2^k `cx` for k controls. From six on, splitting the controls in two takes fewer. */
const MAX_GRAY_CONTROLS = 5;

/**
 * X on `target` under k controls, in 8k − 6 `cx`, with k − 2 `borrowed` qubits that may be in any state and get it
 * back. It is lemma 7.2 of Barenco et al. (1995), with Toffoli gates that are right only up to signs, which cancel.
 */
function borrowingX(controls: readonly number[], target: number, borrowed: readonly number[]): StandardGate[] {
  const k = controls.length;
  if (k <= 3) return [withControls(gate('x', [target]), controls)];
  const turn = (level: number, sign: number): StandardGate[] => {
    const ry = gate('ry', [borrowed[level]!], [(sign * Math.PI) / 4]);
    return [ry, gate('cx', [controls[level + 1]!, borrowed[level]!]), ry];
  };
  const link = (level: number): StandardGate => gate('cx', [borrowed[level - 1] ?? controls[0]!, borrowed[level]!]);
  const ladder: StandardGate[] = [];
  for (let level = k - 3; level >= 0; level--) ladder.push(...turn(level, 1), link(level));
  for (let level = 0; level <= k - 3; level++) ladder.push(...(level > 0 ? [link(level)] : []), ...turn(level, -1));
  const top = gate('ccx', [controls[k - 1]!, borrowed[k - 3]!, target]);
  return [top, ...ladder, top, ...ladder];
}

/** rz(θ) on `target` when every control is 1, with no spare qubit, in a number of `cx` linear in the controls. */
export function controlledRz(theta: Angle, controls: readonly number[], target: number): StandardGate[] {
  const k = controls.length;
  if (k <= 1) return [withControls(gate('rz', [target], [theta]), controls)];
  if (k <= MAX_GRAY_CONTROLS) {
    const sign = (mask: number): number =>
      controls.reduce((product, _, j) => ((mask >> j) & 1 ? -product : product), 1);
    return parityRotations(controls, target, (mask) => multiplyAngles(theta, sign(mask) / 2 ** k));
  }
  // The quarter turns add up only if both halves flip the target (Vale et al. 2023). Each half borrows the other.
  const [low, high] = [controls.slice(0, k >> 1), controls.slice(k >> 1)];
  const half = [
    gate('rz', [target], [multiplyAngles(theta, 1 / 4)]),
    ...borrowingX(low, target, high),
    gate('rz', [target], [multiplyAngles(theta, -1 / 4)]),
    ...borrowingX(high, target, low),
  ];
  return [...half, ...half];
}

/** The phase e^(iλ) when every one of `qubits` is 1, with no spare qubit, in a quadratic number of `cx`. */
export function controlledPhase(lambda: Angle, qubits: readonly number[]): StandardGate[] {
  return qubits.flatMap((target, k) => {
    const angle = multiplyAngles(lambda, 2 ** (k + 1 - qubits.length));
    return k === 0 ? [gate('p', [target], [angle])] : controlledRz(angle, qubits.slice(0, k), target);
  });
}
