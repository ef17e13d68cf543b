import { QError } from '@q/core';
import type {
  Angle,
  Channel,
  Circuit,
  ClassicalExpression,
  GateDefinition,
  GateName,
  Instruction,
  Matrix,
  Register,
} from '@q/core';
import { checkInteger, plural } from '@q/core/internal';
import { registerIndices } from './classical.js';
import { createCircuit, MAX_WIDTH } from './create.js';
import { GateMethods } from './gate-methods.js';
import { gate, ifBlock, whileBlock } from './instructions.js';
import { matrixFrom } from './matrix.js';
import type { MatrixEntry } from './matrix.js';
import { withControls } from './modifiers.js';
import { remap } from './remap.js';
import { checkInstruction } from './validate.js';
import type { Scope } from './validate.js';

/** A number of qubits or bits, or registers by name and size, such as `{ data: 3, ancilla: 1 }`. */
export type RegisterSpec = number | Readonly<Record<string, number>>;

/** Options of `circuit`. */
export interface BuilderOptions {
  readonly name?: string;
  /** Fixes the order in which a list of values binds the parameters. By default they are sorted by name. */
  readonly parameters?: readonly string[];
}

/** Where `append` puts another circuit: entry i is the place of its qubit or bit i. By default they keep their indices. */
export interface Wiring {
  readonly qubits?: readonly number[];
  readonly clbits?: readonly number[];
}

type Block = (builder: CircuitBuilder) => unknown;

function layOut(width: RegisterSpec, defaultName: string, noun: string): Register[] {
  let start = 0;
  const sizes = typeof width === 'object' ? Object.entries(width) : width === 0 ? [] : [[defaultName, width] as const];
  return sizes.map(([name, size]) => {
    checkInteger(`The number of ${noun}s`, size, 0, MAX_WIDTH);
    return { name, start: (start += size) - size, size };
  });
}

function widthOf(registers: readonly Register[]): number {
  return registers.reduce((sum, { size }) => sum + size, 0);
}

/** Collects instructions, and refuses a bad one at the call that adds it. `build` gives the immutable circuit. */
export class CircuitBuilder extends GateMethods {
  readonly #qubitRegisters: readonly Register[];
  #clbitRegisters: readonly Register[];
  readonly #options: BuilderOptions;
  #scope: Scope;
  #instructions: Instruction[] = [];

  constructor(qubits: RegisterSpec, clbits: RegisterSpec = 0, options: BuilderOptions = {}) {
    super();
    this.#qubitRegisters = layOut(qubits, 'q', 'qubit');
    this.#clbitRegisters = layOut(clbits, 'c', 'bit');
    this.#options = options;
    const [numQubits, numBits] = [widthOf(this.#qubitRegisters), widthOf(this.#clbitRegisters)];
    this.#scope = { numQubits, numBits, parameters: new Set(), checked: new Map() };
  }

  /** The indices of a named register's qubits or bits. */
  register(name: string): number[] {
    const found = [...this.#qubitRegisters, ...this.#clbitRegisters].find((register) => register.name === name);
    if (!found) throw new QError('INVALID_CIRCUIT', `There is no register "${name}".`);
    return registerIndices(found);
  }

  /** Adds one instruction of any kind. */
  add(instruction: Instruction): this {
    checkInstruction(instruction, this.#instructions.length, this.#scope);
    this.#instructions.push(instruction);
    return this;
  }

  gate(name: GateName, qubits: readonly number[], params: readonly Angle[] = []): this {
    return this.add(gate(name, [...qubits], [...params]));
  }

  /** exp(−iθP/2), where letter j of `paulis` acts on `qubits[j]`; by default on qubit j. */
  pauliRotation(theta: Angle, paulis: string, qubits: readonly number[] = [...[...paulis].keys()]): this {
    return this.add({ kind: 'pauliRotation', paulis, qubits: [...qubits], params: [theta] });
  }

  /** Any unitary, given as a matrix or as rows. `qubits[j]` is bit j of its index. */
  unitary(entries: Matrix | readonly (readonly MatrixEntry[])[], qubits: readonly number[], label?: string): this {
    const matrix = 'rows' in entries ? structuredClone(entries) : matrixFrom(entries);
    return this.add({ kind: 'unitary', matrix, qubits: [...qubits], ...(label !== undefined && { label }) });
  }

  /** Applies a gate made by `defineGate`. */
  call(definition: GateDefinition, qubits: readonly number[], params: readonly Angle[] = []): this {
    return this.add({ kind: 'custom', definition, qubits: [...qubits], params: [...params] });
  }

  /** Makes the gates that `body` adds act only when each control holds its value, by default 1. */
  controlled(controls: readonly number[], body: Block, values: readonly (0 | 1)[] = controls.map(() => 1)): this {
    for (const instruction of this.#collect(body)) this.add(withControls(instruction, controls, values));
    return this;
  }

  /** Measures a qubit into a classical bit, by default the one with the same index. */
  measure(qubit: number, clbit: number = qubit): this {
    return this.add({ kind: 'measure', qubits: [qubit], clbit });
  }

  /** Measures qubit i into bit i, for all qubits. A circuit with no classical bits gains a register `meas` for them. */
  measureAll(): this {
    const { numQubits, numBits } = this.#scope;
    if (numBits === 0) {
      this.#clbitRegisters = layOut(numQubits, 'meas', 'bit');
      this.#scope = { ...this.#scope, numBits: numQubits };
    }
    for (let qubit = 0; qubit < numQubits; qubit++) this.measure(qubit);
    return this;
  }

  /** Returns qubits to |0⟩. */
  reset(...qubits: [number, ...number[]]): this {
    for (const qubit of qubits) this.add({ kind: 'reset', qubits: [qubit] });
    return this;
  }

  /** A barrier on these qubits, or on all. */
  barrier(...qubits: number[]): this {
    const size = this.#scope.numQubits;
    return this.add({ kind: 'barrier', qubits: qubits.length > 0 ? qubits : registerIndices({ start: 0, size }) });
  }

  /** Lets qubits idle. */
  delay(seconds: number, ...qubits: [number, ...number[]]): this {
    return this.add({ kind: 'delay', qubits, duration: seconds, unit: 's' });
  }

  /** Applies a noise channel. */
  channel(channel: Channel, ...qubits: [number, ...number[]]): this {
    return this.add({ kind: 'channel', qubits, channel });
  }

  /** Marks these wires for the circuit cutter to cut here. */
  cutWire(...qubits: [number, ...number[]]): this {
    return this.add({ kind: 'cut', qubits });
  }

  /** Marks the gate just added for the circuit cutter to cut. */
  cutGate(): this {
    const last = this.#instructions.at(-1);
    if (!last || !('params' in last || 'matrix' in last) || last.qubits.length < 2) {
      throw new QError('INVALID_CIRCUIT', 'cutGate() must follow a gate on two or more qubits.');
    }
    this.#instructions[this.#instructions.length - 1] = { ...last, cut: true };
    return this;
  }

  /** Runs `body` in the shots where `condition` holds, and `elseBody` in the others. */
  if(condition: ClassicalExpression, body: Block, elseBody?: Block): this {
    return this.add(ifBlock(condition, this.#collect(body), elseBody && this.#collect(elseBody)));
  }

  /** Repeats `body` while `condition` holds. A shot that needs more than `maxIterations` (1000) fails the run. */
  while(condition: ClassicalExpression, body: Block, maxIterations?: number): this {
    return this.add(whileBlock(condition, this.#collect(body), maxIterations));
  }

  /** Adds another circuit's instructions. */
  append(other: Circuit, { qubits, clbits }: Wiring = {}): this {
    if (other.numScratchBits > 0) {
      throw new QError('INVALID_CIRCUIT', 'This circuit has classical variables; join it with compose().');
    }
    const qubit = placing(qubits, other.numQubits, 'qubit');
    const clbit = placing(clbits, other.numClbits, 'bit');
    for (const instruction of other.instructions) this.add(remap(instruction, qubit, clbit));
    return this;
  }

  /** The circuit so far. The builder can go on, and the circuit does not change with it. */
  build(): Circuit {
    return createCircuit({
      ...this.#options,
      numQubits: this.#scope.numQubits,
      numClbits: this.#scope.numBits,
      qubitRegisters: this.#qubitRegisters,
      clbitRegisters: this.#clbitRegisters,
      instructions: this.#instructions,
    });
  }

  #collect(body: Block): Instruction[] {
    const outer = this.#instructions;
    const inner = (this.#instructions = []);
    try {
      body(this);
    } finally {
      this.#instructions = outer;
    }
    return inner;
  }
}

/** The index map for a list of places, which must hold one distinct place for each of `width` wires. */
export function placing(places: readonly number[] | undefined, width: number, noun: string): (index: number) => number {
  if (places && (places.length !== width || new Set(places).size !== width)) {
    const message = `The added circuit needs ${plural(width, `distinct ${noun}`)}, not [${places.join(', ')}].`;
    throw new QError('INVALID_CIRCUIT', message);
  }
  return (index) => (places ? places[index]! : index);
}

/**
 * Starts a circuit.
 * @example circuit(2).h(0).cx(0, 1).measureAll().build()
 */
export function circuit(qubits: RegisterSpec, clbits?: RegisterSpec, options?: BuilderOptions): CircuitBuilder {
  return new CircuitBuilder(qubits, clbits, options);
}
