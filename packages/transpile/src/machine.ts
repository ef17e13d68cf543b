import type { GateName, Target } from '@q/core';
import { chipOf } from '@q/graph/internal';
import { Coupling } from './layout/coupling.js';
import { entanglersOf } from './native/entangler.js';
import type { Entanglers, Family } from './native/entangler.js';
import { pulseSetOf } from './native/pulses.js';
import type { PulseSet } from './native/pulses.js';

/** All that the compiler works out about a target before it sees a circuit. */
export interface Machine extends Entanglers {
  readonly name: string;
  readonly family: Family;
  readonly pulses: PulseSet;
  /** Absent if every qubit and pair is as good as any other. */
  readonly coupling: Coupling | undefined;
  /** Whether a gate may run on a pair in this order. */
  readonly allows: (pair: readonly number[]) => boolean;
}

/** What circuits are written in for a target that runs every gate. */
const DEFAULT_GATES: readonly GateName[] = ['u', 'cx'];

const machines = /* @__PURE__ */ new WeakMap<Target, Machine>();

function readMachine(target: Target): Machine {
  const { name, gates = DEFAULT_GATES, couplings, calibration } = target;
  const chip = couplings || calibration ? chipOf(target) : undefined;
  const entanglers = entanglersOf(gates);
  return {
    ...entanglers,
    name,
    family: entanglers.family ?? 'cx',
    pulses: pulseSetOf(gates),
    coupling: chip && new Coupling(chip),
    allows: (pair) => !chip || chip.couplerCost(pair[0]!, pair[1]!) < Infinity,
  };
}

/** It is worked out once for each target object. */
export function machineOf(target: Target): Machine {
  if (!machines.has(target)) machines.set(target, readMachine(target));
  return machines.get(target)!;
}
