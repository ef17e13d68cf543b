import { readFileSync } from 'node:fs';
import { dropFinalMeasurements, dropIdleQubits, requiredFeatures, withMeasurements } from '@q/circuit';
import { someInstruction } from '@q/circuit/internal';
import { pauliSum } from '@q/ops';
import { ibmTarget } from '@q/providers-local';
import { parseQasm } from '@q/qasm';
import { statevector } from '@q/sim-statevector';
import { referenceProbabilities } from '@q/testing';
import { expect, test } from 'vitest';
import { corpusPath } from '../../../tooling/test-support/corpus.js';
import qiskitGates from './test-support/qiskit-gates.json';
import { isNative } from './test-support/targets.js';
import { transpile } from './transpile.js';

const read = (...path) => readFileSync(corpusPath(...path), 'utf8');
const device = (name) => {
  const target = ibmTarget(read(`devices/ibm/conf_${name}.json`), read(`devices/ibm/props_${name}.json`));
  return { ...target, features: { ...target.features, conditions: true } };
};
const fez = device('fez');
const benchmark = (name) => parseQasm(read('qasm2/qasmbench', `${name}.qasm`));
const names = Object.keys(qiskitGates);

/** Sums of X, Y and Z over the qubits and of products over neighbours, weighted so that no two qubits look alike. */
async function fingerprint(circuit, layout) {
  const { circuit: compact, qubits } = dropIdleQubits(dropFinalMeasurements(circuit), layout);
  const at = layout.map((place) => qubits.indexOf(place));
  const observables = ['X', 'Y', 'Z', 'XX', 'ZY', 'ZZ'].map((paulis) =>
    pauliSum(
      at
        .slice(paulis.length - 1)
        .map((_, q) => ({ paulis, qubits: at.slice(q, q + paulis.length), coefficient: q + 1 })),
    ),
  );
  const [{ estimates }] = await statevector({ threads: 1 }).estimate([{ circuit: compact, observables }]);
  return estimates.map(({ value }) => value);
}

// The circuits of over 18 qubits would take minutes to simulate.
test.each(names.filter((name) => benchmark(name).numQubits <= 18))('%s does the same on fez', async (name) => {
  const original = withMeasurements(benchmark(name));
  const isDynamic = Object.values(requiredFeatures(original)).includes(true);
  const { circuit, finalLayout } = transpile(original, fez, { countsOnly: isDynamic });
  expect(isNative(circuit, fez)).toBe(true);
  const [expected, actual] = isDynamic
    ? [referenceProbabilities(original), referenceProbabilities(circuit)]
    : [await fingerprint(original, [...finalLayout.keys()]), await fingerprint(circuit, finalLayout)];
  for (const key in { ...expected, ...actual }) expect(actual[key] ?? 0).toBeCloseTo(expected[key] ?? 0, 7);
});

test("two-qubit counts are within 1.05 of Qiskit's level 2, and no dead coupler is used", () => {
  const dead = new Set(
    fez.calibration.gates.filter(({ name, error }) => name === 'cz' && error === 1).map(({ qubits }) => String(qubits)),
  );
  const logRatios = names.map((name) => {
    let gates = 0;
    const usesDead = someInstruction(
      transpile(benchmark(name), fez, { countsOnly: true }).circuit.instructions,
      (part) => {
        gates += Number(part.name === 'cz');
        return part.name === 'cz' && dead.has(String(part.qubits));
      },
    );
    expect(usesDead).toBe(false);
    return gates === qiskitGates[name] ? 0 : Math.log(gates / qiskitGates[name]);
  });
  expect([names.length, dead.size]).toEqual([40, 14]);
  expect(Math.exp(logRatios.reduce((a, b) => a + b) / names.length)).toBeLessThan(1.05);
});

test("sherbrooke's one-way couplers are respected, and kyoto, whose couplers are all dead, is refused", () => {
  const sherbrooke = device('sherbrooke');
  expect(isNative(transpile(benchmark('medium/qft_n18'), sherbrooke).circuit, sherbrooke)).toBe(true);
  expect(() => transpile(benchmark('small/qft_n4'), device('kyoto'))).toThrow('join only groups of 1');
});
