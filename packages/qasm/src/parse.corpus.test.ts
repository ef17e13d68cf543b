import { readdirSync, readFileSync } from 'node:fs';
import { bind, dropFinalMeasurements, gateCounts } from '@q/circuit';
import { splitFinalMeasurements } from '@q/circuit/internal';
import { totalShots } from '@q/core';
import type { Circuit } from '@q/core';
import { mps } from '@q/sim-mps';
import { isClifford, stabilizer } from '@q/sim-stabilizer';
import { createDenseState, statevector } from '@q/sim-statevector';
import { assertCountsMatch, referenceProbabilities } from '@q/testing';
import { describe, expect, test } from 'vitest';
import { corpusPath } from '../../../tooling/test-support/corpus.js';
import { checkQasm3Syntax, parseQasm, parseQsim, toQasm2, toQasm3 } from './index.js';
import { certainOutcome, expectSameChances, refusal } from './test-support/checks.js';
import { fingerprint } from './test-support/fingerprint.js';
import qiskit from './test-support/qiskit-corpus.json' with { type: 'json' };

/** The files that their SOURCE.md calls invalid or beyond a simulator, with the line and the reason. */
const REFUSED: Record<string, [line: number, reason: RegExp]> = {
  'qasm2/qasmbench/small/vqe_uccsd_n4.qasm': [225, /q is not declared/],
  'qasm2/qasmbench/small/vqe_uccsd_n8.qasm': [10813, /q is not declared/],
  'qasm2/spec-examples/invalid/invalid_gate_no_found.qasm': [5, /no gate named w/],
  'qasm2/spec-examples/invalid/invalid_missing_semicolon.qasm': [3, /Expected ";"/],
  'qasm3/spec-examples/alignment.qasm': [8, /stretch is not supported/],
  'qasm3/spec-examples/arrays.qasm': [76, /first_dimension is already declared/],
  'qasm3/spec-examples/cphase.qasm': [9, /q is not declared/],
  'qasm3/spec-examples/dd.qasm': [7, /stretch is not supported/],
  'qasm3/spec-examples/defcal.qasm': [3, /defcal is not supported/],
  'qasm3/spec-examples/gateteleport.qasm': [6, /extern is not supported/],
  'qasm3/spec-examples/msd.qasm': [80, /success is not declared/],
  'qasm3/spec-examples/scqec.qasm': [16, /extern is not supported/],
  'qasm3/spec-examples/t1.qasm': [13, /extern is not supported/],
  'qasm3/spec-examples/varteleport.qasm': [31, /subroutine, not a gate/],
  'qasm3/spec-examples/vqe.qasm': [17, /extern is not supported/],
};
/** The value that `expected_qasm.py` gives every parameter. */
const PARAMETER = 1.3;

const files = ['qasm2', 'qasm3'].flatMap((folder) =>
  readdirSync(corpusPath(folder), { recursive: true, encoding: 'utf8' })
    .filter((name) => name.endsWith('.qasm'))
    .map((name) => `${folder}/${name.replaceAll('\\', '/')}`),
);
const grammarOnly = files.filter((file) => file.includes('grammar-valid'));
const runnable = files.filter((file) => !grammarOnly.includes(file) && !(file in REFUSED));
const textOf = (file: string): string => readFileSync(corpusPath(file), 'utf8');

function load(file: string): Circuit {
  const circuit = parseQasm(textOf(file), {
    file,
    inputs: file.endsWith('braket/adder.qasm') ? { a_in: 3, b_in: 7 } : {},
  });
  return bind(
    circuit,
    circuit.parameters.map(() => PARAMETER),
  );
}

async function fingerprintOf(circuit: Circuit): Promise<number[]> {
  const state = createDenseState(circuit.numQubits);
  await state.run(dropFinalMeasurements(circuit));
  const figures = fingerprint(await state.amplitudes());
  await state.dispose();
  return figures;
}

test('the corpus is whole', () => {
  expect([runnable.length, grammarOnly.length, qiskit.length]).toEqual([128, 35, 86]);
});

test.each(grammarOnly)('%s follows the grammar', (file) => {
  expect(() => checkQasm3Syntax(textOf(file))).not.toThrow();
});

test.each(Object.entries(REFUSED))('%s is refused', (file, [line, reason]) => {
  const error = refusal(() => load(file));
  expect(error.location).toMatchObject({ file, line });
  expect(error.message).toMatch(reason);
});

// The wide circuits are truncated hard: this shows that they run, and the simulators' own tests what they give.
test.each(runnable.filter((file) => !qiskit.some((known) => known.file === file)))('%s runs', async (file) => {
  const circuit = load(file);
  const backend = circuit.numQubits <= 20 ? statevector() : isClifford(circuit) ? stabilizer() : mps({ maxBond: 2 });
  const [result] = await backend.sample([{ circuit, shots: 4 }], { seed: 1 });
  expect(totalShots(result!.counts)).toBe(4);
});

test.each(qiskit)(
  "$file gives Qiskit's state or distribution",
  async ({ file, numQubits, state, measured, probabilities }) => {
    const circuit = load(file);
    expect(circuit.numQubits).toBe(numQubits);
    if (!state) {
      const chances = probabilities as unknown as Record<string, number>;
      const [result] = await statevector().sample([{ circuit, shots: 20_000 }], { seed: 1 });
      assertCountsMatch(result!.counts, chances);
      if (numQubits <= 12) expectSameChances(referenceProbabilities(circuit), chances);
      return;
    }
    const sources = Array<number>(circuit.numClbits).fill(-1);
    for (const { clbit, qubits } of splitFinalMeasurements(circuit).measurements) sources[clbit] = qubits[0];
    expect(sources).toEqual(measured);
    expect(await fingerprintOf(circuit)).toEqual(state.map((figure) => expect.closeTo(figure, 8)));
    if (numQubits > 12) return;
    expect(await fingerprintOf(parseQasm(toQasm3(circuit)))).toEqual(state.map((figure) => expect.closeTo(figure, 8)));
    const [re, im] = await fingerprintOf(parseQasm(toQasm2(circuit)));
    expect(Math.hypot(re!, im!)).toBeCloseTo(Math.hypot(state[0]!, state[1]!), 8);
  },
);

describe('programs that Qiskit cannot read give what their comments promise', () => {
  test.each([
    ['spec-examples/adder', '00001'],
    ['spec-examples/inverseqft1', '0000'],
    ['spec-examples/qec', '00010'],
    // It takes bit 3 of its inputs as the least significant, so 3 and 7 stand for 12 and 14, whose sum is 1 1010.
    ['braket/adder', '0' + '1100' + '1010' + '1'],
  ])('%s', (name, outcome) => {
    expect(certainOutcome(load(`qasm3/${name}.qasm`))).toBe(outcome);
  });

  test('braket/mcm_ff, whose half turns are by 3.14', () => {
    expect(referenceProbabilities(load('qasm3/braket/mcm_ff.qasm'))['0']).toBeCloseTo(
      1 - (Math.sin(1.57) * Math.cos(1.57)) ** 2,
      12,
    );
  });

  test('spec-examples/rus', async () => {
    const [result] = await statevector().sample([{ circuit: load('qasm3/spec-examples/rus.qasm'), shots: 2000 }], {
      seed: 1,
    });
    expect(result!.counts).toEqual({ '000': 2000 });
  });
});

test.each([10, 12, 20])('the Sycamore circuit of %d cycles has a root gate on each qubit in each cycle', (cycles) => {
  const circuit = parseQsim(textOf(`tensor-networks/sycamore/circuit_n53_m${cycles}_s0_e0_pABCDCDAB.qsim`));
  const { sx, y_1_2, hz_1_2, fs } = gateCounts(circuit);
  expect([circuit.numQubits, sx! + y_1_2! + hz_1_2!, fs]).toEqual([53, 53 * (cycles + 1), 21.5 * cycles]);
});
