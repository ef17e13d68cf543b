import { bitsEqual, circuit } from '@q/circuit';
import { probabilities, totalShots } from '@q/core';
import { noiseModel } from '@q/noise';
import { pauli } from '@q/ops';
import { stabilizer } from '@q/sim-stabilizer';
import { statevector } from '@q/sim-statevector';
import { assertEstimateMatches, coverage, referenceExpectation, referenceProbabilities } from '@q/testing';
import { expect, test } from 'vitest';
import { readoutMitigated } from '../index.js';

const errorsOf = (width, scale) =>
  Array.from({ length: width }, (_, q) => ({
    oneGivenZero: scale * (1 + (q % 3)),
    zeroGivenOne: scale * (5 - (q % 2)),
  }));
const misreading = (errors) =>
  statevector({ noise: noiseModel({ readout: errors.map((error, qubit) => ({ ...error, qubit })) }) });

const errors = errorsOf(3, 0.02);
const lopsided = () => circuit(3, 3).ry(0.7, 0).cx(0, 1).x(1).ry(2.4, 2).cx(2, 0);
const task = { circuit: lopsided().build(), observables: [pauli('Z0 Z1 Z2 + 0.5*Z1 - X0 X1')] };
const ideal = referenceExpectation(task.circuit, task.observables[0]);

function ghz(width) {
  const builder = circuit(width).h(0);
  for (let qubit = 1; qubit < width; qubit++) builder.cx(qubit - 1, qubit);
  return builder.x(1).build();
}

test('estimates are unbiased, and their error bars cover about 95% of runs', async () => {
  const backend = readoutMitigated(misreading(errors), { errors });
  const results = await backend.estimate(Array(300).fill({ ...task, shots: 4000 }), { seed: 1 });
  const covered = coverage(
    results.map(({ estimates }) => estimates[0]),
    ideal,
  );
  expect(covered).toBeGreaterThan(0.91);
  expect(covered).toBeLessThan(0.99);
  assertEstimateMatches((await backend.estimate([{ ...task, shots: 1e12 }], { seed: 1 }))[0].estimates[0], ideal);
});

test('error bars include the shot noise of measuring the errors', async () => {
  const backend = readoutMitigated(misreading(errors), { calibrationShots: 2000 });
  const estimates = [];
  for (let seed = 0; seed < 200; seed++)
    estimates.push((await backend.estimate([{ ...task, shots: 1e8 }], { seed }))[0].estimates[0]);
  expect(coverage(estimates, ideal)).toBeGreaterThan(0.9);
  expect(coverage(estimates, ideal)).toBeLessThan(0.99);
});

test('a precision is reached, or reported as missed', async () => {
  const run = async (options) =>
    (await readoutMitigated(misreading(errors), options).estimate([{ ...task, precision: 0.002 }], { seed: 1 }))[0];
  expect((await run({})).estimates[0].stdError).toBeLessThanOrEqual(0.002);
  expect((await run({ calibrationShots: 100_000 })).warnings).toMatchObject([{ code: 'PRECISION_MISSED' }]);
});

test('counts go back to the ideal distribution, wherever each qubit is recorded', async () => {
  const crossed = lopsided().measure(0, 2).measure(1, 0).measure(2, 1).build();
  const [{ counts }] = await readoutMitigated(misreading(errors)).sample([{ circuit: crossed, shots: 1e9 }], {
    seed: 1,
  });
  expect(totalShots(counts)).toBe(1e9);
  for (const [bits, p] of Object.entries(referenceProbabilities(crossed)))
    expect(probabilities(counts)[bits] ?? 0).toBeCloseTo(p, 3);
});

function wideBackend(width, scale) {
  const wide = errorsOf(width, scale);
  return readoutMitigated(
    stabilizer({ noise: noiseModel({ readout: wide.map((error, qubit) => ({ ...error, qubit })) }) }),
    { errors: wide },
  );
}

test.each([40, 150])('a GHZ state of %i qubits is recovered', async (width) => {
  const backend = wideBackend(width, 0.15 / width);
  const built = ghz(width);
  const [{ counts, details, uncorrected }] = await backend.sample([{ circuit: built, shots: 5000 }], { seed: 1 });
  const peaks = ['01' + '0'.repeat(width - 2), '10' + '1'.repeat(width - 2)];
  const share = (tally) => peaks.reduce((sum, bits) => sum + tally[bits] / 5000, 0);
  expect(share(uncorrected[0].counts)).toBeLessThan(0.7);
  expect(share(counts)).toBeGreaterThan(0.96);
  for (const bits of peaks) expect(details.readout.quasiProbabilities[bits]).toBeCloseTo(0.5, 1);
  const [{ estimates }] = await backend.estimate(
    [{ circuit: built, observables: [pauli('Z'.repeat(width))], shots: 5000 }],
    { seed: 1 },
  );
  expect(estimates[0].stdError).toBeLessThan(0.06);
  assertEstimateMatches(estimates[0], -1);
});

test('feedback is reported; per-shot memory and a useless qubit are refused', async () => {
  const backend = readoutMitigated(misreading(errors));
  const steered = circuit(2, 2)
    .measure(0)
    .if(bitsEqual(0, 1), (body) => body.x(1))
    .measure(1)
    .build();
  const [{ warnings }] = await backend.sample([{ circuit: steered, shots: 100 }], { seed: 1 });
  expect(warnings.map(({ code }) => code)).toEqual(['PARTLY_MITIGATED', 'MITIGATED_COUNTS', 'CALIBRATION_NOISE']);
  await expect(backend.sample([{ circuit: steered, shots: 1, memory: true }])).rejects.toMatchObject({
    code: 'UNSUPPORTED',
  });
  const blind = readoutMitigated(misreading([{ oneGivenZero: 0.5, zeroGivenOne: 0.5 }]));
  await expect(blind.estimate([{ ...task, shots: 100 }], { seed: 1 })).rejects.toThrow('Qubit 0 misreads');
});
