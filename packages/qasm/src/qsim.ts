import { createCircuit, gate, multiplyAngles, negateAngle, parameter } from '@q/circuit';
import { withControls } from '@q/circuit/internal';
import type { Circuit, Instruction, Operation } from '@q/core';
import { plural } from '@q/core/internal';
import { mainSource } from './reading/includes.js';
import type { QasmOptions } from './reading/includes.js';
import { builtIn, custom, derived, standard } from './reading/library.js';
import type { KnownGate, Library } from './reading/library.js';
import { QASM_LIMITS } from './reading/limits.js';
import { checkWidth, hasRepeat, refuseRepeat, refuseSize } from './reading/operands.js';
import { excerpt, fail } from './reading/source.js';
import type { Source, Span } from './reading/source.js';

interface Word extends Span {
  readonly text: string;
}

const WHOLE = /^\d+$/;
const REAL = /^[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[-+]?\d+)?$/i;

/** qsim's gates with its own matrices, global phases included. */
function qsimGates(): Library {
  const { PI } = Math;
  const root = (name: string, rotation: Operation): KnownGate =>
    custom({ name, numQubits: 1, parameters: [], body: [rotation, gate('gphase', [], [PI / 4])] });
  const fsim = [
    gate('xx_plus_yy', [0, 1], [multiplyAngles(2, parameter('theta')), 0]),
    gate('cp', [0, 1], [negateAngle(parameter('phi'))]),
  ];
  return new Map([
    ...(['h', 't', 'x', 'y', 'z', 's', 'rx', 'ry', 'rz', 'cz', 'cx'] as const).map(
      (name) => [name, standard(name)] as const,
    ),
    ...Object.entries({
      p: standard('gphase'),
      id1: standard('id'),
      id2: builtIn(2, 0, (qubits) => gate('id', [qubits[0]!])),
      x_1_2: standard('sx'),
      y_1_2: root('y_1_2', gate('ry', [0], [PI / 2])),
      hz_1_2: root('hz_1_2', gate('r', [0], [PI / 2, PI / 4])),
      rxy: derived('r', 2, (axis, angle) => [angle, axis]),
      cnot: standard('cx'),
      sw: standard('swap'),
      is: standard('iswap'),
      cp: derived('cp', 1, (phi) => [negateAngle(phi)]),
      fs: custom({ name: 'fs', numQubits: 2, parameters: ['theta', 'phi'], body: fsim }),
    }),
  ]);
}

/** The words of each line that has any. A comment opens with `#`. */
function* linesOf(source: Source): Generator<Word[], undefined> {
  let words: Word[] = [];
  for (const { 0: text, index } of source.text.matchAll(/#[^\r\n]*|[^\s#]+|[\r\n]|$/g)) {
    if (/^[^\s#]/.test(text)) words.push({ source, start: index, end: index + text.length, text });
    else if (words.length > 0) {
      yield words;
      words = [];
    }
  }
}

function readQubits(words: readonly Word[], numQubits: number): number[] {
  return words.map((word) => {
    if (WHOLE.test(word.text) && Number(word.text) < numQubits) return Number(word.text);
    return fail(word, `Expected a qubit from 0 to ${numQubits - 1}, but found "${excerpt(word.text)}".`);
  });
}

function readGate([name, ...words]: readonly Word[], gates: Library, numQubits: number): Instruction {
  const known = gates.get(name!.text) ?? fail(name!, `There is no qsim gate named ${excerpt(name!.text)}.`);
  const arity = known.numQubits!;
  if (words.length !== arity + known.numParams) {
    const takes = `${plural(arity, 'qubit')} and ${plural(known.numParams, 'angle')}`;
    fail(name!, `The gate ${name!.text} takes ${takes}, but is given ${plural(words.length, 'number')}.`);
  }
  const qubits = readQubits(words.slice(0, arity), numQubits);
  if (hasRepeat(qubits)) refuseRepeat(name!);
  const angles = words.slice(arity).map((word) => {
    if (REAL.test(word.text) && Number.isFinite(Number(word.text))) return Number(word.text);
    return fail(word, `Expected an angle, but found "${excerpt(word.text)}".`);
  });
  return known.call(qubits, angles);
}

/**
 * Reads qsim's circuit format: the number of qubits, then one `time gate qubits… angles…` on each line.
 * `c` puts controls before a gate, and `m` measures into the next free bits.
 */
export function parseQsim(text: string, options: Pick<QasmOptions, 'file'> = {}): Circuit {
  const source = mainSource(text, options);
  const lines = linesOf(source);
  const [header, extra] = lines.next().value ?? [];
  if (!header || extra || !WHOLE.test(header.text)) {
    fail(header ?? { source, start: 0, end: 0 }, 'A qsim circuit opens with a line that holds its number of qubits.');
  }
  const numQubits = Number(header.text);
  checkWidth(numQubits, 'qubit', header);
  const gates = qsimGates();
  const instructions: Instruction[] = [];
  const latest = new Float64Array(numQubits);
  let numClbits = 0;
  for (const [time, name, ...words] of lines) {
    if (!WHOLE.test(time!.text) || !name) fail(time!, 'Expected a time, then a gate, its qubits and its angles.');
    const first = instructions.length;
    if (name.text === 'm') {
      if (words.length === 0) fail(name, 'A measurement needs at least one qubit.');
      for (const qubit of readQubits(words, numQubits)) {
        instructions.push({ kind: 'measure', qubits: [qubit], clbit: numClbits++ });
      }
      checkWidth(numClbits, 'bit', name);
    } else if (name.text === 'c') {
      const split = words.findIndex((word) => !WHOLE.test(word.text));
      if (split < 1) fail(name, 'Expected control qubits after "c", and then a gate.');
      const controls = readQubits(words.slice(0, split), numQubits);
      const controlled = withControls(readGate(words.slice(split), gates, numQubits), controls);
      if (hasRepeat(controlled.qubits)) refuseRepeat(name);
      instructions.push(controlled);
    } else instructions.push(readGate([name, ...words], gates, numQubits));
    for (const qubit of instructions.slice(first).flatMap(({ qubits }) => qubits)) {
      if (Number(time!.text) < latest[qubit]!)
        fail(time!, `Qubit ${qubit} already has a gate at time ${latest[qubit]}.`);
      latest[qubit] = Number(time!.text);
    }
    if (instructions.length > QASM_LIMITS.instructions) refuseSize(name);
  }
  return createCircuit({ numQubits, numClbits, instructions });
}
