import { isOperation } from '@q/circuit';
import { clbitsOf, clbitsWritten, evaluateClassical } from '@q/circuit/internal';
import { QError } from '@q/core';
import type { Circuit, ClassicalExpression, If, Instruction, Register } from '@q/core';
import { GateWriter } from '../writing/gates.js';
import type { GateSyntax } from '../writing/gates.js';
import { isWellKnownGate, Names } from '../writing/names.js';
import { cannotExpress, elementNames, registersByIndex, renameRegisters } from '../writing/registers.js';
import { FUNCTIONS, KEYWORDS } from './keywords.js';

/** The gates of the original `qelib1.inc`, which every reader has. Its `cu3` is left out: copies of it differ. */
// prettier-ignore
const SYNTAX: GateSyntax = {
  library: {
    id: 'id', x: 'x', y: 'y', z: 'z', h: 'h', s: 's', sdg: 'sdg', t: 't', tdg: 'tdg', rx: 'rx', ry: 'ry', rz: 'rz',
    p: 'u1', u: 'u3', cx: 'cx', cy: 'cy', cz: 'cz', ch: 'ch', crz: 'crz', cp: 'cu1', ccx: 'ccx',
  },
  hasModifiers: false,
  power: '^',
  functions: {},
};

/** The widest register for which a condition is written out as the values that meet it. */
const MAX_LISTED_BITS = 8;
const USE_QASM3 = 'Write OpenQASM 3 instead.';

/** The one kind of condition there is: that a register holds one of these values. */
interface Guard {
  readonly register: Register;
  readonly values: readonly bigint[];
}

function legalise(name: string): string {
  const plain = name.replace(/\W+/g, '_').replace(/_$/, '');
  return /^[a-z]\w*$/.test(name) ? name : /^[a-z]/.test(plain) ? plain : `n_${plain}`;
}

/** The value that the condition asks of the whole register, if it has that form. */
function requiredValue(condition: ClassicalExpression, { start, size }: Register): bigint | undefined {
  if (condition.kind !== 'binary' || condition.op !== '==') return undefined;
  const { left, right } = condition;
  const isWhole =
    left.kind === 'bits' &&
    !left.signed &&
    left.clbits.length === size &&
    left.clbits.every((clbit, i) => clbit === start + i);
  return isWhole && right.kind === 'integer' ? right.value : undefined;
}

class Writer {
  private readonly lines: string[] = [];
  private readonly gates: GateWriter;
  private readonly declarations: string[];
  private readonly qubitNames: readonly string[];
  private readonly clbitNames: readonly string[];
  private readonly registerOf: readonly Register[];
  private readonly noParameters = new Map<string, string>();

  constructor(circuit: Circuit) {
    const names = new Names(
      legalise,
      (name) => KEYWORDS.includes(name) || FUNCTIONS.includes(name) || isWellKnownGate(name),
    );
    const [qubits, clbits] = [
      renameRegisters(circuit.qubitRegisters, names),
      renameRegisters(circuit.clbitRegisters, names),
    ];
    this.declarations = [
      ...qubits.map(({ name, size }) => `qreg ${name}[${size}];`),
      ...clbits.map(({ name, size }) => `creg ${name}[${size}];`),
    ];
    this.gates = new GateWriter(SYNTAX, names);
    this.qubitNames = elementNames(qubits);
    this.clbitNames = elementNames(clbits);
    this.registerOf = registersByIndex(clbits);
    for (const instruction of circuit.instructions) this.write(instruction);
  }

  text(): string {
    return ['OPENQASM 2.0;', 'include "qelib1.inc";']
      .concat(this.gates.definitions, this.declarations, this.lines, '')
      .join('\n');
  }

  private statements(instruction: Instruction): string[] {
    if (isOperation(instruction)) return this.gates.statements(instruction, this.qubitNames, this.noParameters);
    const qubits = instruction.qubits.map((qubit) => this.qubitNames[qubit]).join(', ');
    switch (instruction.kind) {
      case 'measure':
        return [`measure ${qubits} -> ${this.clbitNames[instruction.clbit]};`];
      case 'reset':
      case 'barrier':
        return qubits ? [`${instruction.kind} ${qubits};`] : [];
      case 'cut':
        return qubits ? [`// @cut wire ${qubits}`] : [];
      case 'channel':
        return cannotExpress(2, 'a noise channel', 'Save the circuit as JSON instead.');
      default:
        return cannotExpress(
          2,
          instruction.kind === 'assign' ? 'a classical assignment' : `a ${instruction.kind}`,
          USE_QASM3,
        );
    }
  }

  private write(instruction: Instruction, guard?: Guard): void {
    if (instruction.kind === 'if') return this.conditional(instruction, guard);
    // A barrier cannot have a condition, and needs none.
    const isGuarded = guard && instruction.kind !== 'barrier' && instruction.kind !== 'cut';
    for (const statement of this.statements(instruction)) {
      if (!isGuarded) this.lines.push(statement);
      else
        for (const value of guard.values)
          this.lines.push(
            `if (${guard.register.name} == ${value})${statement.startsWith('//') ? '\n' : ' '}${statement}`,
          );
    }
  }

  private conditional({ condition, body, elseBody }: If, outer: Guard | undefined): void {
    const clbits = clbitsOf(condition);
    if (clbits.length === 0) {
      return (evaluateClassical(condition, []) ? body : elseBody).forEach((part) => this.write(part, outer));
    }
    const register = outer?.register ?? this.registerOf[clbits[0]!]!;
    if (clbits.some((clbit) => this.registerOf[clbit] !== register))
      cannotExpress(2, 'a condition on several registers', USE_QASM3);
    const { start, size } = register;
    const required = elseBody.length === 0 ? requiredValue(condition, register) : undefined;
    if (!outer && required === undefined && size > MAX_LISTED_BITS) {
      cannotExpress(
        2,
        `this condition on the ${size} bits of ${register.name}: it can only test that they equal a number`,
        USE_QASM3,
      );
    }
    const listed = (): bigint[] =>
      required === undefined ? Array.from({ length: 2 ** size }, (_, i) => BigInt(i)) : [required];
    const candidates = outer?.values ?? listed().filter((value) => value >> BigInt(size) === 0n);
    const holds = (value: bigint): boolean => {
      if (required !== undefined) return value === required;
      const bits: number[] = [];
      for (const clbit of clbits) bits[clbit] = Number((value >> BigInt(clbit - start)) & 1n);
      return evaluateClassical(condition, bits) !== 0n;
    };
    const [met, unmet] = [candidates.filter(holds), candidates.filter((value) => !holds(value))];
    // Each statement tests the register anew, so only the very last may change it.
    const parts = [...body.map((part) => [part, met] as const), ...elseBody.map((part) => [part, unmet] as const)];
    parts.forEach(([part, values], i) => {
      const writesRegister = clbitsWritten(part).some((clbit) => this.registerOf[clbit] === register);
      if (writesRegister && (i < parts.length - 1 || values.length > 1)) {
        cannotExpress(2, 'a conditional block that changes the register it tests', USE_QASM3);
      }
      this.write(part, { register, values });
    });
  }
}

/**
 * Writes plain OpenQASM 2.0 that needs only the original `qelib1.inc`; other gates get definitions. The global phase
 * is dropped. Unbound parameters, loops, assignments, delays and noise are refused.
 */
export function toQasm2(circuit: Circuit): string {
  if (circuit.parameters.length > 0) {
    const message = `OpenQASM 2 cannot express the unbound parameter ${circuit.parameters[0]}. Bind it, or write OpenQASM 3.`;
    throw new QError('UNBOUND_PARAMETER', message);
  }
  if (circuit.numScratchBits > 0) cannotExpress(2, 'classical variables that results leave out', USE_QASM3);
  return new Writer(circuit).text();
}
