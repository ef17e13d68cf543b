import { circuit, flatten } from '@q/circuit';
import { adjointMatrix, branchProgram, resolveParameters, walkBranches } from '@q/circuit/internal';
import type { BranchState } from '@q/circuit/internal';
import { QError } from '@q/core';
import type { Channel, Circuit, ComplexVector, Matrix, ParameterValues, Random } from '@q/core';
import { checkInteger } from '@q/core/internal';
import { entriesOf } from '../pending-gates.js';
import type { Controls } from '../pending-gates.js';
import type { Entries } from '../plan/gate.js';
import type { ProductState } from '../product-state.js';

/** The controls of an operation on a state, and whether it is inverted. */
export interface ApplyOptions {
  /** The operation acts only where these qubits hold `controlValues`. */
  readonly controls?: readonly number[];
  /** By default all 1. */
  readonly controlValues?: readonly (0 | 1)[];
  /** Applies the conjugate transpose instead. */
  readonly adjoint?: boolean;
}

/** Something to do to a state, with its arguments checked and copied. */
export type Action = (state: ProductState, random: Random) => void | Promise<void>;

const MAX_DENSE_TARGETS = 12;
const MAX_DIAGONAL_TARGETS = 20;

/** Refuses a qubit that is out of range or listed twice. */
export function checkQubits(qubits: readonly number[], numQubits: number): void {
  for (const qubit of qubits) checkInteger('A qubit', qubit, 0, numQubits - 1);
  if (new Set(qubits).size < qubits.length) {
    throw new QError('INVALID_ARGUMENT', `A qubit is listed twice in ${qubits.join(', ')}.`);
  }
}

/** Refuses anything but `length` finite complex numbers. */
export function checkNumbers(what: string, values: ComplexVector, length: number): void {
  if (values?.re?.length !== length || values.im?.length !== length) {
    throw new QError('INVALID_ARGUMENT', `${what} must be { re, im } with ${length} entries in each.`);
  }
  if (!values.re.every(Number.isFinite) || !values.im.every(Number.isFinite)) {
    throw new QError('INVALID_ARGUMENT', `${what} has an entry that is not a finite number.`);
  }
}

/** Runs one shot of a circuit on a state that lives on. */
export function circuitAction(
  source: Circuit,
  parameters: ParameterValues | undefined,
  onBits?: (bits: Uint8Array) => void,
): Action {
  const bindings = resolveParameters(source, parameters);
  const { instructions, numClbits, numScratchBits } = flatten(source);
  const program = branchProgram(instructions, numClbits + numScratchBits);
  return (state, random) => {
    const borrowed: BranchState<never> = {
      run: (operations) => state.run(operations, bindings),
      outcomes: (instruction) => state.outcomes(instruction),
      select: (instruction, outcome, probability) => state.select(instruction, outcome, probability),
      fork: () => undefined,
      dispose() {},
    };
    const options = { create: () => borrowed as never, shots: 1, random };
    return walkBranches(program, options, (_, bits) => onBits?.(bits.subarray(0, numClbits)));
  };
}

/**
 * What can be done to a state, or put in a queue. Target j is bit j of a matrix index. A matrix need not be unitary,
 * and nothing renormalises after it. Each method checks its arguments at once and returns `this`.
 */
export abstract class Operations {
  constructor(readonly numQubits: number) {}

  protected abstract add(action: Action): this;

  /** A dense matrix on up to 12 targets. */
  applyMatrix(matrix: Matrix, targets: readonly number[], options: ApplyOptions = {}): this {
    const controls = this.checkOperands(targets, options, MAX_DENSE_TARGETS);
    const size = 2 ** targets.length;
    if (matrix?.rows !== size || matrix.cols !== size) {
      throw new QError(
        'INVALID_ARGUMENT',
        `A matrix on ${targets.length} qubits must be ${size}×${size}, as matrixFrom makes it.`,
      );
    }
    checkNumbers('The matrix', matrix, size * size);
    const entries = entriesOf(options.adjoint ? adjointMatrix(matrix) : matrix);
    const qubits = [...targets];
    return this.add((state) => {
      state.isNormalised = false;
      state.pending.addMatrix(entries, qubits, controls);
    });
  }

  /** The matrix with entry i of `diagonal` at (i, i), on up to 20 qubits, controls included. */
  applyDiagonal(diagonal: ComplexVector, targets: readonly number[], options: ApplyOptions = {}): this {
    const { entries, qubits, controls } = this.checkDiagonal(diagonal, targets, options);
    return this.add((state) => {
      state.isNormalised = false;
      state.pending.addDiagonal(entries, qubits, controls);
    });
  }

  /** The matrix with entry i of `antiDiagonal` in row i, in the i-th column from the right. */
  applyAntiDiagonal(antiDiagonal: ComplexVector, targets: readonly number[], options: ApplyOptions = {}): this {
    const { entries, qubits, controls } = this.checkDiagonal(antiDiagonal, targets, options);
    const { adjoint } = options;
    return this.add((state) => {
      state.isNormalised = false;
      if (adjoint) state.pending.addDiagonal(entries, qubits, controls);
      for (const qubit of qubits) state.pending.addFlip(qubit, controls);
      if (!adjoint) state.pending.addDiagonal(entries, qubits, controls);
    });
  }

  /** exp(−iθP/2), where letter j of `paulis`, one of I, X, Y and Z, acts on `targets[j]`. */
  applyPauliRotation(theta: number, paulis: string, targets: readonly number[], options: ApplyOptions = {}): this {
    const controls = this.checkOperands(targets, options, Infinity);
    if (!Number.isFinite(theta))
      throw new QError('INVALID_ARGUMENT', `An angle must be a finite number, not ${theta}.`);
    if (!/^[IXYZ]*$/.test(paulis) || paulis.length !== targets.length) {
      throw new QError(
        'INVALID_ARGUMENT',
        `"${paulis}" must have one of I, X, Y and Z for each of ${targets.length} targets.`,
      );
    }
    const angle = options.adjoint ? -theta : theta;
    const qubits = [...targets];
    return this.add((state) => state.pending.addPauliRotation(angle, paulis, qubits, controls));
  }

  /** One operator of a Pauli, mixed-unitary or Kraus channel, drawn with its probability each time. */
  applyChannel(channel: Channel, targets: readonly number[]): this {
    return this.applyCircuit(
      circuit(this.numQubits)
        .add({ kind: 'channel', channel, qubits: [...targets] })
        .build(),
    );
  }

  /** One shot of a circuit that is no wider, measurements included. */
  applyCircuit(source: Circuit, parameters?: ParameterValues): this {
    this.checkWidth(source.numQubits);
    return this.add(circuitAction(source, parameters));
  }

  /** Moves the state of qubit `order[k]` to qubit k. It costs nothing, since only names change. */
  permute(order: readonly number[]): this {
    checkQubits(order, this.numQubits);
    if (order.length !== this.numQubits) {
      throw new QError(
        'INVALID_ARGUMENT',
        `A permutation must list all ${this.numQubits} qubits, not ${order.length}.`,
      );
    }
    const sources = [...order];
    return this.add(({ pending }) => pending.wires.set(pending.wiresOf(sources)));
  }

  protected checkWidth(numQubits: number): void {
    if (numQubits <= this.numQubits) return;
    throw new QError('INVALID_ARGUMENT', `${numQubits} qubits do not fit in ${this.numQubits}.`);
  }

  protected checkOperands(targets: readonly number[], options: ApplyOptions, maxTargets: number): Controls {
    const { controls = [], controlValues = controls.map(() => 1) } = options;
    checkQubits([...targets, ...controls], this.numQubits);
    if (controlValues.length !== controls.length || controlValues.some((value) => value !== 0 && value !== 1)) {
      throw new QError('INVALID_ARGUMENT', 'Each control needs one value, 0 or 1.');
    }
    if (targets.length > maxTargets) {
      throw new QError('LIMIT_EXCEEDED', `This takes at most ${maxTargets} qubits, not ${targets.length}.`);
    }
    return { qubits: [...controls], values: [...controlValues] };
  }

  private checkDiagonal(
    values: ComplexVector,
    targets: readonly number[],
    options: ApplyOptions,
  ): { entries: Entries; qubits: number[]; controls: Controls } {
    const maxTargets = Math.max(6, MAX_DIAGONAL_TARGETS - (options.controls?.length ?? 0));
    const controls = this.checkOperands(targets, options, maxTargets);
    checkNumbers('The diagonal', values, 2 ** targets.length);
    const entries = entriesOf({ re: values.re, im: options.adjoint ? values.im.map((im) => -im) : values.im });
    return { entries, qubits: [...targets], controls };
  }
}
