import { addAngles, usedQubits } from '@q/circuit';
import { QError } from '@q/core';
import type { Angle, Circuit, Instruction, StandardGate } from '@q/core';
import { CLASSICAL_WIRE, figuresOf } from './figures.js';
import type { Figure, Mark } from './figures.js';
import { angleLabel, displayable, wireLabel } from './labels.js';

/** Options of `drawText` and `drawSvg`. */
export interface DrawOptions {
  /** Fold the drawing to this width: in characters for text (80 by default), in pixels for SVG (1000). */
  readonly width?: number;
  /** Leave out the qubits that nothing acts on. */
  readonly hideIdle?: boolean;
}

/** A figure in its column. The wires of its marks are now rows, from `top` to `bottom`. */
export interface Placed extends Figure {
  readonly top: number;
  readonly bottom: number;
}

export interface Layout {
  readonly rows: readonly { readonly label: string; readonly classical: boolean }[];
  readonly columns: readonly (readonly Placed[])[];
  /** The global phase, if there is one. */
  readonly caption?: string;
}

const MAX_INSTRUCTIONS = 100_000;
/** Rows times columns. A drawing of this size already runs to tens of megabytes. */
const MAX_CELLS = 2_000_000;

function refuseSize(reason: string): never {
  throw new QError(
    'LIMIT_EXCEEDED',
    `This circuit is too large to draw: it has more than ${reason}. Draw a part of it.`,
  );
}

function isGlobalPhase(instruction: Instruction): instruction is StandardGate {
  return instruction.kind === 'gate' && instruction.qubits.length === 0;
}

/** Puts each figure in the first column that is free on every row that it spans, and after all that it depends on. */
function arrange(figures: readonly Figure[], rowOf: ReadonlyMap<number, number>): Placed[][] {
  const columns: Placed[][] = [];
  const nextFree = new Int32Array(rowOf.size);
  const bitsFree = new Map<number, number>();
  for (const { marks: given, link, clbits = [] } of figures) {
    const marks = given
      .filter(({ wire }) => rowOf.has(wire))
      .map(({ wire, shape, label }): Mark => ({ wire: rowOf.get(wire)!, shape, label: label && displayable(label) }))
      .sort((a, b) => a.wire - b.wire);
    if (marks.length === 0) continue;
    const [top, bottom] = [marks[0]!.wire, marks.at(-1)!.wire];
    const afterBits = clbits.reduce((max, clbit) => Math.max(max, bitsFree.get(clbit) ?? 0), 0);
    const column = nextFree.subarray(top, bottom + 1).reduce((a, b) => Math.max(a, b), afterBits);
    nextFree.fill(column + 1, top, bottom + 1);
    for (const clbit of clbits) bitsFree.set(clbit, column + 1);
    (columns[column] ??= []).push({ marks, link: top < bottom ? link : undefined, top, bottom });
    if (columns.length * rowOf.size > MAX_CELLS) refuseSize(`${MAX_CELLS} rows times columns`);
  }
  return columns;
}

export function layOut(circuit: Circuit, { hideIdle }: DrawOptions): Layout {
  const { instructions, numQubits, qubitRegisters, clbitRegisters } = circuit;
  if (instructions.length > MAX_INSTRUCTIONS) refuseSize(`${MAX_INSTRUCTIONS} instructions`);
  const drawn = instructions.filter((instruction) => !isGlobalPhase(instruction));
  const figures = figuresOf(drawn, clbitRegisters);
  const wires = hideIdle ? usedQubits(circuit) : Array.from({ length: numQubits }, (_, qubit) => qubit);
  if (figures.some(({ marks }) => marks.some(({ wire }) => wire === CLASSICAL_WIRE))) wires.push(CLASSICAL_WIRE);
  const phase = instructions.filter(isGlobalPhase).reduce<Angle>((sum, { params }) => addAngles(sum, params[0]!), 0);
  return {
    rows: wires.map((wire) => {
      const classical = wire === CLASSICAL_WIRE;
      return { classical, label: classical ? 'bits' : displayable(wireLabel(wire, qubitRegisters)) };
    }),
    columns: arrange(figures, new Map(wires.map((wire, row) => [wire, row]))),
    ...(phase !== 0 && { caption: `global phase: ${displayable(angleLabel(phase))}` }),
  };
}

/** Splits columns of these widths into runs that fit in `room`, and lists each run's columns. There is at least one. */
export function fold(widths: readonly number[], room: number): number[][] {
  if (Number.isNaN(room)) throw new QError('INVALID_ARGUMENT', 'The width must be a number.');
  const runs: number[][] = [[]];
  let used = 0;
  widths.forEach((width, column) => {
    if (used > 0 && used + width > room) {
      runs.push([]);
      used = 0;
    }
    runs.at(-1)!.push(column);
    used += width;
  });
  return runs;
}
