import { circuit, gate, GATES } from '@q/circuit';
import type { CircuitBuilder } from '@q/circuit';
import { inverseOperation, withControls } from '@q/circuit/internal';
import { isQError, QError } from '@q/core';
import type { Circuit, GateName, Instruction, Operation } from '@q/core';
import { OTHER_GATES, WRITTEN_GATES } from './gates.js';

const MAX_NESTING = 200;

/** A `DAGGER` or `CONTROL` block that is still open. */
interface Block {
  readonly keyword: string;
  readonly controls: readonly number[];
  readonly body: Instruction[];
}

interface Statement {
  readonly keyword: string;
  readonly qubits: number[];
  readonly clbits: number[];
  readonly angles: number[];
}

function refuse(message: string): never {
  throw new QError('PARSE_ERROR', message);
}

/** A number, or a multiple or fraction of PI. */
function angleOf(text: string): number {
  const [, sign, times, over = 1] = /^([-+]?)(?:([\d.]+)\*)?PI(?:\/([\d.]+))?$/i.exec(text) ?? [];
  const value =
    sign === undefined ? Number(text || NaN) : ((sign === '-' ? -1 : 1) * Number(times ?? 1) * Math.PI) / Number(over);
  return Number.isFinite(value) ? value : refuse(`"${text}" is not an angle.`);
}

function statementOf(line: string): Statement {
  const [keyword = '', ...rest] = line.split(/\s+/);
  const [operands = '', angles, ...extra] = rest.join('').split(/,?\(/);
  if (extra.length > 0 || angles?.endsWith(')') === false) refuse('The brackets do not match.');
  const statement: Statement = {
    keyword: keyword.toUpperCase(),
    qubits: [],
    clbits: [],
    angles: angles?.slice(0, -1).split(',').map(angleOf) ?? [],
  };
  for (const operand of operands ? operands.split(',') : []) {
    const [, kind, index] =
      /^([qc])\[(\d+)\]$/.exec(operand) ?? refuse(`"${operand}" is not a qubit such as q[0], or a bit such as c[0].`);
    (kind === 'q' ? statement.qubits : statement.clbits).push(Number(index));
  }
  return statement;
}

function instructionOf({ keyword, qubits, clbits, angles }: Statement): Instruction {
  const expect = (numQubits: number, numClbits: number, numAngles: number): void => {
    if (qubits.length !== numQubits || clbits.length !== numClbits || angles.length !== numAngles)
      refuse(`${keyword} takes ${numQubits} qubits, ${numClbits} bits and ${numAngles} angles.`);
  };
  if (keyword === 'MEASURE' || keyword === 'RESET') {
    expect(1, Number(keyword === 'MEASURE'), 0);
    return keyword === 'RESET'
      ? { kind: 'reset', qubits: [qubits[0]!] }
      : { kind: 'measure', qubits: [qubits[0]!], clbit: clbits[0]! };
  }
  if (keyword === 'BARRIER') return { kind: 'barrier', qubits };
  const [name, ...fixed] = OTHER_GATES[keyword] ?? [WRITTEN_GATES[keyword] as GateName | undefined];
  if (!name) throw new QError('UNSUPPORTED', `${keyword} is not a gate or statement that this reader knows.`);
  expect(GATES[name].numQubits, 0, GATES[name].numParams - fixed.length);
  return gate(name, qubits, [...fixed, ...angles]);
}

function closed({ keyword, controls, body }: Block): Instruction[] {
  const changed = body.map((part) => {
    if (part.kind === 'barrier') return part;
    return keyword === 'DAGGER' ? inverseOperation(part as Operation) : withControls(part, controls);
  });
  return keyword === 'DAGGER' ? changed.reverse() : changed;
}

/** Reads OriginIR: gates, measurements, resets, barriers, and `CONTROL` and `DAGGER` blocks. `file` is for errors. */
export function parseOriginIr(text: string, { file }: { readonly file?: string } = {}): Circuit {
  const sizes: Record<string, number> = {};
  const blocks: Block[] = [];
  let builder: CircuitBuilder | undefined;
  const started = (): CircuitBuilder =>
    (builder ??= circuit(sizes.QINIT ?? refuse('OriginIR starts with QINIT.'), sizes.CREG ?? 0));
  const emit = (instruction: Instruction): void => {
    if (blocks.length === 0) started().add(instruction);
    else if (instruction.kind === 'measure' || instruction.kind === 'reset') refuse('A block may hold only gates.');
    else blocks.at(-1)!.body.push(instruction);
  };
  const read = (line: string): void => {
    const [, register, size] = /^(QINIT|CREG)\s+(\d+)$/i.exec(line) ?? [];
    if (register) {
      if (builder || register.toUpperCase() in sizes) refuse(`${register} must come once, before the gates.`);
      sizes[register.toUpperCase()] = Number(size);
      return;
    }
    const statement = statementOf(line);
    const { keyword, qubits } = statement;
    if (keyword === 'DAGGER' || keyword === 'CONTROL') {
      if (blocks.push({ keyword, controls: qubits, body: [] }) > MAX_NESTING)
        throw new QError('LIMIT_EXCEEDED', `Blocks may nest ${MAX_NESTING} deep.`);
    } else if (keyword !== 'ENDDAGGER' && keyword !== 'ENDCONTROL') emit(instructionOf(statement));
    else if (keyword !== `END${blocks.at(-1)?.keyword}`) refuse(`${keyword} closes no block.`);
    else closed(blocks.pop()!).forEach(emit);
  };
  let at = 0;
  try {
    for (const line of text.split(/\r\n?|\n/)) {
      at++;
      const code = line.replace(/\/\/.*/, '').trim();
      if (code) read(code);
    }
    if (blocks.length > 0) refuse(`A ${blocks.at(-1)!.keyword} block is never closed.`);
    return started().build();
  } catch (error) {
    throw isQError(error) ? new QError(error.code, error.message, { location: { file, line: at, column: 1 } }) : error;
  }
}
