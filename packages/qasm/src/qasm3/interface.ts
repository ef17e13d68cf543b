import { createCircuit, parameter } from '@q/circuit';
import { registerIndices, remap } from '@q/circuit/internal';
import { QError } from '@q/core';
import type { Circuit, Register } from '@q/core';
import { checkWidth } from '../reading/operands.js';
import type { Operand } from '../reading/operands.js';
import { excerpt } from '../reading/source.js';
import type { Span } from '../reading/source.js';
import type { Bit, Flow } from './flow.js';
import type { Declaration } from './syntax/tree.js';
import { countUses, withoutRelays } from './tidy.js';
import { boolean, float, isWhole, refuse, whole } from './values/types.js';
import { bitsOf, declare, store, viewOf } from './variables.js';
import type { ArrayOf, Entity, Variable } from './variables.js';

/** The value of an `input`. A string gives bits as the program writes them, the last being bit 0. */
export type InputValue = number | bigint | boolean | string | readonly InputValue[];

function givenValue(value: InputValue, target: Entity | undefined, name: string): Entity {
  const type = target?.kind === 'variable' ? target.type : undefined;
  const wrong = (wanted: string): never =>
    refuse(`The input ${excerpt(name)} needs ${wanted}, not ${excerpt(String(value))}.`, 'INVALID_ARGUMENT');
  if (!type) {
    const items = target?.kind === 'array' ? target.items : [];
    if (!Array.isArray(value) || value.length !== items.length) return wrong(`a list of ${items.length}`);
    return { kind: 'array', items: value.map((item: InputValue, i) => givenValue(item, items[i], `${name}[${i}]`)) };
  }
  if (!isWhole(type) || type.kind === 'angle') {
    if (typeof value !== 'number' || !Number.isFinite(value)) return wrong('a finite number');
    return type.kind === 'duration' ? { kind: 'duration', seconds: value, ticks: 0 } : float(value);
  }
  const isBits = typeof value === 'string' && /^[01]+$/.test(value) && value.length === type.width;
  const isInteger = typeof value === 'bigint' || typeof value === 'boolean' || Number.isSafeInteger(value);
  const number = isBits ? BigInt(`0b${value}`) : isInteger ? BigInt(value as number) : undefined;
  if (number === undefined || number !== (type.kind === 'int' ? BigInt.asIntN : BigInt.asUintN)(type.width!, number)) {
    return wrong(type.kind === 'bool' ? '0 or 1' : `a whole number that fits ${type.kind}[${type.width}]`);
  }
  return type.kind === 'bool' ? boolean(number === 1n) : whole('int', undefined, number);
}

/** What a program shows to the outside: its qubits, its inputs, and the variables that results report. */
export class ProgramInterface {
  private readonly flow: Flow;
  private readonly inputs: Map<string, InputValue>;
  private readonly qubitRegisters: Register[] = [];
  private readonly parameters: string[] = [];
  /** The global variables that could be reported, the most preferred kind first. */
  private readonly candidates = {
    output: new Map<string, Variable>(),
    bit: new Map<string, Variable>(),
    other: new Map<string, Variable>(),
  };
  /** The results of `measure` statements that store them nowhere. */
  private readonly unstored: Bit[] = [];
  private numQubits = 0;

  constructor(flow: Flow, inputs: Readonly<Record<string, InputValue>>) {
    this.flow = flow;
    this.inputs = new Map(Object.entries(inputs));
  }

  private refuseMixedQubits(): never {
    return refuse('Mixing physical qubits such as $0 with declared ones is not supported.', 'UNSUPPORTED');
  }

  declareQubits(node: Declaration, size: number | undefined): Operand {
    if (this.numQubits > 0 && this.qubitRegisters.length === 0) this.refuseMixedQubits();
    const register = { name: node.name.name, start: this.numQubits, size: size ?? 1 };
    checkWidth((this.numQubits += register.size), 'qubit', node);
    this.qubitRegisters.push(register);
    return size === undefined ? register.start : registerIndices(register);
  }

  physicalQubit(qubit: number, span: Span): number {
    if (this.qubitRegisters.length > 0) this.refuseMixedQubits();
    checkWidth((this.numQubits = Math.max(this.numQubits, qubit + 1)), 'qubit', span);
    return qubit;
  }

  allQubits(): number[] {
    return registerIndices({ start: 0, size: this.numQubits });
  }

  /** The input with its given value. A real one that has none becomes a parameter of the circuit. */
  input(name: string, target: Variable | ArrayOf): Entity {
    const value = this.inputs.get(name);
    this.inputs.delete(name);
    if (value === undefined) return this.asParameters(name, target);
    store(target, givenValue(value, target, name), this.flow);
    return target;
  }

  private asParameters(name: string, target: Entity): Entity {
    if (target.kind === 'array')
      return { kind: 'array', items: target.items.map((item, i) => this.asParameters(`${name}[${i}]`, item)) };
    const { type, depth } = target as Variable;
    if (type.kind !== 'float' && type.kind !== 'angle') {
      refuse(`No value was given for the input ${excerpt(name)}.`, 'UNBOUND_PARAMETER');
    }
    this.parameters.push(name);
    return { ...declare({ kind: 'float', width: undefined }, depth), value: float(parameter(name)) };
  }

  /** Notes a global variable, before it is given its first value. */
  declareGlobal(node: Declaration, variable: Variable | ArrayOf): void {
    const isOutput = node.qualifier === 'output';
    if (variable.kind === 'array') {
      if (!isOutput) return;
      const element = (item: Entity, i: number): void =>
        this.declareGlobal({ ...node, name: { ...node.name, name: `${node.name.name}[${i}]` } }, item as Variable);
      return variable.items.forEach(element);
    }
    if (!isWhole(variable.type)) return;
    const kind = isOutput ? 'output' : node.type.name === 'bit' ? 'bit' : 'other';
    this.candidates[kind].set(node.name.name, variable);
    if (kind === 'other') return;
    const bits = bitsOf(variable, this.flow);
    this.flow.settle(bits);
    for (const bit of bits) {
      bit.isReported = true;
      // Left unknown, so that a condition on it still means something after the circuit is joined to another.
      if (!node.value) bit.known = undefined;
    }
  }

  noteUnstored(result: Variable): void {
    for (const bit of result.bits!) this.unstored.push(bit);
  }

  /** The finished circuit, with the reported bits numbered first. */
  circuit(): Circuit {
    const { flow, numQubits, qubitRegisters, parameters } = this;
    if (this.inputs.size > 0) {
      throw new QError(
        'INVALID_ARGUMENT',
        `The program has no input named ${excerpt([...this.inputs.keys()].join(', '))}.`,
      );
    }
    const { output, bit, other } = this.candidates;
    const measured = [...other].filter(([, { bits }]) => bits?.some(({ known }) => known === undefined));
    if (measured.length === 0 && this.unstored.length > 0) measured.push(['meas', viewOf(this.unstored, false)]);
    const order = new Map<number, number>();
    const clbitRegisters = [...(output.size > 0 ? output : bit.size > 0 ? bit : measured)].map(([name, variable]) => {
      const start = order.size;
      for (const clbit of flow.settle(variable.bits!)) order.set(clbit, order.size);
      return { name, start, size: order.size - start };
    });
    const numClbits = order.size;
    let { instructions } = flow;
    if (flow.numBits > numClbits) {
      const uses = countUses(instructions, new Uint32Array(flow.numBits));
      instructions = withoutRelays(instructions, (clbit) => uses[clbit] === 2 && !order.has(clbit));
      countUses(instructions, uses.fill(0)).forEach(
        (count, clbit) => count > 0 && !order.has(clbit) && order.set(clbit, order.size),
      );
    }
    if ([...order].some(([from, to]) => from !== to)) {
      instructions = instructions.map((part) =>
        remap(
          part,
          (qubit) => qubit,
          (clbit) => order.get(clbit)!,
        ),
      );
    }
    return createCircuit({
      numQubits,
      numClbits,
      numScratchBits: order.size - numClbits,
      ...(qubitRegisters.length > 0 && { qubitRegisters }),
      clbitRegisters,
      parameters,
      instructions,
    });
  }
}
