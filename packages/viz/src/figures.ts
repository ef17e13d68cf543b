import { isOperation } from '@q/circuit';
import { clbitsRead, clbitsWritten, exposeControls, targetsOf } from '@q/circuit/internal';
import type { If, Instruction, Operation, Register, While } from '@q/core';
import { angleLabel, bitsLabel, classicalLabel, wireLabel } from './labels.js';

/** The wire on which an instruction with no qubit is drawn. */
export const CLASSICAL_WIRE = -1;

export type Shape = 'gate' | 'measure' | 'noise' | 'block' | 'control' | 'negated' | 'not' | 'swap' | 'barrier' | 'cut';

/** What is drawn on one wire. A gate, measurement, noise or block mark is a box, and has a label. */
export interface Mark {
  readonly wire: number;
  readonly shape: Shape;
  readonly label?: string;
}

/** Marks that stand in one column, and the line that joins them. */
export interface Figure {
  readonly marks: readonly Mark[];
  readonly link?: 'gate' | 'cut' | 'block';
  /** It must come after earlier figures with any of the same bits. */
  readonly clbits?: readonly number[];
}

const SYMMETRIC_GATES = ['iswap', 'rxx', 'ryy', 'rzz'];
const GATE_LABELS: Readonly<Record<string, string>> = {
  id: 'I',
  sdg: 'S†',
  tdg: 'T†',
  sx: '√X',
  sxdg: '√X†',
  iswap: 'iSWAP',
  gphase: 'phase',
  xx_plus_yy: 'XX+YY',
  xx_minus_yy: 'XX-YY',
};

function operationLabel(operation: Operation): string {
  if (operation.kind === 'unitary') return operation.label ?? 'unitary';
  const angles =
    operation.params.length > 0 ? `(${operation.params.map((angle) => angleLabel(angle)).join(', ')})` : '';
  if (operation.kind === 'custom') return operation.definition.name + angles;
  if (operation.kind === 'pauliRotation') return `R${operation.paulis}${angles}`;
  return (GATE_LABELS[operation.name] ?? operation.name.toUpperCase()) + angles;
}

/** A box on each operand. Where their order matters, each is numbered. */
function boxes(wires: readonly number[], shape: Shape, label: string, ordered = wires.length > 1): Mark[] {
  if (wires.length === 0) return [{ wire: CLASSICAL_WIRE, shape, label }];
  return wires.map((wire, j) => ({ wire, shape, label: ordered ? `${j}:${label}` : label }));
}

function operationFigure(given: Operation): Figure {
  const isCu = given.kind === 'gate' && given.name === 'cu';
  const operation = isCu
    ? { ...given, name: 'u' as const, controls: [...(given.controls ?? []), 1 as const] }
    : exposeControls(given);
  const controls = (operation.controls ?? []).map((value, j): Mark => ({
    wire: operation.qubits[j]!,
    shape: value ? 'control' : 'negated',
  }));
  const name = operation.kind === 'gate' ? operation.name : '';
  const targets = targetsOf(operation);
  const isControlled = controls.length > 0;
  const shape =
    name === 'swap'
      ? 'swap'
      : isControlled && name === 'x'
        ? 'not'
        : isControlled && name === 'z'
          ? 'control'
          : undefined;
  const marks = shape
    ? targets.map((wire): Mark => ({ wire, shape }))
    : boxes(targets, 'gate', operationLabel(operation), targets.length > 1 && !SYMMETRIC_GATES.includes(name));
  return { marks: [...controls, ...marks], link: operation.cut ? 'cut' : 'gate' };
}

function blockFigures(block: If | While, registers: readonly Register[]): Figure[] {
  const heading = `${block.kind} ${classicalLabel(block.condition, registers)}`;
  const clbits = [...clbitsRead(block), ...clbitsWritten(block)];
  const body = figuresOf(block.body, registers);
  const elseBody = block.kind === 'if' ? figuresOf(block.elseBody, registers) : [];
  const only =
    body.length === 1 && elseBody.length === 0 && body[0]!.marks.length === 1 ? body[0]!.marks[0] : undefined;
  if (only?.label) return [{ marks: [{ ...only, label: `${only.label} ${heading}` }], clbits }];
  const wires = [...new Set([...body, ...elseBody].flatMap(({ marks }) => marks.map(({ wire }) => wire)))];
  const border = (label: string): Figure => ({ marks: boxes(wires, 'block', label, false), link: 'block', clbits });
  return [border(heading), ...body, ...(elseBody.length > 0 ? [border('else'), ...elseBody] : []), border('end')];
}

function instructionFigures(instruction: Instruction, registers: readonly Register[]): Figure | Figure[] {
  if (isOperation(instruction)) return operationFigure(instruction);
  const { qubits } = instruction;
  switch (instruction.kind) {
    case 'measure':
      return {
        marks: boxes(qubits, 'measure', `M→${wireLabel(instruction.clbit, registers)}`),
        clbits: [instruction.clbit],
      };
    case 'reset':
      return { marks: boxes(qubits, 'measure', '|0>') };
    case 'delay': {
      const { duration, unit } = instruction;
      const time = unit === 'dt' ? `${duration}dt` : `${Number((duration * 1e6).toPrecision(4))}µs`;
      return qubits.map((qubit) => ({ marks: boxes([qubit], 'block', `delay ${time}`) }));
    }
    case 'channel':
      return { marks: boxes(qubits, 'noise', instruction.channel.label ?? 'noise'), link: 'gate' };
    case 'assign': {
      const label = `${bitsLabel(instruction.clbits, registers)}=${classicalLabel(instruction.value, registers)}`;
      return { marks: boxes([], 'block', label), clbits: [...instruction.clbits, ...clbitsRead(instruction)] };
    }
    case 'barrier':
    case 'cut':
      return { marks: qubits.map((wire) => ({ wire, shape: instruction.kind })) };
    default:
      return blockFigures(instruction, registers);
  }
}

/** What to draw for the instructions, in order. `registers` name the classical bits. */
export function figuresOf(instructions: readonly Instruction[], registers: readonly Register[]): Figure[] {
  return instructions.flatMap((instruction) => instructionFigures(instruction, registers));
}
