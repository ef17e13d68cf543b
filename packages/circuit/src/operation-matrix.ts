import { QError } from '@q/core';
import type { Circuit, Instruction, Matrix, Operation, ParameterValues } from '@q/core';
import { evaluateAngle } from './angle.js';
import type { Bindings } from './angle.js';
import { resolveParameters } from './bind.js';
import { flattenInstructions } from './flatten.js';
import { GATES } from './gates.js';
import { isOperation, targetsOf } from './instructions.js';
import { controlledMatrix, identityMatrix, pauliRotationMatrix, zeroMatrix } from './matrix.js';

/** A dense matrix of this many qubits takes 256 MiB. */
const MAX_MATRIX_QUBITS = 12;

function checkWidth(numQubits: number): void {
  if (numQubits > MAX_MATRIX_QUBITS) {
    const message = `A dense matrix is limited to ${MAX_MATRIX_QUBITS} qubits, and this one has ${numQubits}.`;
    throw new QError('LIMIT_EXCEEDED', message);
  }
}

/** The operation's matrix on its targets, leaving out its `controls`. The caller must not change it. */
export function targetMatrix(operation: Operation, bindings?: Bindings): Matrix {
  if (operation.kind === 'unitary') return operation.matrix;
  const params = operation.params.map((angle) => evaluateAngle(angle, bindings));
  if (operation.kind === 'gate') return GATES[operation.name].matrix(...params);
  const qubits = [...targetsOf(operation).keys()];
  checkWidth(qubits.length);
  if (operation.kind === 'pauliRotation') return pauliRotationMatrix(operation.paulis, params[0]!);
  return productOf([{ kind: 'custom', definition: operation.definition, qubits, params }], qubits.length);
}

/** The operation's whole matrix, in which `operation.qubits[j]` is bit j of an index. The caller must not change it. */
export function operationMatrix(operation: Operation, bindings?: Bindings): Matrix {
  checkWidth(operation.qubits.length);
  const matrix = targetMatrix(operation, bindings);
  return operation.controls?.length ? controlledMatrix(matrix, operation.controls) : matrix;
}

/** (`small` on the bits `qubits` of a row index) · `matrix`. */
export function applyToRows(small: Matrix, qubits: readonly number[], matrix: Matrix): Matrix {
  const { rows, cols, re, im } = matrix;
  const offsets = [0];
  for (const qubit of qubits) offsets.push(...offsets.map((offset) => offset | (1 << qubit)));
  const mask = offsets.at(-1)!;
  const product = zeroMatrix(rows, cols);
  for (let base = 0; base < rows; base++) {
    if (base & mask) continue;
    for (let r = 0, entry = 0; r < small.rows; r++) {
      for (let k = 0; k < small.cols; k++, entry++) {
        const a = small.re[entry]!;
        const b = small.im[entry]!;
        if (a === 0 && b === 0) continue;
        const from = (base | offsets[k]!) * cols;
        const to = (base | offsets[r]!) * cols;
        for (let c = 0; c < cols; c++) {
          product.re[to + c]! += a * re[from + c]! - b * im[from + c]!;
          product.im[to + c]! += a * im[from + c]! + b * re[from + c]!;
        }
      }
    }
  }
  return product;
}

function productOf(instructions: readonly Instruction[], numQubits: number, bindings?: Bindings): Matrix {
  checkWidth(numQubits);
  let product = identityMatrix(2 ** numQubits);
  for (const instruction of flattenInstructions(instructions)) {
    if (isOperation(instruction)) {
      product = applyToRows(operationMatrix(instruction, bindings), instruction.qubits, product);
    } else if (instruction.kind !== 'barrier' && instruction.kind !== 'delay' && instruction.kind !== 'cut') {
      throw new QError('INVALID_CIRCUIT', `A circuit with a ${instruction.kind} instruction has no unitary matrix.`);
    }
  }
  return product;
}

/** The unitary of a circuit of at most 12 qubits, global phase included. Qubit k is bit k of an index. */
export function circuitMatrix(circuit: Circuit, values?: ParameterValues): Matrix {
  return productOf(circuit.instructions, circuit.numQubits, resolveParameters(circuit, values));
}
