import { evaluateAngle, gate, parameter } from '@q/circuit';
import { QError } from '@q/core';
import { builtIn, custom, derived, multiControlled, standard } from '../reading/library.js';
import type { KnownGate } from '../reading/library.js';

/** A wait, written as a gate whose one angle is its length. */
export function delayGate(unit: 's' | 'dt'): KnownGate {
  return builtIn(1, 1, (qubits, params) => {
    const duration = evaluateAngle(params[0]!);
    if (duration < 0) throw new QError('PARSE_ERROR', 'A delay cannot be negative.');
    return { kind: 'delay', qubits, duration, unit };
  });
}

/** What Quantinuum's `hqslib1.inc` adds to the common gates, as pytket reads it. */
export function quantinuumGates(): [string, KnownGate][] {
  const parameters = ['alpha', 'beta', 'gamma'];
  const body = (['rxx', 'ryy', 'rzz'] as const).map((name, i) => gate(name, [0, 1], [parameter(parameters[i]!)]));
  const gates = Object.entries({
    Rz: standard('rz'),
    U1q: standard('r'),
    ZZ: derived('rzz', 0, () => [Math.PI / 2]),
    RZZ: standard('rzz'),
    Rxxyyzz: custom({ name: 'Rxxyyzz', numQubits: 2, parameters, body }),
    // pytket takes both for an X under any number of controls.
    c3x: multiControlled('x'),
    c4x: multiControlled('x'),
    sleep: delayGate('s'),
  });
  for (let width = 2; width <= 20; width++) {
    const hint = builtIn(width, 0, (qubits) => ({ kind: 'barrier', qubits }));
    gates.push([`order${width}`, hint], [`group${width}`, hint]);
  }
  return gates;
}
