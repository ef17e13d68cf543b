import { isOperation } from '@q/circuit';
import type { Circuit, GateName, Instruction } from '@q/core';
import { realText } from '../writing/angles.js';
import { GateWriter } from '../writing/gates.js';
import type { GateSyntax } from '../writing/gates.js';
import { isWellKnownGate, Names } from '../writing/names.js';
import { cannotExpress, elementNames, renameRegisters } from '../writing/registers.js';
import { KEYWORDS, TYPE_WORDS } from './syntax/keywords.js';
import { CONSTANTS, isBuiltInFunction } from './values/functions.js';
import { ClassicalWriter } from './write-classical.js';

/** Options of `toQasm3`. */
export interface Qasm3WriteOptions {
  /** Writes qubit k as the physical qubit `$k` and declares none, as a device wants a compiled circuit. */
  readonly physicalQubits?: boolean;
}

/** The gates of `stdgates.inc`. `u` is not among them, as tools disagree on the global phase of `U` and `u3`. */
// prettier-ignore
const LIBRARY: readonly GateName[] = [
  'gphase', 'id', 'x', 'y', 'z', 'h', 's', 'sdg', 't', 'tdg', 'sx', 'p', 'rx', 'ry', 'rz',
  'cx', 'cy', 'cz', 'ch', 'cp', 'crx', 'cry', 'crz', 'cu', 'swap', 'ccx', 'cswap',
];

function gateSyntax(): GateSyntax {
  const functions = { asin: 'arcsin', acos: 'arccos', atan: 'arctan', ln: 'log' };
  return {
    library: Object.fromEntries(LIBRARY.map((name) => [name, name])),
    hasModifiers: true,
    power: '**',
    functions,
  };
}

function legalise(name: string): string {
  const plain = name
    .normalize()
    .replace(/[^\p{L}\p{Nl}\d_]+$/u, '')
    .replace(/[^\p{L}\p{Nl}\d_]+/gu, '_');
  return /^\d|^$/.test(plain) ? `_${plain}` : plain;
}

function isReserved(name: string): boolean {
  return (
    name === 'im' ||
    KEYWORDS.has(name) ||
    TYPE_WORDS.has(name) ||
    CONSTANTS.has(name) ||
    isBuiltInFunction(name) ||
    isWellKnownGate(name)
  );
}

/**
 * Writes OpenQASM 3.0 on `stdgates.inc`, with the global phase, and with an `input` for each unbound parameter, in
 * their order. Noise is refused, and a `while` loses its cap on rounds.
 */
export function toQasm3(circuit: Circuit, { physicalQubits = false }: Qasm3WriteOptions = {}): string {
  const { numQubits, numClbits, numScratchBits } = circuit;
  const names = new Names(legalise, isReserved);
  const inputs = names.takeAll(circuit.parameters);
  const qubits = physicalQubits ? [] : renameRegisters(circuit.qubitRegisters, names);
  const clbits = renameRegisters(circuit.clbitRegisters, names);
  const scratch = renameRegisters([{ name: 'scratch', start: numClbits, size: numScratchBits }], names);
  const temporary = names.take('copy');
  const parameterNames = new Map(circuit.parameters.map((name, i) => [name, inputs[i]!]));
  const qubitNames = physicalQubits ? Array.from({ length: numQubits }, (_, i) => `$${i}`) : elementNames(qubits);
  const gates = new GateWriter(gateSyntax(), names);
  const classical = new ClassicalWriter([...clbits, ...scratch]);

  const lines: string[] = [];
  function write(instructions: readonly Instruction[], indent: string): void {
    const add = (line: string): number => lines.push(indent ? line.replace(/^/gm, indent) : line);
    for (const instruction of instructions) {
      if (isOperation(instruction)) gates.statements(instruction, qubitNames, parameterNames).forEach(add);
      else if (instruction.kind === 'assign') classical.assignment(instruction, temporary).forEach(add);
      else if (instruction.kind === 'channel') cannotExpress(3, 'a noise channel', 'Save the circuit as JSON instead.');
      else if (instruction.kind === 'if' || instruction.kind === 'while') {
        add(`${instruction.kind} (${classical.condition(instruction.condition)}) {`);
        write(instruction.body, `${indent}  `);
        if (instruction.kind === 'if' && instruction.elseBody.length > 0) {
          add('} else {');
          write(instruction.elseBody, `${indent}  `);
        }
        add('}');
      } else if (instruction.qubits.length > 0) {
        const operands = instruction.qubits.map((qubit) => qubitNames[qubit]).join(', ');
        if (instruction.kind === 'measure') add(`${classical.clbitNames[instruction.clbit]} = measure ${operands};`);
        else if (instruction.kind === 'cut') add(`// @cut wire ${operands}`);
        else if (instruction.kind !== 'delay') add(`${instruction.kind} ${operands};`);
        else
          add(
            `delay[${instruction.unit === 'dt' ? `${instruction.duration}dt` : `${realText(instruction.duration)}s`}] ${operands};`,
          );
      }
    }
  }

  // Scratch bits stay out of the results: `output` names the bits that are in, or else a block hides them.
  const isHidden = scratch.length > 0 && clbits.length === 0;
  lines.push(...scratch.map(({ name, size }) => `${isHidden ? '{\n  ' : ''}bit[${size}] ${name};`));
  write(circuit.instructions, isHidden ? '  ' : '');
  return ['OPENQASM 3.0;', 'include "stdgates.inc";']
    .concat(
      inputs.map((name) => `input float[64] ${name};`),
      gates.definitions,
      qubits.map(({ name, size }) => `qubit[${size}] ${name};`),
      clbits.map(({ name, size }) => `${scratch.length > 0 ? 'output ' : ''}bit[${size}] ${name};`),
      lines,
      isHidden ? '}\n' : '',
    )
    .join('\n');
}
