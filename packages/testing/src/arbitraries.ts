import {
  bitsEqual,
  circuit,
  circuitMatrix,
  createCircuit,
  defineGate,
  gate,
  GATES,
  matrixFrom,
  multiplyAngles,
  parameter,
} from '@q/circuit';
import { ifBlock, whileBlock } from '@q/circuit/internal';
import type { Channel, Circuit, GateName, Instruction, Matrix, Operation, PauliSum } from '@q/core';
import { pauliSum } from '@q/ops';
import fc from 'fast-check';

/** Which circuits to generate. By default: 1 to 5 qubits, and up to 24 operations of every kind. */
export interface CircuitShape {
  readonly minQubits?: number;
  readonly maxQubits?: number;
  readonly maxGates?: number;
  /** Only these standard gates. */
  readonly gates?: readonly GateName[];
  /** Only Clifford gates, rotations by multiples of π/2 included. */
  readonly clifford?: boolean;
  /** Also mid-circuit measurement, reset, assignment, `if` and `while`, on three classical bits. */
  readonly dynamic?: boolean;
  /** Also channels: Pauli ones, or every kind. */
  readonly noise?: 'pauli' | 'any';
}

// prettier-ignore
const CLIFFORD_GATES: readonly GateName[] = [
  'id', 'x', 'y', 'z', 'h', 'k', 's', 'sdg', 'sx', 'sxdg', 'cx', 'cy', 'cz', 'swap', 'iswap', 'dcx', 'ecr',
  'rx', 'ry', 'rz', 'p', 'u', 'rxx', 'ryy', 'rzz', 'rzx', 'gphase',
];
const NUM_BITS = 3;

const quarterTurns = (): fc.Arbitrary<number> => fc.integer({ min: -5, max: 5 }).map((n) => (n * Math.PI) / 2);

/** Mostly lopsided angles, and sometimes the multiples of π/2 at which special cases live. */
export function arbitraryAngle(): fc.Arbitrary<number> {
  const lopsided = fc.noBias(fc.integer({ min: -7000, max: 7000 })).map((n) => n / 1000 + 0.3);
  return fc.oneof({ arbitrary: lopsided, weight: 5 }, { arbitrary: quarterTurns(), weight: 1 });
}

function exactly<T>(length: number, item: fc.Arbitrary<T>): fc.Arbitrary<T[]> {
  return fc.array(item, { minLength: length, maxLength: length });
}

function operands(numQubits: number, count: number): fc.Arbitrary<number[]> {
  return fc.noBias(fc.shuffledSubarray([...Array(numQubits).keys()], { minLength: count, maxLength: count }));
}

/** Unitaries on `numQubits` qubits, with no structure that a special case could lean on. */
export function arbitraryUnitary(numQubits: number): fc.Arbitrary<Matrix> {
  return exactly(9 * numQubits, arbitraryAngle()).map((angles) => {
    const builder = circuit(numQubits).gphase(angles[0]!);
    for (let i = 0; i < 3 * numQubits; i++) {
      builder.gate('u', [i % numQubits], angles.slice(3 * i, 3 * i + 3));
      if (numQubits > 1) builder.crx(angles[i]! + 1, i % numQubits, (i + 1) % numQubits);
    }
    return circuitMatrix(builder.build());
  });
}

function standardGate(
  numQubits: number,
  names: readonly GateName[],
  angle: fc.Arbitrary<number>,
): fc.Arbitrary<Operation> {
  return fc
    .noBias(fc.constantFrom(...names.filter((name) => GATES[name].numQubits <= numQubits)))
    .chain((name) =>
      fc
        .tuple(operands(numQubits, GATES[name].numQubits), exactly(GATES[name].numParams, angle))
        .map(([qubits, params]) => gate(name, qubits, params)),
    );
}

function pauliWord(length: number): fc.Arbitrary<string> {
  return exactly(length, fc.noBias(fc.constantFrom('I', 'X', 'Y', 'Z'))).map((letters) => letters.join(''));
}

function wideOperation(numQubits: number): fc.Arbitrary<Operation> {
  const rotation = fc
    .integer({ min: 1, max: Math.min(numQubits, 4) })
    .chain((size) => fc.tuple(operands(numQubits, size), pauliWord(size), arbitraryAngle()))
    .map(([qubits, paulis, theta]): Operation => ({ kind: 'pauliRotation', qubits, paulis, params: [theta] }));
  const unitary = fc
    .integer({ min: 1, max: Math.min(numQubits, 3) })
    .chain((size) => fc.tuple(operands(numQubits, size), arbitraryUnitary(size)))
    .map(([qubits, matrix]): Operation => ({ kind: 'unitary', qubits, matrix }));
  if (numQubits < 2) return fc.oneof(rotation, unitary);
  const theta = parameter('theta');
  const definition = defineGate('twist', circuit(2).ry(theta, 1).cx(1, 0).p(multiplyAngles(0.5, theta), 0).build());
  const custom = fc
    .tuple(operands(numQubits, 2), arbitraryAngle())
    .map(([qubits, angle]): Operation => ({ kind: 'custom', definition, qubits, params: [angle] }));
  return fc.oneof(rotation, unitary, custom);
}

function withSomeControls(numQubits: number, operation: Operation): fc.Arbitrary<Operation> {
  const free = [...Array(numQubits).keys()].filter((qubit) => !operation.qubits.includes(qubit));
  if (free.length === 0) return fc.constant(operation);
  return fc
    .tuple(fc.shuffledSubarray(free, { minLength: 1, maxLength: Math.min(free.length, 2) }), exactly(2, fc.boolean()))
    .map(([extra, values]) => ({
      ...operation,
      qubits: [...extra, ...operation.qubits],
      controls: extra.map((_, i) => (values[i] ? 1 : 0)),
    }));
}

function operation(numQubits: number, { gates, clifford }: CircuitShape): fc.Arbitrary<Operation> {
  if (clifford) {
    const names = CLIFFORD_GATES.filter((name) => gates?.includes(name) ?? true);
    return standardGate(numQubits, names, fc.noBias(quarterTurns()));
  }
  if (gates) return standardGate(numQubits, gates, arbitraryAngle());
  const standard = standardGate(numQubits, Object.keys(GATES) as GateName[], arbitraryAngle());
  const wide = wideOperation(numQubits);
  return fc.oneof(
    { arbitrary: standard, weight: 6 },
    { arbitrary: standardGate(numQubits, ['u'], arbitraryAngle()), weight: 3 },
    { arbitrary: wide, weight: 2 },
    { arbitrary: fc.oneof(standard, wide).chain((inner) => withSomeControls(numQubits, inner)), weight: 2 },
  );
}

function noise(numQubits: number, kinds: 'pauli' | 'any'): fc.Arbitrary<Instruction> {
  const chance = fc.noBias(fc.integer({ min: 1, max: 60 })).map((n) => n / 100);
  return fc.integer({ min: 1, max: Math.min(numQubits, 2) }).chain((size) => {
    const flips = fc.tuple(pauliWord(size), pauliWord(size), chance).map(([a, b, p]): Channel => {
      const probabilities = [1 - p, 0.75 * p, 0.25 * p];
      return { kind: 'pauli', numQubits: size, paulis: ['I'.repeat(size), a, b], probabilities };
    });
    const mixture = fc.tuple(exactly(2, arbitraryUnitary(size)), chance).map(([unitaries, p]): Channel => ({
      kind: 'mixedUnitary',
      numQubits: size,
      unitaries,
      probabilities: [1 - p, p],
    }));
    const decay = chance.map((p): Channel => {
      // prettier-ignore
      const operators = [matrixFrom([[1, 0], [0, [0, Math.sqrt(1 - p)]]]), matrixFrom([[0, Math.sqrt(p)], [0, 0]])];
      return { kind: 'kraus', numQubits: 1, operators };
    });
    const channel = kinds === 'pauli' ? flips : fc.oneof(flips, mixture, size === 1 ? decay : mixture);
    return fc.record({ kind: fc.constant('channel' as const), qubits: operands(numQubits, size), channel });
  });
}

function feedback(numQubits: number, inner: fc.Arbitrary<Operation>): fc.Arbitrary<Instruction> {
  const qubit = fc.noBias(fc.nat(numQubits - 1));
  const clbit = fc.nat(NUM_BITS - 1);
  const measure = fc.tuple(qubit, clbit).map(([q, c]): Instruction => ({ kind: 'measure', qubits: [q], clbit: c }));
  const reset = qubit.map((q): Instruction => ({ kind: 'reset', qubits: [q] }));
  const condition = fc
    .shuffledSubarray([0, 1, 2], { minLength: 1, maxLength: 2 })
    .chain((bits) => fc.nat(2 ** bits.length - 1).map((value) => bitsEqual(bits, value)));
  const body = fc.array(fc.oneof(inner, inner, measure, reset), { maxLength: 3 });
  const assign = fc
    .tuple(clbit, condition)
    .map(([c, value]): Instruction => ({ kind: 'assign', qubits: [], clbits: [c], value }));
  // The loop clears the bit that it tests, so it ends.
  const loop = fc
    .tuple(qubit, clbit, inner)
    .map(([q, c, step]) =>
      whileBlock(bitsEqual(c, 1), [step, { kind: 'reset', qubits: [q] }, { kind: 'measure', qubits: [q], clbit: c }]),
    );
  const branch = fc.tuple(condition, body, body).map((parts) => ifBlock(...parts));
  return fc.oneof(measure, measure, measure, reset, branch, branch, assign, loop);
}

/** Random circuits for fast-check. Only the dynamic ones measure anything. */
export function arbitraryCircuit(shape: CircuitShape = {}): fc.Arbitrary<Circuit> {
  const { minQubits = 1, maxQubits = Math.max(5, minQubits), maxGates = 24 } = shape;
  return fc.noBias(fc.integer({ min: minQubits, max: maxQubits })).chain((numQubits) => {
    const unitary = operation(numQubits, shape);
    const instruction = fc.oneof(
      { arbitrary: unitary, weight: 6 },
      ...(shape.dynamic ? [{ arbitrary: feedback(numQubits, unitary), weight: 3 }] : []),
      ...(shape.noise ? [{ arbitrary: noise(numQubits, shape.noise), weight: 2 }] : []),
    );
    return fc
      .noBias(fc.array(instruction, { maxLength: maxGates, size: 'max' }))
      .map((instructions) => createCircuit({ numQubits, numClbits: shape.dynamic ? NUM_BITS : 0, instructions }));
  });
}

/** Random Hermitian sums of up to `maxTerms` strings; a constant term is among the possibilities. */
export function arbitraryObservable(numQubits: number, maxTerms = 4): fc.Arbitrary<PauliSum> {
  const coefficient = fc.integer({ min: -20, max: 20 }).map((n) => n / 10 + 0.05);
  return fc
    .array(fc.record({ paulis: pauliWord(numQubits), coefficient }), { minLength: 1, maxLength: maxTerms })
    .map((terms) => pauliSum(terms, numQubits));
}

/** A random circuit, with one to three observables of its width. */
export function arbitraryEstimateTask(
  shape?: CircuitShape,
): fc.Arbitrary<{ circuit: Circuit; observables: PauliSum[] }> {
  return arbitraryCircuit(shape).chain((drawn) =>
    fc.record({
      circuit: fc.constant(drawn),
      observables: fc.array(arbitraryObservable(drawn.numQubits), { minLength: 1, maxLength: 3 }),
    }),
  );
}
