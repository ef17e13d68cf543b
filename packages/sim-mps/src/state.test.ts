import { circuit, compose } from '@q/circuit';
import { adjointMatrix, identityMatrix, matrixDistance, multiplyMatrices } from '@q/circuit/internal';
import { pauli } from '@q/ops';
import { arbitraryCircuit, referenceState } from '@q/testing';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Chain } from './chain.js';
import { applyGates, fuse } from './gates.js';
import { createMpsState } from './index.js';
import { resolveSettings } from './settings.js';
import { scrambled } from './test-support/circuits.js';

async function stateOf(source, options) {
  const state = createMpsState(source.numQubits, { threads: 1, ...options });
  await state.run(source);
  return state;
}

async function expectReferenceAmplitudes(source) {
  const state = await stateOf(source);
  const { re, im } = referenceState(source);
  const errors = re.map((x, index) => {
    const found = state.amplitude(Array.from({ length: source.numQubits }, (_, q) => (index >> q) & 1).join(''));
    return Math.hypot(found.re - x, found.im - im[index]);
  });
  expect(Math.max(...errors)).toBeLessThan(1e-10);
}

test('has the amplitudes of the dense reference, global phase included', async () => {
  await fc.assert(fc.asyncProperty(arbitraryCircuit({ minQubits: 1, maxQubits: 6 }), expectReferenceAmplitudes), {
    numRuns: 60,
  });
});

test('applies wide gates on scattered qubits', async () => {
  const wide = circuit(8)
    .append(scrambled(8, 3))
    .pauliRotation(0.7, 'XZYIY', [6, 0, 3, 2, 7])
    .controlled([7, 1, 4], (b) => b.ry(1.1, 2).gphase(0.9).ecr(5, 0), [1, 0, 1])
    .controlled([3, 0, 6, 5], (b) => b.gphase(2), [0, 1, 1, 0])
    .controlled([2], (b) => b.pauliRotation(1.9, 'YXZ', [5, 1, 7]).cswap(6, 0, 4));
  await expectReferenceAmplitudes(wide.build());
});

test('stays canonical and normalised through truncation', () => {
  const chain = new Chain(resolveSettings({ maxBond: 4, threads: 1 }), 9);
  const source = compose(scrambled(9, 7), circuit(9).cx(8, 1).iswap(0, 6).ccx(2, 7, 4).build());
  Array.from(applyGates(chain, fuse(chain.engine, source.instructions)));
  expect(chain.report.discardedWeight).toBeGreaterThan(0.1);
  chain.sites.forEach((site, i) => {
    const columns =
      i < chain.centre
        ? site
        : i > chain.centre
          ? adjointMatrix(chain.wide(i))
          : { ...site, rows: site.re.length, cols: 1 };
    expect(
      matrixDistance(multiplyMatrices(adjointMatrix(columns), columns), identityMatrix(columns.cols)),
    ).toBeLessThan(1e-13);
  });
});

test('the reported fidelity is close to the true one', async () => {
  const [exact, rough] = await Promise.all([{}, { maxBond: 12 }].map((options) => stateOf(scrambled(10, 7), options)));
  const { re, im } = exact.innerProduct(rough);
  expect(re * re + im * im).toBeLessThan(0.99);
  expect(rough.truncation.fidelity).toBeCloseTo(re * re + im * im, 1.7);
});

test('conjugates the left side of an inner product', async () => {
  const sources = [1, 2].map((seed) => compose(scrambled(4, 3, seed), circuit(4).gphase(seed).build()));
  const [a, b] = sources.map((source) => referenceState(source));
  const [bra, ket] = await Promise.all(sources.map((source) => stateOf(source)));
  expect(bra.innerProduct(ket).re).toBeCloseTo(
    a.re.reduce((sum, x, i) => sum + x * b.re[i] + a.im[i] * b.im[i], 0),
    12,
  );
  expect(bra.innerProduct(ket).im).toBeCloseTo(
    a.re.reduce((sum, x, i) => sum + x * b.im[i] - a.im[i] * b.re[i], 0),
    12,
  );
});

test('gives entropies, and collapses on measurement without touching a copy', async () => {
  const state = await stateOf(
    circuit(5)
      .ry(2 * Math.acos(Math.sqrt(0.8)), 0)
      .cx(0, 3)
      .h(1)
      .cx(1, 2)
      .build(),
  );
  const bits = -0.8 * Math.log2(0.8) - 0.2 * Math.log2(0.2);
  [bits, bits + 1, bits, 0].forEach((wanted, i) => expect(state.entropy(i + 1)).toBeCloseTo(wanted, 12));
  const before = state.clone();
  const outcome = await state.run(circuit(5, 1).measure(3, 0).build(), { seed: 4 });
  expect((await state.expectations([pauli('Z0')]))[0]).toBeCloseTo(outcome === '0' ? 1 : -1, 12);
  expect((await before.expectations([pauli('Z0 + X0 X3 + 2')]))[0]).toBeCloseTo(3.4, 12);
  expect(Object.keys(await before.sample(500, { seed: 1 })).sort()).toEqual(['00000', '01100', '10010', '11110']);
});

test('a failed run leaves the state as it was', async () => {
  const state = createMpsState(6, { maxBond: 2, overflow: 'refuse', threads: 1 });
  await expect(state.run(scrambled(6, 5))).rejects.toThrow(/bond dimension over 2/);
  expect(state.amplitude('000000')).toEqual({ re: 1, im: 0 });
  expect(() => state.amplitude('01')).toThrow(/6 characters/);
});
