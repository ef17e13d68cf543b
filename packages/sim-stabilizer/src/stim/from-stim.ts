import { bitsEqual, createCircuit, gate } from '@q/circuit';
import { ifBlock, MAX_EXPANDED_SIZE, MAX_WIDTH } from '@q/circuit/internal';
import { QError } from '@q/core';
import type { Circuit, ClassicalExpression, ClassicalOperator, GateName, Instruction, PauliChannel } from '@q/core';
import { backFromZ, gateWords, parityLadder } from '../clifford/gates.js';
import { encode } from '../program/encode.js';
import * as code from '../program/opcodes.js';
import { isNegated, letterOf, LETTERS, productsOf, qubitOf } from '../program/operations.js';
import type { Correlated, Errors, Noise, Op } from '../program/operations.js';
import type { StimCircuit } from './circuit.js';
import { stimOperations } from './compile.js';
import { asStimCircuit } from './parse.js';

const PAULI_GATES = ['id', 'x', 'z', 'y'] as const;
const AXIS_GATES: readonly (readonly GateName[])[] = [[], ['h'], ['s'], ['sx'], ['h', 's'], ['s', 'h']];
const PAIR_GATES = ['cx', 'cz', 'swap'] as const;

/** The kernels' gates as instructions. */
export function standardGates(words: readonly number[]): Instruction[] {
  return words.flatMap((word, i) => {
    if (i & 1) return [];
    const [kind, qubit] = [word & code.GATE_CODE, word >> code.GATE_SHIFT];
    if (kind >= code.GATE_CX) return gate(PAIR_GATES[kind - code.GATE_CX]!, [qubit, words[i + 1]!]);
    return AXIS_GATES[kind >> 2]!.concat(kind & code.Y ? [PAULI_GATES[kind & code.Y]!] : []).map((name) =>
      gate(name, [qubit]),
    );
  });
}

const pauliGates = (targets: readonly number[]): Instruction[] =>
  targets.map((target) => gate(PAULI_GATES[letterOf(target)]!, [qubitOf(target)]));

/** The errors as a channel. `suffix` is a letter that every error applies to one more qubit. */
function channelOf({ chance, choices, weights }: Errors, suffix = ''): PauliChannel {
  const paulis = choices.map((letters) => letters.map((letter) => LETTERS[letter]).join('') + suffix);
  const numQubits = paulis[0]!.length;
  const probabilities = [1 - chance, ...weights.map((weight) => chance * weight)];
  return { kind: 'pauli', numQubits, paulis: ['I'.repeat(numQubits), ...paulis], probabilities };
}

const bit = (clbit: number): ClassicalExpression => ({ kind: 'bits', clbits: [clbit] });
const combine = (
  left: ClassicalExpression,
  op: ClassicalOperator,
  right: ClassicalExpression,
): ClassicalExpression => ({ kind: 'binary', op, left, right });
const assign = (clbit: number, value: ClassicalExpression): Instruction => ({
  kind: 'assign',
  qubits: [],
  clbits: [clbit],
  value,
});
const hasElse = (ops: readonly Op[]): boolean =>
  ops.some((op) => (op.kind === 'repeat' ? hasElse(op.body) : op.kind === 'correlated' && op.exclusive));

class Unroller {
  readonly instructions: Instruction[] = [];
  usesHelper = false;
  private recorded = 0;

  /** `event` and the bit after it are scratch: whether the last error happened, and whether its chain has struck. */
  constructor(
    private readonly helper: number,
    private readonly event: number,
    private readonly hasChains: boolean,
  ) {}

  add(op: Op): void {
    if (op.kind === 'gates') this.append(standardGates(op.words));
    else if (op.kind === 'measure') for (const product of productsOf(op)) this.measure(product, op.thenReset);
    else if (op.kind === 'reset') op.targets.forEach((target) => this.reset(target));
    else if (op.kind === 'feedback') this.addIf(this.recorded - op.lookback, op.targets);
    else if (op.kind === 'noise') this.addNoise(op);
    else if (op.kind === 'correlated') this.addCorrelated(op);
    else if (op.kind === 'repeat')
      for (let round = 0; round < op.count; round++) op.body.forEach((part) => this.add(part));
  }

  private append(instructions: readonly Instruction[]): void {
    for (const instruction of instructions) this.instructions.push(instruction);
  }

  private addIf(clbit: number, targets: readonly number[]): void {
    this.append([ifBlock(bitsEqual(clbit, 1), pauliGates(targets))]);
  }

  private measure(product: readonly number[], thenReset: boolean): void {
    const clbit = this.recorded++;
    const first = product[0]!;
    if (!letterOf(first)) return this.append([assign(clbit, { kind: 'integer', value: BigInt(isNegated(product)) })]);
    const qubit = qubitOf(first);
    const { before, after } = parityLadder(product);
    const flip = isNegated(product) ? gateWords(code.X, qubit) : [];
    this.append([...standardGates([...before, ...flip]), { kind: 'measure', qubits: [qubit], clbit }]);
    this.append(standardGates([...flip, ...after]));
    if (thenReset) this.reset(first);
  }

  private reset(target: number): void {
    const qubit = qubitOf(target);
    this.append([{ kind: 'reset', qubits: [qubit] }, ...standardGates(gateWords(backFromZ(letterOf(target)), qubit))]);
  }

  /** Applies errors that also flip the helper qubit, and reads it into the event bit. */
  private addWatched(errors: Errors, qubits: readonly number[]): void {
    const { helper, event } = this;
    this.usesHelper = true;
    this.append([
      { kind: 'channel', qubits: [...qubits, helper], channel: channelOf(errors, 'X') },
      { kind: 'measure', qubits: [helper], clbit: event },
      { kind: 'reset', qubits: [helper] },
    ]);
  }

  private addNoise({ errors, sites, flipsRecord }: Noise): void {
    if (errors.chance === 0) return;
    if (!flipsRecord) {
      const channel = channelOf(errors);
      return this.append(sites.map((qubits) => ({ kind: 'channel', qubits, channel })));
    }
    sites.forEach((qubits, site) => {
      const clbit = this.recorded - sites.length + site;
      this.addWatched(errors, qubits);
      this.append([assign(clbit, combine(bit(clbit), '^', bit(this.event)))]);
    });
  }

  private addCorrelated({ chance, exclusive, targets }: Correlated): void {
    if (!this.hasChains) {
      const errors = { chance, choices: [targets.map(letterOf)], weights: [1] };
      if (targets.length > 0)
        this.addNoise({ kind: 'noise', errors, sites: [targets.map(qubitOf)], flipsRecord: false });
      return;
    }
    const [event, struck] = [this.event, this.event + 1];
    this.addWatched({ chance, choices: [[]], weights: [1] }, []);
    if (exclusive) this.append([assign(event, combine(bit(event), '&', bitsEqual(struck, 0)))]);
    this.append([assign(struck, exclusive ? combine(bit(struck), '^', bit(event)) : bit(event))]);
    this.addIf(event, targets);
  }
}

/**
 * A Q circuit with the same measurement outcomes, in a register `rec`, for any backend or writer. Loops are unrolled;
 * detectors, observables, coordinates and tags are dropped. Measurement errors, heralds and `ELSE_CORRELATED_ERROR` draw
 * their randomness from one extra qubit, the last.
 */
export function fromStim(circuit: StimCircuit | string): Circuit {
  const { ops, numQubits } = stimOperations(asStimCircuit(circuit), { keepQubits: true, resultsOnly: true });
  const { work, numRecords } = encode(ops, numQubits);
  if (work > MAX_EXPANDED_SIZE / 4 || Math.max(numQubits, numRecords + 2) >= MAX_WIDTH) {
    const message = `Unrolled, the circuit has ${numQubits} qubits, ${numRecords} results and ${work} steps, which is too many for a Q circuit. measurementSampler() runs it as it is.`;
    throw new QError('LIMIT_EXCEEDED', message);
  }
  const unroller = new Unroller(numQubits, numRecords, hasElse(ops));
  ops.forEach((op) => unroller.add(op));
  return createCircuit({
    numQubits: numQubits + Number(unroller.usesHelper),
    numClbits: numRecords,
    numScratchBits: unroller.usesHelper ? 2 : 0,
    clbitRegisters: numRecords > 0 ? [{ name: 'rec', start: 0, size: numRecords }] : [],
    instructions: unroller.instructions,
  });
}
