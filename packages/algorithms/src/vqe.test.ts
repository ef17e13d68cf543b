import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import {
  changeBonds,
  exactEnergy,
  excitationAnsatz,
  hartreeFockState,
  parseXyz,
  qubitProblem,
  uccsdAnsatz,
} from '@q/chem';
import { circuit, gateCounts, parameter } from '@q/circuit';
import { pauli } from '@q/ops';
import { cmaEs, cobyla, spsa } from '@q/optimize';
import { statevector } from '@q/sim-statevector';
import { assertEstimateMatches, referenceExpectation } from '@q/testing';
import { describe, expect, onTestFinished, test } from 'vitest';
import { hardwareEfficientAnsatz, hvaAnsatz, layeredAnsatz, qaoaAnsatz, qite, vqe, vqeSweep } from './index.js';
import { checkpointFolder } from './node.js';

const hamiltonian = pauli('5.907 - 2.1433*X0 X1 - 2.1433*Y0 Y1 + 0.21829*Z0 - 6.125*Z1');
const ansatz = circuit(2).x(0).ry(parameter('theta'), 1).cx(1, 0).build();
const backend = statevector();
const DEUTERON = -1.7489;

test.each([
  ['its own', ansatz],
  ['a hardware-efficient', hardwareEfficientAnsatz(2, { layers: 1 })],
  ['a Hamiltonian variational', hvaAnsatz([pauli('X0X1 + Y0Y1'), pauli('Z0 - Z1')], { occupied: [0] })],
  ['a QAOA', qaoaAnsatz(hamiltonian, { layers: 6 })],
])('VQE finds the deuteron’s energy with %s ansatz', async (_, own) => {
  const { energy, converged, history, circuits } = await vqe({ hamiltonian, ansatz: own, backend, seed: 1 });
  expect([energy, converged, circuits]).toEqual([expect.closeTo(DEUTERON, 4), true, history.length + 1]);
});

test('with shots, the energy is an unbiased estimate at the parameters found', async () => {
  const found = await vqe({ hamiltonian, ansatz, backend, shots: 4000, seed: 1 });
  const there = referenceExpectation(ansatz, hamiltonian, found.parameters);
  assertEstimateMatches({ value: found.energy, stdError: found.stdError }, there);
  expect([there, found.shots]).toEqual([expect.closeTo(DEUTERON, 1), 4000 * found.circuits]);
});

test('QITE finds it too, exactly and from shots', async () => {
  const options = { hamiltonian, backend, initial: circuit(2).x(0).build(), dt: 0.05, steps: 12 };
  const exact = await qite(options);
  expect([exact.energy, referenceExpectation(exact.circuit, hamiltonian), exact.warnings]).toEqual([
    expect.closeTo(DEUTERON, 4),
    expect.closeTo(DEUTERON, 4),
    [],
  ]);
  expect(referenceExpectation((await qite({ ...options, shots: 1e5, seed: 1 })).circuit, hamiltonian)).toBeCloseTo(
    DEUTERON,
    1,
  );
  expect((await qite({ ...options, dt: 0.3 })).warnings).toMatchObject([{ code: 'NOT_CONVERGED' }]);
});

test('the ansätze have the gates and parameters asked for, and HVA checks its groups', () => {
  const built = layeredAnsatz(4, { layers: 3, rotations: ['u'], entangler: 'rzz', layout: 'all-to-all' });
  expect([gateCounts(built), built.parameters.length, built.parameters[10]]).toEqual([
    { u: 12, rzz: 18 },
    54,
    'theta[10]',
  ]);
  expect(() => hvaAnsatz([pauli('Z0'), pauli('X0X1 + Z1')])).toThrow('In group 2, X0 X1 and Z1 do not commute');
});

test('a sweep over ansätze and bond lengths follows the exact curve', async () => {
  const molecule = parseXyz('H 0 0 0\nH 0 0 0.74');
  const problems = await Promise.all(
    [0.7, 1, 2.5].map((scale) => qubitProblem(changeBonds(molecule, { scale }), { mapping: 'bravyi-kitaev' })),
  );
  const { runs, best } = await vqeSweep({
    problems,
    ansatze: { hartreeFockState, uccsdAnsatz, excitationAnsatz },
    backend,
    initial: 0,
  });
  const exact = await Promise.all(problems.map(({ integrals }) => exactEnergy(integrals)));
  expect(runs.map(({ energy }) => energy)).toEqual(
    [...problems.map((one) => one.hartreeFockEnergy), ...exact, ...exact].map((energy) => expect.closeTo(energy, 8)),
  );
  expect(best.problem).toBe(1);
});

test('an abort asks the backend to cancel its jobs', async () => {
  const controller = new AbortController();
  let reason;
  const estimate = async (tasks, { signal }) => {
    controller.abort();
    reason = signal.reason;
    return backend.estimate(tasks, { signal });
  };
  await expect(
    vqe({ hamiltonian, ansatz, backend: { id: 'remote', estimate }, signal: controller.signal }),
  ).rejects.toMatchObject({ code: 'ABORTED' });
  expect(reason).toEqual({ cancelJobs: true });
});

describe('checkpoints', () => {
  function scratch() {
    const folder = mkdtempSync(join(tmpdir(), 'q-'));
    onTestFinished(() => rmSync(folder, { recursive: true }));
    return folder;
  }

  test.each([
    [undefined, undefined],
    [spsa({ maxIterations: 15 }), 500],
    [cmaEs({ maxIterations: 15 }), 500],
    [cobyla({ maxIterations: 25 }), undefined],
  ])('a run that is stopped again and again ends as an unbroken one does (%#)', async (optimizer, shots) => {
    const options = {
      hamiltonian,
      ansatz: hardwareEfficientAnsatz(2, { layers: 1 }),
      backend,
      optimizer,
      shots,
      seed: 3,
    };
    const checkpoints = checkpointFolder(scratch(), { interval: 2 });
    let [resumed, stops] = [undefined, 0];
    for (; !resumed; stops++) {
      const controller = new AbortController();
      let steps = 0;
      const onProgress = () => ++steps === 5 && controller.abort();
      resumed = await vqe({ ...options, checkpoints, signal: controller.signal, onProgress }).catch(
        (error) => expect(error.code).toBe('ABORTED') && undefined,
      );
    }
    expect(stops).toBeGreaterThan(2);
    expect(resumed).toEqual({ ...(await vqe(options)), seconds: expect.any(Number) });
  });

  test('can be listed, inspected and pruned, and a damaged one is not a missing one', async () => {
    const folder = scratch();
    const checkpoints = checkpointFolder(folder, { keep: 4 });
    const { history } = await vqe({ hamiltonian, ansatz, backend, checkpoints });
    const { path, step } = await checkpoints.latest();
    expect([step, (await checkpoints.inspect(path)).history, (await checkpoints.prune(1)).length]).toEqual([
      history.length,
      history,
      3,
    ]);
    writeFileSync(path, readFileSync(path, 'utf8').replace('-1.7', '-1.8'));
    await expect(vqe({ hamiltonian, ansatz, backend, checkpoints })).rejects.toMatchObject({ code: 'INVALID_FILE' });
    await expect(checkpoints.inspect(join(folder, 'none.json'))).rejects.toMatchObject({ code: 'NOT_FOUND' });
    await expect(checkpointFolder(join(folder, 'none')).list()).rejects.toMatchObject({ code: 'NOT_FOUND' });
  });

  test('a kept one of version 1 is resumed', async () => {
    const folder = scratch();
    cpSync(join(import.meta.dirname, 'test-support/checkpoints-v1'), folder, { recursive: true });
    const stages = [];
    const { energy } = await vqe({
      hamiltonian,
      ansatz,
      backend,
      checkpoints: checkpointFolder(folder),
      onProgress: ({ done }) => stages.push(done),
    });
    expect([stages[0], energy]).toEqual([3, expect.closeTo(DEUTERON, 4)]);
  });
});

test('the extended QAOA ansatz has an angle for each term, and holds the standard one', () => {
  const sum = pauli('2 + 0.7*Z0 Z1 - 0.4*Y1 + 1.1*Z0');
  const [standard, extended] = ['standard', 'extended'].map((scheme) => qaoaAnsatz(sum, { scheme }));
  expect([standard.parameters.length, extended.parameters.length]).toEqual([2, 5]);
  const energy = referenceExpectation(standard, sum, [0.3, 0.8]);
  expect(referenceExpectation(extended, sum, [0.3, 0.3, 0.3, 0.8, 0.8])).toBeCloseTo(energy, 12);
  expect(referenceExpectation(extended, sum, [0.3, 0.3, 0.3, 0.8, 0.1])).not.toBeCloseTo(energy, 2);
});
