import { circuit } from '@q/circuit';
import { createRandom } from '@q/core';
import { cutting } from '@q/cutting';
import { decoupled, readoutMitigated, twirled, zne } from '@q/mitigation';
import { depolarizing, noiseModel } from '@q/noise';
import { pauli, pauliSum } from '@q/ops';
import { packed } from '@q/packing';
import { fakeDevice, fakeTarget } from '@q/providers-local';
import { cached } from '@q/runtime';
import { auto } from '@q/sdk';
import { shotwise, weightedMerge, weightedSplit } from '@q/shotwise';
import { mps } from '@q/sim-mps';
import { extendedStabilizer } from '@q/sim-stabilizer';
import { density, statevector, trajectories } from '@q/sim-statevector';
import { tensornet } from '@q/tensornet';
import { assertEstimateMatches, coverage, referenceExpectation } from '@q/testing';
import { compiled } from '@q/transpile';
import fc from 'fast-check';
import { expect, test } from 'vitest';

const SIMULATORS = { statevector, density, trajectories, mps, tensornet, extendedStabilizer, auto };

/** Each is given a function that makes what lies inside it. */
const WRAPPERS = {
  cutting: (inner) => cutting(inner(), { maxQubits: 3 }),
  shotwise: (inner) => shotwise([inner(), inner()], { split: weightedSplit([3, 1]) }),
  packed: (inner) => packed(inner()),
  compiled: (inner) => compiled(inner()),
  zne: (inner) => zne(inner(), { noiseFactors: [1, 3], extrapolation: 'linear' }),
  twirled: (inner) => twirled(inner(), { randomizations: 3 }),
  decoupled: (inner) => decoupled(inner()),
  readoutMitigated: (inner) => readoutMitigated(inner(), { errors: READOUT }),
  cached: (inner) => cached(inner()),
};

const CHIP = fakeTarget({
  name: 'ladder',
  couplings: [[0, 1], [1, 2], [2, 3], [4, 5], [5, 6], [6, 7], [0, 4], [1, 5], [2, 6], [3, 7]],
  gates: ['rz', 'sx', 'x', 'cz'],
  features: { midCircuitMeasurement: true },
}); // prettier-ignore
/** Lopsided, and different on each qubit, so that a correction on the wrong qubit or the wrong way round shows. */
const READOUT = Array.from({ length: 8 }, (_, qubit) => ({
  qubit,
  oneGivenZero: 0.01 * qubit,
  zeroGivenOne: 0.12 - 0.01 * qubit,
}));

/** The pairs that docs/guides/stacking.md forbids: what may not stand anywhere inside each wrapper. */
const NEVER_INSIDE = {
  readoutMitigated: ['cutting', 'packed', 'compiled', 'zne'],
  decoupled: ['cutting', 'packed', 'compiled'],
  cutting: ['zne'],
  shotwise: ['cutting', 'zne'],
  packed: ['cutting', 'zne'],
};

/** `order` runs from the outside in. */
const isAllowed = (order) =>
  order.every((outer, i) => !order.slice(i + 1).some((inner) => NEVER_INSIDE[outer]?.includes(inner)));

/** A device takes only native gates, which a cutter does not write and only a compiler does. */
const suitsDevice = (order) => order.includes('compiled') && order.indexOf('cutting') < order.indexOf('compiled');

/**
 * The wrappers around a chip that misreads its qubits if `readoutMitigated` is there to undo it, or around bare
 * simulators. The leaves take the simulators in turn, and count their shots in `spent`.
 */
function stack({ order, simulators, onDevice }) {
  const noise = order.includes('readoutMitigated') ? noiseModel({ readout: READOUT }) : undefined;
  const spent = { shots: 0 };
  let leaves = 0;
  const leaf = () => {
    const make = SIMULATORS[simulators[leaves++ % simulators.length]];
    const backend = onDevice ? fakeDevice(CHIP, make, { noise: noise ?? noiseModel() }) : make({ noise });
    const target = async () => ({ ...(await backend.target()), numQubits: CHIP.numQubits });
    const counted = (method) => async (tasks, options) => {
      const results = await backend[method](tasks, options);
      for (const { shots } of results) spent.shots += shots;
      return results;
    };
    return { id: backend.id, target, sample: counted('sample'), estimate: counted('estimate') };
  };
  return { backend: order.reduceRight((inner, name) => () => WRAPPERS[name](inner), leaf)(), spent };
}

/** Two entangled pairs and a bridge, with observables whose values are far from 0. */
function problem(seed) {
  const random = createRandom(seed);
  const angle = () => 0.3 + 0.6 * random.float();
  const built = circuit(4)
    .x(0)
    .ry(angle(), 1)
    .ry(angle(), 3)
    .cx(1, 0)
    .cx(3, 2)
    .rxx(angle(), 1, 2)
    .rx(angle(), 3)
    .build();
  const observables = [pauli('Z0 Z3'), pauli('0.7*Z1 - 1.3*Z2 Z3 + 0.4*X0 X1 + 2')];
  return { circuit: built, observables, exact: observables.map((one) => referenceExpectation(built, one)) };
}

const names = Object.keys(WRAPPERS);
const cases = (accepts) =>
  fc
    .record({
      order: fc.shuffledSubarray(names, { minLength: 2, maxLength: 6 }),
      simulators: fc.shuffledSubarray(Object.keys(SIMULATORS), { minLength: 1, maxLength: 2 }),
      onDevice: fc.boolean(),
      seed: fc.nat(),
    })
    .map((drawn) => ({ ...drawn, onDevice: drawn.onDevice && suitsDevice(drawn.order) }))
    .filter(accepts);

/** Around a simulator, which takes any circuit, the compiler does nothing. */
const acting = ({ order, onDevice }) => order.filter((name) => onDevice || name !== 'compiled');

test('every valid stack gives the reference answer within its error bar', async () => {
  const scores = [];
  const pairs = new Set();
  const valid = cases((drawn) => isAllowed(acting(drawn)));
  const agrees = async (drawn) => {
    const { exact, ...task } = problem(drawn.seed);
    const { backend, spent } = stack(drawn);
    const [{ estimates, shots }] = await backend.estimate([{ ...task, shots: 60_000 }], { seed: drawn.seed });
    estimates.forEach((estimate, i) => {
      assertEstimateMatches(estimate, exact[i]);
      expect(estimate.stdError).toBeLessThan(0.1);
      scores.push((estimate.value - exact[i]) / estimate.stdError);
    });
    expect(shots).toBe(60_000);
    // Tenants of one host share their shots.
    if (!drawn.order.includes('packed')) expect(spent.shots).toBe(60_000);
    drawn.order.forEach((outer, i) => drawn.order.slice(i + 1).forEach((inner) => pairs.add(`${outer} ${inner}`)));
  };
  await fc.assert(fc.asyncProperty(valid, agrees), { numRuns: 250, endOnFailure: true });
  const unseen = names.flatMap((outer) =>
    names.filter((inner) => inner !== outer && isAllowed([outer, inner]) && !pairs.has(`${outer} ${inner}`)),
  );
  expect(unseen).toEqual([]);
  // The error bars are neither too narrow nor padded. The twirler's, from three circuits, errs on the wide side.
  const spread = Math.sqrt(scores.reduce((sum, score) => sum + score ** 2, 0) / scores.length);
  expect(spread).toBeGreaterThan(0.8);
  expect(spread).toBeLessThan(1.1);
});

test('every other stack is refused before a shot is spent, with the wrapper to move', async () => {
  const invalid = cases((drawn) => !isAllowed(acting(drawn)));
  const refuses = async (drawn) => {
    const { exact: _exact, ...task } = problem(drawn.seed);
    const { backend, spent } = stack(drawn);
    await expect(backend.estimate([{ ...task, shots: 60_000 }])).rejects.toMatchObject({
      code: 'INVALID_STACK',
      message: expect.stringMatching(/, but a wrapper inside it .* Put .* outside it\.$/),
    });
    expect(spent.shots).toBe(0);
  };
  await fc.assert(fc.asyncProperty(invalid, refuses), { numRuns: 200 });
});

test.each([
  [['readoutMitigated', 'cached', 'readoutMitigated'], /corrected readout errors already/],
  [['cutting', 'cutting'], /sews its results from fragments/],
])('%j is refused', async (order, message) => {
  const { exact: _exact, ...task } = problem(1);
  const { backend } = stack({ order, simulators: ['statevector'] });
  await expect(backend.estimate([{ ...task, shots: 1000 }])).rejects.toThrow(message);
});

test('a pool does not pass over a member whose own stack is invalid', async () => {
  const device = fakeDevice(CHIP, statevector);
  const pool = shotwise([compiled(device), readoutMitigated(compiled(device))]);
  await expect(pool.sample([{ circuit: problem(1).circuit, shots: 10 }])).rejects.toMatchObject({
    code: 'INVALID_STACK',
  });
});

const misreading = () =>
  readoutMitigated(statevector({ noise: noiseModel({ readout: READOUT }), maxQubits: 8 }), { errors: READOUT });
const ghz = circuit(4).h(0).cx(0, 1).cx(1, 2).cx(2, 3).build();

// Corrected counts have no scatter here and are clipped at 0, so error bars made from them would be far too small.
test.each([
  ['shotwise', () => shotwise([misreading(), misreading()])],
  ['a weighted merge', () => shotwise([misreading(), statevector()], { merge: weightedMerge([4, 1]) })],
  ['packed', () => packed(misreading())],
  ['cutting', () => cutting(misreading(), { maxQubits: 3 })],
])('the error bars of %s around readoutMitigated cover a certain value', async (_, make) => {
  const task = { circuit: ghz, observables: [pauliSum([{ paulis: 'XXXX' }])], shots: 4000 };
  const results = await make().estimate(new Array(300).fill(task), { seed: 1 });
  const share = coverage(
    results.map(({ estimates }) => estimates[0]),
    1,
  );
  expect(share).toBeGreaterThan(0.9);
  expect(share).toBeLessThan(0.995);
  expect(results[0].warnings.map(({ code }) => code)).not.toContain('MITIGATED_COUNTS');
});

test('a cutter that samples its variants also undoes the readout errors, within its error bars', async () => {
  const weak = circuit(4).x(0).x(3).cx(0, 1).cx(3, 2);
  for (let layer = 0; layer < 4; layer++) weak.rzz(0.06, 1, 2).rx(0.1, 1).ry(0.1, 2).cz(0, 1).cz(2, 3);
  const task = { circuit: weak.build(), observables: [pauli('ZZZZ')], shots: 300 };
  const exact = referenceExpectation(task.circuit, task.observables[0]);
  const results = await cutting(misreading(), { maxQubits: 2 }).estimate(new Array(150).fill(task), { seed: 1 });
  expect(results[0].details.cutting.method).toBe('sampled');
  const estimates = results.map((result) => result.estimates[0]);
  expect(coverage(estimates, exact)).toBeGreaterThan(0.9);
  // Left as they are, the readings would give less than half of it.
  expect(estimates.reduce((sum, { value }) => sum + value, 0) / 150 / exact).toBeCloseTo(1, 1);
});

test('folded gates survive the cutter and the compiler, so zne outside them takes the bias out', async () => {
  const noise = noiseModel({ gates: [{ gate: 'cz', channel: depolarizing(0.04, 2) }] });
  const cut = cutting(compiled(fakeDevice(CHIP, statevector, { noise })), { maxQubits: 3 });
  const task = { circuit: ghz, observables: [pauli('XXXX')], shots: 4e6 };
  const [[raw], [mitigated]] = await Promise.all(
    [cut, zne(cut)].map((backend) => backend.estimate([task], { seed: 1 })),
  );
  expect(raw.estimates[0].value).toBeLessThan(0.94);
  assertEstimateMatches(mitigated.estimates[0], 1, 0.005);
  expect(mitigated.estimates[0].stdError).toBeLessThan(0.008);
});
