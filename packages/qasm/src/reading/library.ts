import { gate, GATES } from '@q/circuit';
import type { Angle, GateDefinition, GateName, Instruction } from '@q/core';
import { plural } from '@q/core/internal';
import { QASM_LIMITS } from './limits.js';
import { fail } from './source.js';
import type { Span } from './source.js';

/** A gate that a program may call by name. */
export interface KnownGate {
  /** Undefined if it takes any number from one up. */
  readonly numQubits: number | undefined;
  readonly numParams: number;
  /** How many instructions a call expands to, itself included. */
  readonly size: number;
  /** How many definitions deep a call reaches. */
  readonly height: number;
  readonly call: (qubits: readonly number[], params: readonly Angle[]) => Instruction;
}

export type Library = Map<string, KnownGate>;

export function builtIn(numQubits: number | undefined, numParams: number, call: KnownGate['call']): KnownGate {
  return { numQubits, numParams, size: 1, height: 0, call };
}

export function standard(name: GateName): KnownGate {
  return builtIn(GATES[name].numQubits, GATES[name].numParams, (qubits, params) => gate(name, qubits, params));
}

/** A standard gate whose angles are worked out from the call's. */
export function derived(name: GateName, numParams: number, angles: (...params: Angle[]) => Angle[]): KnownGate {
  return builtIn(GATES[name].numQubits, numParams, (qubits, params) => gate(name, qubits, angles(...params)));
}

export function custom(definition: GateDefinition, size = definition.body.length + 1, height = 1): KnownGate {
  const { numQubits, parameters } = definition;
  const call: KnownGate['call'] = (qubits, params) => ({ kind: 'custom', definition, qubits, params });
  return { numQubits, numParams: parameters.length, size, height, call };
}

/** A standard gate under as many more controls as the call has spare qubits. */
export function multiControlled(name: GateName, numQubits?: number): KnownGate {
  return builtIn(numQubits, 0, (qubits) => {
    const controls = qubits.slice(GATES[name].numQubits).map(() => 1 as const);
    return { ...gate(name, qubits), ...(controls.length > 0 && { controls }) };
  });
}

/** A Toffoli up to relative phases (Maslov 2016). A step is a gate on the target, or the control of a cx onto it. */
function relativeToffoli(name: string, target: number, steps: string): KnownGate {
  const body = steps
    .split(' ')
    .map((step) => (/\d/.test(step) ? gate('cx', [Number(step), target]) : gate(step as GateName, [target])));
  return custom({ name, numQubits: target + 1, parameters: [], body });
}

/** Their conventions differ between vendors, so each dialect states its own. */
const VENDOR_GATES = ['gphase', 'k', 'gpi', 'gpi2', 'ms'];

/** The gates of `qelib1.inc` and the rest of Qiskit's standard gates, with Qiskit's matrices. */
export function commonLibrary(): Library {
  const names = (Object.keys(GATES) as GateName[]).filter((name) => !VENDOR_GATES.includes(name));
  return new Map([
    ...names.map((name) => [name, standard(name)] as const),
    ...Object.entries({
      U: standard('u'),
      CX: standard('cx'),
      u3: standard('u'),
      u2: derived('u', 2, (phi, lambda) => [Math.PI / 2, phi, lambda]),
      u1: standard('p'),
      u0: derived('id', 1, () => []),
      cu1: standard('cp'),
      cu3: derived('cu', 3, (...angles) => [...angles, 0]),
      c3x: multiControlled('ccx', 4),
      c4x: multiControlled('ccx', 5),
      c3sqrtx: multiControlled('csx', 4),
      rccx: relativeToffoli('rccx', 2, 'h t 1 tdg 0 t 1 tdg h'),
      rc3x: relativeToffoli('rc3x', 3, 'h t 2 tdg h 0 t 1 tdg 0 t 1 tdg h t 2 tdg h'),
    }),
  ]);
}

/** Refuses a call with the wrong number of angles or qubits. */
export function refuseCall(span: Span, name: string, known: KnownGate, numParams: number, numQubits: number): never {
  const [wanted, given] =
    numParams === known.numParams
      ? [plural(known.numQubits ?? 1, 'qubit'), numQubits]
      : [plural(known.numParams, 'angle'), numParams];
  return fail(span, `The gate ${name} takes ${wanted}, not ${given}.`);
}

/** Refuses a definition that reaches through too many others. */
export function checkHeight(height: number, span: Span): void {
  if (height > QASM_LIMITS.nesting) {
    fail(span, `Gates may call each other ${QASM_LIMITS.nesting} deep at most.`, 'LIMIT_EXCEEDED');
  }
}
