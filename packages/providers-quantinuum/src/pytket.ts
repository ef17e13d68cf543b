import { usedQubits } from '@q/circuit';
import { clbitsOf, clbitsWritten, evaluateClassical } from '@q/circuit/internal';
import { QError } from '@q/core';
import type { Circuit, ClassicalExpression, If, Instruction, JsonValue } from '@q/core';
import type { Shots } from './replies.js';

type Unit = readonly [register: string, index: readonly number[]];

/** What a command waits for: each of these bits must hold its value. */
type Guard = ReadonlyMap<number, boolean>;

const GATE_TYPES: Readonly<Record<string, string>> = { r: 'PhasedX', rz: 'Rz', rzz: 'ZZPhase' };
/** The machines' registers, and pytket's conditions, have limited widths. */
const REGISTER_BITS = 32;
/** Any condition but an equality is tabulated. */
const MAX_TABULATED_BITS = 10;

function bitUnit(bit: number): Unit {
  return [`c${Math.floor(bit / REGISTER_BITS)}`, [bit % REGISTER_BITS]];
}

/** Guards that exclude each other, one of which holds just when the condition does. */
function casesOf(condition: ClassicalExpression): Guard[] {
  const pattern = (bits: readonly number[], value: bigint): Guard =>
    new Map(bits.map((bit, j) => [bit, ((value >> BigInt(j)) & 1n) === 1n]));
  const bits = [...new Set(clbitsOf(condition))];
  if (condition.kind === 'binary' && condition.op === '==') {
    const { left, right } = condition;
    if (left.kind === 'bits' && !left.signed && left.clbits.length === bits.length && right.kind === 'integer')
      return right.value >> BigInt(bits.length) === 0n ? [pattern(bits, right.value)] : [];
  }
  if (bits.length > MAX_TABULATED_BITS)
    throw new QError(
      'UNSUPPORTED',
      `On Quantinuum, a condition other than an equality may read ${MAX_TABULATED_BITS} bits, not ${bits.length}.`,
    );
  return Array.from({ length: 2 ** bits.length }, (_, value) => pattern(bits, BigInt(value))).filter((guard) => {
    const values: number[] = [];
    for (const [bit, isSet] of guard) values[bit] = Number(isSet);
    return evaluateClassical(condition, values) !== 0n;
  });
}

/** A circuit of `r`, `rz` and `rzz` gates as pytket's JSON, whose angles are half-turns. Idle qubits are left out. */
export function toPytket(circuit: Circuit): Record<string, JsonValue> {
  const places = new Map(usedQubits(circuit).map((qubit, rank): [number, Unit] => [qubit, ['q', [rank]]]));
  const commands: JsonValue[] = [];
  let numBits = circuit.numClbits + circuit.numScratchBits;

  const add = (op: JsonValue, args: readonly Unit[], guard: Guard): void => {
    if (guard.size > REGISTER_BITS)
      throw new QError('UNSUPPORTED', `On Quantinuum, a condition may read ${REGISTER_BITS} bits.`);
    const value = [...guard.values()].reduce((sum, isSet, j) => sum + Number(isSet) * 2 ** j, 0);
    const guarded = guard.size > 0 ? { type: 'Conditional', conditional: { op, width: guard.size, value } } : op;
    commands.push({ op: guarded, args: [...Array.from(guard.keys(), bitUnit), ...args] });
  };

  const branch = ({ condition, body, elseBody }: If, outer: Guard): void => {
    const cases = casesOf(condition);
    const [only] = cases;
    const changesItsBits = body.flatMap(clbitsWritten).some((bit) => only?.has(bit));
    if (cases.length === 1 && outer.size === 0 && elseBody.length === 0 && !changesItsBits) return write(body, only!);
    // A bit of its own keeps the answer, whatever the bodies measure.
    const flag = numBits++;
    for (const guard of cases) add({ type: 'SetBits', classical: { values: [true] } }, [bitUnit(flag)], guard);
    write(body, new Map([...outer, [flag, true]]));
    write(elseBody, new Map([...outer, [flag, false]]));
  };

  function write(instructions: readonly Instruction[], guard: Guard): void {
    for (const instruction of instructions) {
      const { kind } = instruction;
      const args = instruction.qubits.flatMap((qubit) => (places.has(qubit) ? [places.get(qubit)!] : []));
      if (kind === 'if') branch(instruction, guard);
      else if (kind === 'measure') add({ type: 'Measure' }, [...args, bitUnit(instruction.clbit)], guard);
      else if (kind === 'reset') add({ type: 'Reset' }, args, guard);
      else if (kind !== 'gate' && kind !== 'barrier' && kind !== 'cut')
        throw new QError('UNSUPPORTED', `Quantinuum cannot run a ${kind} instruction.`);
      else if (args.length === 0 || kind === 'cut') continue;
      else if (kind === 'barrier') add({ type: 'Barrier', signature: args.map(() => 'Q'), data: '' }, args, new Map());
      else
        add(
          {
            type: GATE_TYPES[instruction.name]!,
            params: instruction.params.map((angle) => (Number(angle) / Math.PI).toFixed(16)),
          },
          args,
          guard,
        );
    }
  }

  write(circuit.instructions, new Map());
  const qubits = [...places.values()];
  return {
    ...{ qubits, commands, phase: '0.0', created_qubits: [], discarded_qubits: [] },
    bits: Array.from({ length: numBits }, (_, bit) => bitUnit(bit)),
    implicit_permutation: qubits.map((qubit) => [qubit, qubit]),
  };
}

/** Each shot's first `numBits` bits. A shot is a list of bytes, whose highest bit is the first column. */
export function readShots({ bits, shots }: Shots, numBits: number): string[] {
  const columns = new Map(bits.map((unit, column) => [String(unit), column]));
  const wanted = Array.from({ length: numBits }, (_, bit) => columns.get(String(bitUnit(bit))));
  if (wanted.includes(undefined) || shots.array.some((bytes) => bytes.length !== Math.ceil(bits.length / 8)))
    throw new QError('BACKEND_FAILED', "Quantinuum's result does not fit the circuit's bits.");
  return shots.array.map((bytes) => wanted.map((column) => (bytes[column! >> 3]! >> (7 - (column! & 7))) & 1).join(''));
}
