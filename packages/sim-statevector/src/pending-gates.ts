import { evaluateAngle, GATES, isOperation } from '@q/circuit';
import type { Bindings } from '@q/circuit';
import { flattenInstructions, targetMatrix } from '@q/circuit/internal';
import { QError } from '@q/core';
import type { Complex, GateName, Matrix, Operation, StandardGate } from '@q/core';
import { diagonalOf, fromDiagonal, isX, offsetsOf, valueOf, zeros } from './plan/entries.js';
import { Gate, NONE, pauliGate, phaseGate } from './plan/gate.js';
import type { Entries } from './plan/gate.js';

/** What `bits` holds for a wire that is not in a known basis state. */
export const QUANTUM = 2;

/** A controlled diagonal on more wires than this keeps its controls, and so skips most of the state. */
const SMALL_TABLE_WIRES = 6;
const MAX_TABLE_WIRES = 20;
/** The most X and Y letters of a Pauli string that any tile has room for. The rest are turned into Z. */
const MAX_FLIPS = 7;

const Z_DIAGONAL: Entries = [1, -0, -1, -0];

export function entriesOf({ re, im }: Pick<Matrix, 're' | 'im'>): Entries {
  const entries = zeros(2 * re.length);
  for (let i = 0; i < re.length; i++) {
    entries[2 * i] = re[i]!;
    entries[2 * i + 1] = im[i]!;
  }
  return entries;
}

/** Control qubits and the values that they must hold. */
export interface Controls {
  readonly qubits: readonly number[];
  readonly values: readonly number[];
}

export const NO_CONTROLS: Controls = { qubits: NONE, values: NONE };

/** An operation's controls, with those that a gate such as `cx` has built in, its targets, and the gate that is left. */
export function splitControls(operation: Operation): Controls & { targets: readonly number[]; name?: GateName } {
  let values: readonly number[] = operation.controls ?? NONE;
  let name = operation.kind === 'gate' ? operation.name : undefined;
  for (; name && GATES[name].base; name = GATES[name].base) values = [...values, 1];
  const { qubits } = operation;
  if (values.length === 0) return { qubits: NONE, values, targets: qubits, name };
  return { qubits: qubits.slice(0, values.length), values, targets: qubits.slice(values.length), name };
}

/**
 * The gates that a state has been given and has not run, and all that needs no amplitudes: a swap renames two wires,
 * and a wire in a known basis state settles the controls and phases that read it.
 */
export class PendingGates {
  gates: Gate[] = [];
  /** A factor of the whole state. */
  scalar: Complex = { re: 1, im: 0 };

  constructor(
    /** Each qubit's wire. */
    readonly wires: Int32Array,
    /** Each wire's value, or `QUANTUM`. */
    readonly bits: Uint8Array,
  ) {}

  scale(re: number, im: number): void {
    const { scalar } = this;
    this.scalar = { re: scalar.re * re - scalar.im * im, im: scalar.re * im + scalar.im * re };
  }

  addOperation(operation: Operation, bindings?: Bindings): void {
    if (operation.kind === 'custom') {
      for (const part of flattenInstructions([operation])) if (isOperation(part)) this.addOperation(part, bindings);
      return;
    }
    const controls = splitControls(operation);
    const { name, targets } = controls;
    if (name === 'x') this.addFlip(targets[0]!, controls);
    else if (name === 'z') this.addDiagonal(Z_DIAGONAL, targets, controls);
    else if (name === 'rx' || name === 'ry' || name === 'rz') {
      // The commonest gates skip the typed arrays of their records.
      const half = evaluateAngle((operation as StandardGate).params[0]!, bindings) / 2;
      const c = Math.cos(half);
      const s = Math.sin(half);
      if (name === 'rz') this.addDiagonal([c, -s, c, s], targets, controls);
      else this.addMatrix(name === 'rx' ? [c, 0, 0, -s, 0, -s, c, 0] : [c, 0, -s, 0, s, 0, c, 0], targets, controls);
    } else if (name === 'swap') this.addSwap(targets[0]!, targets[1]!, controls);
    else if (operation.kind === 'pauliRotation' && targets.length > 2) {
      this.addPauliRotation(evaluateAngle(operation.params[0], bindings), operation.paulis, targets, controls);
    } else if (operation.kind === 'gate') {
      const params = operation.params.map((angle) => evaluateAngle(angle, bindings));
      this.addMatrix(entriesOf(GATES[name!].matrix(...params)), targets, controls);
    } else this.addMatrix(entriesOf(targetMatrix(operation, bindings)), targets, controls);
  }

  addMatrix(matrix: Entries, targets: readonly number[], controls: Controls): void {
    const diagonal = diagonalOf(matrix);
    if (diagonal) return this.addDiagonal(diagonal, targets, controls);
    if (isX(matrix)) return this.addFlip(targets[0]!, controls);
    const open = this.settle(controls);
    if (open) this.push(new Gate('matrix', this.wiresOf(targets), open.qubits, open.values, matrix));
  }

  addDiagonal(diagonal: Entries, targets: readonly number[], controls: Controls): void {
    const open = this.settle(controls);
    if (!open) return;
    let wires = this.wiresOf(targets);
    if (wires.some((wire) => this.bits[wire] !== QUANTUM)) {
      const first = valueOf(wires.map((wire) => this.bits[wire]! % QUANTUM));
      const offsets = offsetsOf([...wires.keys()].filter((j) => this.bits[wires[j]!] === QUANTUM));
      diagonal = offsets.flatMap((offset) => diagonal.slice(2 * (first + offset), 2 * (first + offset + 1)));
      wires = wires.filter((wire) => this.bits[wire] === QUANTUM);
    }
    const width = wires.length + open.qubits.length;
    if (width === 0) return this.scale(diagonal[0]!, diagonal[1]!);
    if (open.qubits.length === 0) return this.push(phaseGate(wires, diagonal));
    if (width > SMALL_TABLE_WIRES && wires.length <= SMALL_TABLE_WIRES) {
      if (wires.length === 0) {
        const entries = open.values[0] ? [1, 0, ...diagonal] : [...diagonal, 1, 0];
        const [target, ...rest] = open.qubits;
        return this.push(new Gate('matrix', [target!], rest, open.values.slice(1), fromDiagonal(entries)));
      }
      return this.push(new Gate('matrix', wires, open.qubits, open.values, fromDiagonal(diagonal)));
    }
    if (width > MAX_TABLE_WIRES) {
      throw new QError(
        'LIMIT_EXCEEDED',
        `A wide diagonal has at most ${MAX_TABLE_WIRES} targets and controls together.`,
      );
    }
    const table = zeros(2 << width);
    for (let i = 0; i < table.length; i += 2) table[i] = 1;
    const first = diagonal.length * valueOf(open.values);
    diagonal.forEach((value, i) => (table[first + i] = value));
    this.push(phaseGate([...wires, ...open.qubits], table));
  }

  addFlip(target: number, controls: Controls): void {
    const open = this.settle(controls);
    const wire = this.wires[target]!;
    if (!open) return;
    if (open.qubits.length === 0 && this.bits[wire] !== QUANTUM) this.bits[wire]! ^= 1;
    else this.push(new Gate('flip', [wire], open.qubits, open.values, NONE));
  }

  /** exp(−iθP/2), where letter j of `paulis` acts on `targets[j]`. */
  addPauliRotation(theta: number, paulis: string, targets: readonly number[], controls: Controls): void {
    const [keep, weight] = [Math.cos(theta / 2), Math.sin(theta / 2)];
    if (!/[XYZ]/.test(paulis)) return this.addDiagonal([keep, -weight], NONE, controls);
    this.addPauli(paulis, targets, controls, (letters, wires, open) =>
      pauliGate('pauli', letters, wires, { keep, weight, turns: 3, controlWires: open.qubits, controls: open.values }),
    );
  }

  /** Queues the gate that `make` builds for a Pauli string, in a basis where the string flips few wires. */
  addPauli(
    paulis: string,
    targets: readonly number[],
    controls: Controls,
    make: (paulis: string, wires: readonly number[], controls: Controls) => Gate,
  ): void {
    const open = this.settle(controls);
    if (!open) return;
    if (paulis.length <= MAX_FLIPS) return this.push(make(paulis, this.wiresOf(targets), open));
    const letters = [...paulis];
    const turned = [...letters.keys()].filter((j) => 'XY'.includes(letters[j]!)).slice(MAX_FLIPS);
    const changeBasis = (): void => {
      for (const j of turned) {
        this.addMatrix(entriesOf(GATES[paulis[j] === 'X' ? 'h' : 'k'].matrix()), [targets[j]!], NO_CONTROLS);
        letters[j] = 'Z';
      }
    };
    changeBasis();
    this.push(make(letters.join(''), this.wiresOf(targets), open));
    changeBasis();
  }

  /** Gives a wire amplitudes of its own, even if its value is known. */
  hold(wire: number): void {
    this.push(phaseGate([wire], [1, 0, 1, 0]));
  }

  wiresOf(qubits: readonly number[]): number[] {
    return qubits.map((qubit) => this.wires[qubit]!);
  }

  private addSwap(a: number, b: number, controls: Controls): void {
    const { wires } = this;
    const open = this.settle(controls);
    if (!open) return;
    if (open.qubits.length === 0) return void ([wires[a], wires[b]] = [wires[b]!, wires[a]!]);
    this.addFlip(a, { qubits: [b], values: [1] });
    this.addFlip(b, { qubits: [...controls.qubits, a], values: [...controls.values, 1] });
    this.addFlip(a, { qubits: [b], values: [1] });
  }

  /** The controls that are still open, as wires. Undefined if one is known to fail. */
  private settle(controls: Controls): Controls | undefined {
    if (controls.qubits.length === 0) return controls;
    const qubits: number[] = [];
    const values: number[] = [];
    for (let j = 0; j < controls.qubits.length; j++) {
      const wire = this.wires[controls.qubits[j]!]!;
      if (this.bits[wire] === QUANTUM) {
        qubits.push(wire);
        values.push(controls.values[j]!);
      } else if (this.bits[wire] !== controls.values[j]) return undefined;
    }
    return { qubits, values };
  }

  private push(gate: Gate): void {
    for (const wire of gate.targets) this.release(wire);
    for (const wire of gate.reads) this.release(wire);
    this.gates.push(gate);
  }

  /** A wire joins a block in |0⟩. */
  private release(wire: number): void {
    if (this.bits[wire] === 1) this.gates.push(new Gate('flip', [wire], NONE, NONE, NONE));
    this.bits[wire] = QUANTUM;
  }
}
