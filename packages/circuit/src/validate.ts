import { isQError, QError } from '@q/core';
import type { Channel, ClassicalExpression, GateDefinition, Instruction, Matrix, Operation } from '@q/core';
import { plural } from '@q/core/internal';
import { parametersOf } from './angle.js';
import { CLASSICAL_OPERATORS } from './classical.js';
import { GATE_SHAPES, isGateName } from './gate-shapes.js';
import { instructionName, isOperation } from './instructions.js';
import { adjointMatrix, identityMatrix, matrixDistance, multiplyMatrices } from './matrix.js';

/** How deeply blocks, gate definitions and classical expressions may nest. It keeps recursion within the stack. */
const MAX_NESTING = 1000;

/** Admits matrices typed to eight decimal places. */
const TOLERANCE = 1e-7;

/** What instructions are checked against, and what is learnt from them. */
export interface Scope {
  readonly numQubits: number;
  readonly numBits: number;
  /** Gains the parameters that the instructions use. */
  readonly parameters: Set<string>;
  /** The shared definitions, matrices and channels that have passed, each with its nesting depth. */
  readonly checked: Map<object, number>;
}

function refuse(reason: string): never {
  throw new QError('INVALID_CIRCUIT', reason);
}

function checkDepth(depth: number): void {
  if (depth > MAX_NESTING) throw new QError('LIMIT_EXCEEDED', `The circuit nests more than ${MAX_NESTING} deep.`);
}

function checkIndices(indices: readonly number[], size: number, noun: string): void {
  const seen = indices.length > 8 ? new Set<number>() : undefined;
  for (let i = 0; i < indices.length; i++) {
    const index = indices[i]!;
    if (!Number.isInteger(index) || index < 0 || index >= size) {
      refuse(`There is no ${noun} ${String(index)}: the circuit has ${plural(size, noun)}, numbered from 0.`);
    }
    if (seen ? seen.add(index).size <= i : indices.indexOf(index) < i) refuse(`It names ${noun} ${index} twice.`);
  }
}

function checkCount(given: number, wanted: number, noun: string): void {
  if (given !== wanted) refuse(`It takes ${plural(wanted, noun)}, not ${given}.`);
}

/** Refuses operators for which Σ K†K is not the identity on `numQubits` qubits. One such operator is a unitary. */
function checkComplete(operators: readonly Matrix[], numQubits: number, failure: string): void {
  const size = 2 ** numQubits;
  for (const { rows, cols, re, im } of operators) {
    if (rows !== size || cols !== size || re.length !== size * size || im.length !== size * size) {
      refuse(`A matrix on ${plural(numQubits, 'qubit')} must be ${size}×${size}, not ${rows}×${cols}.`);
    }
  }
  const stack = (part: 're' | 'im'): Float64Array => Float64Array.from(operators.flatMap((k) => [...k[part]]));
  const stacked = { rows: size * operators.length, cols: size, re: stack('re'), im: stack('im') };
  const error = matrixDistance(multiplyMatrices(adjointMatrix(stacked), stacked), identityMatrix(size));
  if (!(error <= TOLERANCE)) refuse(`${failure}: it is off by ${error.toPrecision(2)}.`);
}

function checkPaulis(paulis: string, numQubits: number): void {
  if (!/^[IXYZ]*$/.test(paulis)) refuse(`"${paulis}" is not a string of the letters I, X, Y and Z.`);
  checkCount(numQubits, paulis.length, 'qubit');
}

/** Refuses a channel that does not preserve the trace, or whose parts do not fit its width. */
export function checkChannel(channel: Channel): void {
  const { numQubits } = channel;
  if (channel.kind === 'kraus') return checkComplete(channel.operators, numQubits, 'The channel changes the trace');
  const options = channel.kind === 'pauli' ? channel.paulis : channel.unitaries;
  for (const option of options) {
    if (typeof option === 'string') checkPaulis(option, numQubits);
    else checkComplete([option], numQubits, 'A matrix is not unitary');
  }
  const total = channel.probabilities.reduce((sum, p) => sum + (p >= 0 ? p : NaN), 0);
  if (channel.probabilities.length !== options.length || !(Math.abs(total - 1) <= TOLERANCE)) {
    refuse('The channel needs one probability for each case, and they must sum to 1.');
  }
}

function checkDefinition(definition: GateDefinition, checked: Scope['checked'], depth: number): void {
  if (!checked.has(definition)) {
    const { name, numQubits, parameters, body } = definition;
    const scope = { numQubits, numBits: 0, parameters: new Set(parameters), checked };
    checkCount(parameters.length, scope.parameters.size, 'distinct parameter');
    let height = 1;
    for (const instruction of body as readonly Instruction[]) {
      if (!isOperation(instruction) && instruction.kind !== 'barrier') {
        refuse(`The gate ${name} cannot hold a ${instruction.kind}.`);
      }
      check(instruction, scope, depth + 1);
      if (instruction.kind === 'custom') height = Math.max(height, checked.get(instruction.definition)! + 1);
    }
    const stray = [...scope.parameters][parameters.length];
    if (stray) refuse(`The gate ${name} uses the parameter ${stray}, which is not one of its own.`);
    checked.set(definition, height);
  }
  checkDepth(depth + checked.get(definition)!);
}

function checkOperation(operation: Operation, scope: Scope, depth: number): void {
  const { controls } = operation;
  if (controls?.some((value) => value !== 0 && value !== 1)) refuse('The value of a control must be 0 or 1.');
  const numControls = controls?.length ?? 0;
  const numTargets = operation.qubits.length - numControls;
  if (numTargets < 0) refuse('It has more controls than qubits.');
  if (operation.kind === 'unitary') {
    if (operation.matrix.rows !== 2 ** numTargets || !scope.checked.has(operation.matrix)) {
      checkComplete([operation.matrix], numTargets, 'The matrix is not unitary');
    }
    scope.checked.set(operation.matrix, 0);
    return;
  }
  let numParams = 1;
  if (operation.kind === 'gate') {
    if (!isGateName(operation.name)) refuse('There is no standard gate of that name.');
    checkCount(operation.qubits.length, GATE_SHAPES[operation.name].numQubits + numControls, 'qubit');
    numParams = GATE_SHAPES[operation.name].numParams;
  } else if (operation.kind === 'custom') {
    checkCount(operation.qubits.length, operation.definition.numQubits + numControls, 'qubit');
    checkDefinition(operation.definition, scope.checked, depth);
    numParams = operation.definition.parameters.length;
  } else {
    checkPaulis(operation.paulis, numTargets);
  }
  checkCount(operation.params.length, numParams, 'angle');
  for (const angle of operation.params) if (!Number.isFinite(angle)) parametersOf(angle, scope.parameters);
}

function checkExpression(expression: ClassicalExpression, scope: Scope, depth: number): void {
  checkDepth(depth);
  if (expression.kind === 'bits') {
    for (const clbit of expression.clbits) checkIndices([clbit], scope.numBits, 'bit');
  } else if (expression.kind === 'unary' && ['!', '~', '-'].includes(expression.op)) {
    checkExpression(expression.operand, scope, depth + 1);
  } else if (expression.kind === 'binary' && Object.hasOwn(CLASSICAL_OPERATORS, expression.op)) {
    checkExpression(expression.left, scope, depth + 1);
    checkExpression(expression.right, scope, depth + 1);
  } else if (expression.kind !== 'integer' || typeof expression.value !== 'bigint') {
    refuse('It needs a classical expression, such as bitsEqual() makes.');
  }
}

function check(instruction: Instruction, scope: Scope, depth: number): void {
  checkDepth(depth);
  checkIndices(instruction.qubits, scope.numQubits, 'qubit');
  if (isOperation(instruction)) return checkOperation(instruction, scope, depth);
  switch (instruction.kind) {
    case 'measure':
      checkIndices([instruction.clbit], scope.numBits, 'bit');
      return checkCount(instruction.qubits.length, 1, 'qubit');
    case 'reset':
      return checkCount(instruction.qubits.length, 1, 'qubit');
    case 'barrier':
    case 'cut':
      return;
    case 'delay':
      if (Number.isFinite(instruction.duration) && instruction.duration >= 0 && /^(s|dt)$/.test(instruction.unit))
        return;
      return refuse(`It needs a duration of at least 0 in s or dt, not ${instruction.duration} ${instruction.unit}.`);
    case 'channel':
      checkCount(instruction.qubits.length, instruction.channel.numQubits, 'qubit');
      if (!scope.checked.has(instruction.channel)) checkChannel(instruction.channel);
      scope.checked.set(instruction.channel, 0);
      return;
    case 'assign':
      checkIndices(instruction.clbits, scope.numBits, 'bit');
      return checkExpression(instruction.value, scope, depth);
    case 'if':
    case 'while': {
      checkExpression(instruction.condition, scope, depth);
      const listed = new Set(instruction.qubits);
      for (const inner of [...instruction.body, ...(instruction.kind === 'if' ? instruction.elseBody : [])]) {
        check(inner, scope, depth + 1);
        if (!inner.qubits.every((qubit) => listed.has(qubit)))
          refuse('Its body touches a qubit that it does not list.');
      }
      if (
        instruction.kind === 'while' &&
        !(Number.isInteger(instruction.maxIterations) && instruction.maxIterations > 0)
      ) {
        refuse('maxIterations must be a positive whole number.');
      }
      return;
    }
    default:
      refuse('There is no such kind of instruction.');
  }
}

/** Refuses an instruction that breaks a rule, and names it by its `position` in the circuit. */
export function checkInstruction(instruction: Instruction, position: number, scope: Scope): void {
  try {
    check(instruction, scope, 0);
  } catch (error) {
    if (!isQError(error)) throw error;
    const where = `${instructionName(instruction)} on [${instruction.qubits.slice(0, 8).map(String).join(', ')}]`;
    throw new QError(error.code, `Instruction ${position} (${where}): ${error.message}`, { details: { position } });
  }
}
