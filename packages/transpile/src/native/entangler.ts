import { gate, parameter } from '@q/circuit';
import type { WeylCoordinates } from '@q/circuit';
import { inverseRotor, minimalCxCount, multiplyRotors } from '@q/circuit/internal';
import type { Rotor } from '@q/circuit/internal';
import type { Angle, GateName } from '@q/core';
import { lower } from '../lower.js';
import { actionOnZ, IDENTITY, TOLERANCE } from '../node.js';

/** How a device entangles: with a gate like `cx`, with a rotation by any angle, or with `iswap`. */
export type Family = 'cx' | 'continuous' | 'iswap';

/** The fewest native gates that make an interaction. */
export function gateCount(family: Family, coordinates: WeylCoordinates): number {
  if (family === 'continuous') return coordinates.filter((value) => Math.abs(value) > TOLERANCE).length;
  const count = minimalCxCount(coordinates, TOLERANCE);
  if (family === 'cx' || count % 3 === 0) return count;
  return coordinates[1] > Math.PI / 4 - TOLERANCE ? 1 : 2;
}

/** What a native gate needs on one operand to be a ZZ rotation. */
interface Dressing {
  readonly before: Rotor;
  readonly after: Rotor;
  /** The sign with which a Z rotation passes through the native gate; 0 if it cannot. */
  readonly zSign: number;
}

/** A native gate that is a ZZ rotation between one-qubit gates. */
export interface Entangler {
  readonly name: GateName;
  readonly operands: readonly Dressing[];
  /** Left to add to the global phase. */
  readonly phase: number;
}

/** Lowers the gate as any circuit's would be, so that a circuit written in it comes back as it was. */
function dress(name: GateName, params: readonly Angle[]): Entangler {
  const before = [IDENTITY, IDENTITY];
  const after = [IDENTITY, IDENTITY];
  let side = before;
  let phase = 0;
  for (const node of lower([gate(name, [0, 1], params)])) {
    if (node.kind === 'zz') side = after;
    if (node.kind === 'local') side[node.qubits[0]!] = multiplyRotors(side[node.qubits[0]!]!, inverseRotor(node.rotor));
    if (node.kind === 'verbatim' && node.instruction.kind === 'gate') phase -= node.instruction.params[0] as number;
  }
  const operands = [0, 1].map((j) => ({
    before: before[j]!,
    after: after[j]!,
    zSign: actionOnZ(before[j]!) * actionOnZ(after[j]!),
  }));
  return { name, operands, phase };
}

export interface Entanglers {
  /** Absent if the device cannot entangle in a way that the compiler knows. */
  readonly family: Family | undefined;
  /** Makes rzz(π/2). */
  readonly fixed: Entangler | undefined;
  /** Makes any ZZ rotation, with the angle as its last parameter. `cp` needs more, which the emitter adds. */
  readonly continuous: Entangler | undefined;
}

const FIXED: readonly GateName[] = ['cz', 'cx', 'ecr', 'cy', 'ch'];
const CONTINUOUS: readonly GateName[] = ['rzz', 'ms', 'rxx', 'rzx', 'ryy', 'cp'];

export const KNOWN_ENTANGLERS: readonly GateName[] = [...FIXED, ...CONTINUOUS, 'iswap'];

/** The two-qubit gates, of those that a device has, which the compiler will use. */
export function entanglersOf(gates: readonly GateName[]): Entanglers {
  const fixed = FIXED.find((name) => gates.includes(name));
  const continuous = CONTINUOUS.find((name) => gates.includes(name));
  const theta = parameter('θ');
  return {
    family: continuous ? 'continuous' : fixed ? 'cx' : gates.includes('iswap') ? 'iswap' : undefined,
    fixed: fixed && dress(fixed, []),
    continuous: continuous && {
      ...dress(continuous === 'cp' ? 'rzz' : continuous, continuous === 'ms' ? [0, 0, theta] : [theta]),
      name: continuous,
    },
  };
}
