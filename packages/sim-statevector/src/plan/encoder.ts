import type { KernelPass } from '@q/core';
import { offsetsOf } from './entries.js';
import { wiresOf } from './gate.js';
import type { Gate } from './gate.js';
import type { Pass } from './schedule.js';
import { DENSE, EXCHANGE, FLIP, LAYER, OVERLAP, PAIRED_PAULI, PAULI, PROBABILITIES, SPARSE } from './step-kinds.js';

const STEP_WORDS = 8;

/** The pass in the kernels' terms. Result i of each tile belongs to the `overlap` gate with slot `slots[i]`. */
export interface EncodedPass extends KernelPass {
  readonly slots: readonly number[];
}

function parity(bits: number): number {
  return (0x6996 >> ((bits ^ (bits >> 4)) & 15)) & 1;
}

/** A pass that sums |amplitude|² over tiles of `tileBits`, for each value of the lanes and of the cell bits `mask`. */
export function probabilitiesPass(tileBits: number, mask: number, resultsPerTile: number): KernelPass {
  const code = Uint32Array.of(PROBABILITIES, 0, 0, 0, mask, 0, 0, 0);
  const data = new Float64Array(0);
  return { tileMask: 2 ** tileBits - 1, validCells: 2 ** 32 - 1, numSteps: 1, code, data, resultsPerTile };
}

/** Puts the gates' numbers into passes. It reuses its arrays, so a pass is good only until the next is encoded. */
export class Encoder {
  private readonly lanes: number;
  private data: Float32Array | Float64Array;
  private table = new Float64Array(0);
  private code = new Uint32Array(0);
  private used = 0;
  private words: number[] = [];
  /** Each wire's bit in an index that has the lanes lowest, then the rest of the tile, then the tile's number. */
  private readonly bitOf: number[] = [];
  private readonly rankOf: number[] = [];
  /** The lanes in which the controls of the current gate hold. */
  private laneMask = 0;
  private laneValue = 0;

  constructor(
    private readonly laneBits: number,
    private readonly float32: boolean,
  ) {
    this.lanes = 1 << laneBits;
    this.data = float32 ? new Float32Array(0) : new Float64Array(0);
  }

  encode(gates: readonly Gate[], { layout, tile, steps }: Pass, validCells: number): EncodedPass {
    const { bitOf } = this;
    const order = [...tile, ...[...layout.keys()].filter((bit) => !tile.includes(bit))];
    const wires = order.map((bit) => layout[bit]!);
    wires.forEach((wire, bit) => wire >= 0 && (bitOf[wire] = bit));
    const rows: number[] = [];
    const slots: number[] = [];
    this.words = [];
    this.used = 0;
    for (const step of steps) {
      if (step.kind === 'exchange') {
        const [lane, cell] = [step.lane, tile.indexOf(step.cell)];
        this.words.push(EXCHANGE, 0, 0, 0, this.cellStride(cell), 1 << lane, 0, 0);
        [wires[lane], wires[cell]] = [wires[cell]!, wires[lane]!];
        for (const bit of [lane, cell]) if (wires[bit]! >= 0) bitOf[wires[bit]!] = bit;
      } else if (step.kind === 'layer') this.layer(gates, step.wires, step.phases, step.rotations);
      else {
        const gate = gates[step.gate]!;
        if (gate.kind === 'overlap') slots.push(gate.slot);
        if (!gate.needsCells) this.pauli(gate);
        else if (gate.kind === 'flip') this.flip(gate);
        else if (gate.targets.length <= 2) this.dense(gate);
        else this.sparse(gate, rows, steps.length * STEP_WORDS);
      }
    }
    const length = this.words.length + rows.length;
    if (this.code.length < length) this.code = new Uint32Array(2 * length);
    this.code.set(this.words);
    this.code.set(rows, this.words.length);
    return {
      tileMask: tile.reduce((mask, bit) => mask + this.cellStride(bit), 0),
      validCells,
      numSteps: steps.length,
      code: this.code.subarray(0, length),
      data: this.data.subarray(0, this.used),
      resultsPerTile: slots.length,
      slots,
    };
  }

  private cellStride(bit: number): number {
    const shift = bit - this.laneBits;
    return shift < 0 ? 0 : (1 << shift) >>> 0;
  }

  private cellsOf(wires: readonly number[]): number {
    let mask = 0;
    for (const wire of wires) mask += this.cellStride(this.bitOf[wire]!);
    return mask;
  }

  private lanesOf(wires: readonly number[]): number {
    let mask = 0;
    for (const wire of wires) if (this.bitOf[wire]! < this.laneBits) mask |= 1 << this.bitOf[wire]!;
    return mask;
  }

  /** Makes room for some vectors, and returns where they start. */
  private reserve(vectors: number): number {
    const start = this.used;
    this.used += vectors * this.lanes;
    if (this.used > this.data.length) {
      const larger = new (this.float32 ? Float32Array : Float64Array)(2 * this.used);
      larger.set(this.data);
      this.data = larger;
    }
    return start;
  }

  /** Writes the first four words of a step, whose controls may include a `pivot` bit that must be 0. */
  private begin(kind: number, { reads, controls }: Gate, pivot = 0): void {
    let mask = pivot;
    let value = 0;
    this.laneMask = this.laneValue = 0;
    for (let j = 0; j < controls.length; j++) {
      const bit = this.bitOf[reads[j]!]!;
      mask += this.cellStride(bit);
      value += this.cellStride(bit) * controls[j]!;
      if (bit >= this.laneBits) continue;
      this.laneMask |= 1 << bit;
      this.laneValue |= controls[j]! << bit;
    }
    this.words.push(kind, mask, value, this.used >> this.laneBits);
  }

  /** A vector of `active` where the controls hold and `idle` elsewhere, negated in lanes of odd parity under `signs`. */
  private vector(active: number, idle: number, signs = 0): void {
    const at = this.reserve(1);
    const { data, laneMask, laneValue } = this;
    if ((laneMask | signs) === 0) {
      for (let i = at; i < this.used; i++) data[i] = active;
      return;
    }
    for (let lane = 0; lane < this.lanes; lane++) {
      data[at + lane] = (lane & laneMask) !== laneValue ? idle : signs && parity(lane & signs) ? -active : active;
    }
  }

  private flip(gate: Gate): void {
    this.begin(FLIP, gate);
    this.words.push(this.cellsOf(gate.targets), 0, 0, 0);
    this.vector(1, 0);
  }

  private dense(gate: Gate): void {
    const { targets, entries } = gate;
    this.begin(DENSE, gate);
    this.words.push(this.cellsOf(targets.slice(0, 1)), this.cellsOf(targets.slice(1)), this.laneMask, 0);
    for (let i = 0; i < entries.length; i += 2) {
      const idle = (i / 2) % (2 * targets.length + 1) === 0 ? 1 : 0;
      this.vector(entries[i]!, idle);
      this.vector(entries[i]! + entries[i + 1]!, idle);
      this.vector(entries[i + 1]! - entries[i]!, -idle);
    }
  }

  private sparse(gate: Gate, rows: number[], firstRowWord: number): void {
    const { targets, entries } = gate;
    const offsets = offsetsOf(targets.map((wire) => this.bitOf[wire]! - this.laneBits));
    const size = offsets.length;
    this.begin(SPARSE, gate);
    this.words.push(this.cellsOf(targets), firstRowWord + rows.length, 0, 0);
    this.vector(1, 0);
    const values: number[] = [];
    for (const offset of offsets) rows.push(offset);
    for (let r = 0; r < size; r++) {
      const at = (c: number): number => 2 * (r * size + c);
      const columns = [...offsets.keys()].filter((c) => entries[at(c)] !== 0 || entries[at(c) + 1] !== 0);
      if (columns.length === 1 && entries[at(r)] === 1 && entries[at(r) + 1] === 0) continue;
      if (columns.length === 0) columns.push(0);
      rows.push(columns.length, offsets[r]!, ...columns);
      for (const c of columns) values.push(entries[at(c)]!, entries[at(c) + 1]!);
    }
    rows.push(0);
    const at = this.reserve(Math.ceil(values.length / this.lanes));
    this.data.set(values, at);
  }

  private pauli(gate: Gate): void {
    const { kind, flips, signs, turns, entries, targets } = gate;
    const x = this.cellsOf(flips);
    const laneX = this.lanesOf(flips);
    const laneZ = this.lanesOf(signs);
    // Unless a control picks one of each pair of cells, a pivot does, and the step handles both.
    const pivot = flips.length === targets.length ? (x & -x) >>> 0 : 0;
    this.begin(kind === 'overlap' ? OVERLAP : pivot ? PAIRED_PAULI : PAULI, gate, pivot);
    this.words.push(x, this.cellsOf(signs), laneX, turns & 1);
    const weight =
      entries[1]! * (kind === 'overlap' && pivot ? 2 : 1) * (parity(laneX & laneZ) ^ (turns >> 1) ? -1 : 1);
    for (let sign = 1; sign >= -1; sign -= 2) {
      this.vector(turns & 1 ? -sign * weight : sign * weight, 0, laneZ);
      this.vector(sign * weight, 0, laneZ);
    }
    this.vector(entries[0]!, 1);
  }

  private layer(gates: readonly Gate[], wires: number[], phases: number[], rotations: number[]): void {
    const { bitOf, lanes } = this;
    const strides = [0, 0, 0];
    this.words.push(LAYER, 0, 0, this.used >> this.laneBits);
    const tangents = this.reserve(3);
    rotations.forEach((index, j) => {
      const { targets, entries } = gates[index]!;
      strides[j] = this.cellsOf(targets);
      for (let lane = 0; lane < lanes; lane++) this.data[tangents + j * lanes + lane] = entries[4]!;
    });
    this.words.push(strides[0]!, strides[1]!, strides[2]!, this.cellsOf(wires));

    // Where each wire comes in the table, which is in the order of their bits.
    let laneWires = 0;
    for (const wire of wires) {
      let rank = 0;
      for (const other of wires) if (bitOf[other]! < bitOf[wire]!) rank++;
      this.rankOf[wire] = rank;
      if (bitOf[wire]! < this.laneBits) laneWires++;
    }
    const table = this.multiplyPhases(wires.length, gates, [...phases, ...rotations]);
    const laneMask = this.lanesOf(wires);
    const entriesPerCell = 1 << laneWires;
    const cells = 1 << (wires.length - laneWires);
    const start = this.reserve(2 * cells);
    const { data } = this;
    for (let lane = 0; lane < lanes; lane++) {
      let entry = 0;
      for (let bit = lanes >> 1; bit; bit >>= 1) if (laneMask & bit) entry = 2 * entry + (lane & bit ? 1 : 0);
      for (let cell = 0, to = start + lane; cell < cells; cell++, to += 2 * lanes, entry += entriesPerCell) {
        data[to] = table[2 * entry]!;
        data[to + lanes] = table[2 * entry + 1]!;
      }
    }
  }

  /** The product of the diagonals of the gates `chosen`. It doubles wire by wire, so most meet only a small table. */
  private multiplyPhases(numWires: number, gates: readonly Gate[], chosen: readonly number[]): Float64Array {
    if (this.table.length < 2 << numWires) this.table = new Float64Array(2 << numWires);
    const { table, rankOf } = this;
    const masks = chosen.map((index) => {
      let mask = 0;
      for (const wire of wiresOf(gates[index]!)) mask |= 1 << rankOf[wire]!;
      return mask;
    });
    table[0] = 1;
    table[1] = 0;
    for (let size = 2; size <= 1 << numWires; size *= 2) {
      for (let i = 0; i < size; i++) table[size + i] = table[i]!;
      for (let i = 0; i < masks.length; i++) {
        if (masks[i]! < size && 2 * masks[i]! >= size)
          multiplyTable(table, size, masks[i]!, gates[chosen[i]!]!, rankOf);
      }
    }
    return table;
  }
}

function multiplyTable(table: Float64Array, size: number, mask: number, gate: Gate, rankOf: readonly number[]): void {
  const wires = wiresOf(gate);
  const { entries } = gate;
  for (let entry = 0; entry < 1 << wires.length; entry++) {
    const re = entries[2 * entry]!;
    const im = entries[2 * entry + 1]!;
    if (re === 1 && im === 0) continue;
    let offset = 0;
    for (let j = 0; j < wires.length; j++) offset |= ((entry >> j) & 1) << rankOf[wires[j]!]!;
    for (let free = 0; free < size; free = ((free | mask) + 1) & ~mask) {
      const at = 2 * (free | offset);
      const old = table[at]!;
      table[at] = old * re - table[at + 1]! * im;
      table[at + 1] = old * im + table[at + 1]! * re;
    }
  }
}
