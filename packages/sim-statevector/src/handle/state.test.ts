import { circuit, matrixFrom } from '@q/circuit';
import { adjointMatrix, applyToRows, controlledMatrix, pauliRotationMatrix, zeroMatrix } from '@q/circuit/internal';
import { countsFromMemory, createRandom } from '@q/core';
import type { ComplexVector, Matrix } from '@q/core';
import { randomNormal } from '@q/core/internal';
import { pauli } from '@q/ops';
import { assertCountsMatch, referenceState } from '@q/testing';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { distance, layered, WASM, withTinyTiles } from '../test-support/kernel-checks.js';
import { createDenseState } from './state.js';

const vector = (re: number[], im = re.map(() => 0)): ComplexVector => ({
  re: Float64Array.from(re),
  im: Float64Array.from(im),
});
const near = (values: number[]) => values.map((value) => expect.closeTo(value, 13));
const refused = expect.objectContaining({ code: 'INVALID_ARGUMENT' });

function randomVector(length: number, seed: number): ComplexVector {
  const random = createRandom(seed);
  const part = () => new Float64Array(length).map(() => randomNormal(random) / 2);
  return { re: part(), im: part() };
}

/** The matrix with entry i of `values` in row i and column `columnOf(i)`. */
function monomial(values: ComplexVector, columnOf: (row: number) => number): Matrix {
  const matrix = zeroMatrix(values.re.length);
  values.re.forEach((re, row) => {
    matrix.re[row * matrix.cols + columnOf(row)] = re;
    matrix.im[row * matrix.cols + columnOf(row)] = values.im[row]!;
  });
  return matrix;
}

describe('operations', () => {
  const n = 9;
  const step = fc.record({
    kind: fc.constantFrom('dense', 'diagonal', 'antiDiagonal', 'pauli'),
    qubits: fc.shuffledSubarray([...Array(n).keys()], { minLength: 1, maxLength: 8 }),
    values: fc.array(fc.constantFrom(0 as const, 1 as const), { maxLength: 7 }),
    adjoint: fc.boolean(),
    seed: fc.nat(),
  });

  test.each([false, true])('match dense algebra, unitary or not (float32: %s)', async (float32) => {
    const state = createDenseState(n, { float32, accelerator: withTinyTiles(WASM) });
    await fc.assert(
      fc.asyncProperty(fc.array(step, { maxLength: 6 }), fc.boolean(), async (steps, startsFull) => {
        const start = startsFull ? randomVector(2 ** n, 1) : referenceState(circuit(n).x(2).h(3).h(7).build());
        let wanted: Matrix = { rows: 2 ** n, cols: 1, ...start };
        if (startsFull) await state.setAmplitudes(start);
        else state.reset().applyCircuit(circuit(n).x(2).h(3).h(7).build());
        for (const { kind, qubits, values, adjoint, seed } of steps) {
          const controlValues = values.slice(0, qubits.length - 1);
          const controls = qubits.slice(0, controlValues.length);
          const targets = qubits.slice(controls.length).slice(0, kind === 'dense' ? 5 : 8);
          const options = { controls, controlValues, adjoint };
          const size = 2 ** targets.length;
          const entries = randomVector(kind === 'dense' ? size * size : size, seed);
          const paulis = targets.map((_, j) => 'XYZI'[(seed >> (2 * j)) & 3]).join('');
          const matrix =
            kind === 'dense'
              ? { rows: size, cols: size, ...entries }
              : kind === 'pauli'
                ? pauliRotationMatrix(paulis, 1.3)
                : monomial(entries, (row) => (kind === 'diagonal' ? row : size - 1 - row));
          if (kind === 'dense') state.applyMatrix(matrix, targets, options);
          if (kind === 'diagonal') state.applyDiagonal(entries, targets, options);
          if (kind === 'antiDiagonal') state.applyAntiDiagonal(entries, targets, options);
          if (kind === 'pauli') state.applyPauliRotation(1.3, paulis, targets, options);
          const whole = controlledMatrix(adjoint ? adjointMatrix(matrix) : matrix, controlValues);
          wanted = applyToRows(whole, [...controls, ...targets], wanted);
        }
        const norm = Math.hypot(...wanted.re, ...wanted.im);
        const tolerance = float32 ? 1e-5 : 1e-13;
        expect(distance(await state.amplitudes(), wanted)).toBeLessThan(tolerance * norm);
        expect(Math.abs((await state.probabilities([]))[0]! / norm ** 2 - 1)).toBeLessThan(tolerance);
      }),
      { numRuns: 50 },
    );
  });

  test('a permutation moves qubit order[k] to qubit k', async () => {
    const state = createDenseState(3).applyCircuit(circuit(3).x(0).build());
    expect(await state.permute([1, 2, 0]).sample(2)).toEqual({ '001': 2 });
  });

  test('take their arguments as they were at the call, and run in the order of the calls', async () => {
    const state = createDenseState(1);
    const flip = matrixFrom([
      [0, 2],
      [2, 0],
    ]);
    const before = state.amplitudes();
    const after = state.applyMatrix(flip, [0]).amplitudes();
    flip.re.fill(9);
    expect([await before, await after]).toEqual([vector([1, 0]), vector([0, 2])]);
  });

  test('bad arguments are refused at once, and leave the state usable', async () => {
    const state = createDenseState(2);
    const x = matrixFrom([
      [0, 1],
      [1, 0],
    ]);
    expect(() => state.applyMatrix(x, [2])).toThrow(refused);
    expect(() => state.applyMatrix(x, [0, 1])).toThrow('must be 4×4');
    expect(() => state.applyMatrix(x, [0], { controls: [0] })).toThrow('listed twice');
    expect(() => state.applyMatrix(x, [0], { controls: [1], controlValues: [] })).toThrow(refused);
    expect(() => state.applyDiagonal(vector([1, NaN]), [0])).toThrow('not a finite number');
    expect(() => state.applyPauliRotation(1, 'XQ', [0, 1])).toThrow(refused);
    expect(() => state.permute([1])).toThrow(refused);
    await expect(state.run(circuit(3).build())).rejects.toEqual(refused);
    await expect(state.amplitudes(3, 5)).rejects.toEqual(refused);
    await expect(state.setAmplitudes(vector([1, 1]), 3)).rejects.toEqual(refused);
    await expect(state.applyMatrix(x, [1]).sample(1, { seed: -1 })).rejects.toEqual(refused);
    expect(await state.sample(1)).toEqual({ '01': 1 });
  });
});

describe('questions', () => {
  const lopsided = vector([0.1, 0, 0.3, 0.5, 0, 0.2, 0, 0], [0, 0.6, 0, 0, 0.4, 0, 0.3, 0]);
  const prepared = async () => {
    const state = createDenseState(3, { seed: 1 });
    await state.setAmplitudes(lopsided);
    return state;
  };

  test('a range is read and written without touching the rest, global phase included', async () => {
    const source = circuit(3).gate('gphase', [], [0.7]).ry(1, 0).x(2).swap(0, 1).build();
    const state = createDenseState(3).applyCircuit(source);
    await state.setAmplitudes(vector([7, 8], [-1, -2]), 3);
    const wanted = referenceState(source);
    wanted.re.set([7, 8], 3);
    wanted.im.set([-1, -2], 3);
    expect(
      distance(await state.amplitudes(2, 7), { re: wanted.re.slice(2, 7), im: wanted.im.slice(2, 7) }),
    ).toBeLessThan(1e-15);
  });

  test('an index may have more than 32 bits', async () => {
    const state = createDenseState(60).applyCircuit(circuit(60).ry(1, 0).cx(0, 45).x(33).build());
    const index = 2 ** 45 + 2 ** 33;
    expect([...(await state.amplitudes(index, index + 2)).re]).toEqual(near([0, Math.sin(0.5)]));
    await expect(state.setAmplitudes(vector([1]))).rejects.toMatchObject({ code: 'STATE_TOO_LARGE' });
    expect([...(await state.probabilities([59, 33]))]).toEqual([0, 0, 1, 0]);
  });

  test('probabilities follow the order of the qubits, under a mask', async () => {
    const state = await prepared();
    expect([...(await state.probabilities([2, 0]))]).toEqual(near([0.1, 0.25, 0.61, 0.04]));
    expect([...(await state.probabilities([2], { given: { 1: 1 } }))]).toEqual(near([0.34, 0.09]));
  });

  test('a measurement leaves, collapses or resets its qubits', async () => {
    const state = await prepared();
    const outcomes = [];
    for (let shot = 0; shot < 400; shot++) outcomes.push(await state.measure([2, 0], { effect: 'none' }));
    assertCountsMatch(countsFromMemory(outcomes), { '00': 0.1, '10': 0.25, '01': 0.61, '11': 0.04 });
    expect(await state.amplitudes()).toEqual(lopsided);

    const seen = new Set<string>();
    for (let seed = 0; seed < 12; seed++) {
      for (const effect of ['collapse', 'reset'] as const) {
        const copy = await state.clone();
        const bit = Number(await copy.measure([1], { effect, seed }));
        const kept = (part: Float64Array) =>
          part.map((_, i) =>
            ((i >> 1) & 1) === (effect === 'reset' ? 0 : bit)
              ? part[(i & 5) | (bit << 1)]! / Math.sqrt(bit ? 0.43 : 0.57)
              : 0,
          );
        expect(distance(await copy.amplitudes(), { re: kept(lopsided.re), im: kept(lopsided.im) })).toBeLessThan(1e-15);
        seen.add(`${effect} ${bit}`);
      }
    }
    expect(seen.size).toBe(4);
  });

  test('expectations come in a batch, and scale with the norm', async () => {
    const state = createDenseState(3).applyCircuit(circuit(3).rx(1, 0).ry(2, 2).build());
    const observables = ['Y0', 'Z0 X2 + 4', 'X1'].map((text) => pauli(text));
    const wanted = [-Math.sin(1), Math.cos(1) * Math.sin(2) + 4, 0];
    expect(await state.expectations(observables)).toEqual(near(wanted));
    state.applyDiagonal(vector([3, 3]), [2]);
    expect(await state.expectations(observables)).toEqual(near(wanted.map((value) => 9 * value)));
  });

  test('an inner product conjugates the first state, whatever the blocks of the two', async () => {
    const [a, b] = [layered(7, 1), circuit(7).append(layered(5, 3)).swap(1, 5).x(6).gate('gphase', [], [1]).build()];
    const [x, y] = [referenceState(a), referenceState(b)];
    const re = x.re.reduce((sum, _, i) => sum + x.re[i]! * y.re[i]! + x.im[i]! * y.im[i]!, 0);
    const im = x.re.reduce((sum, _, i) => sum + x.re[i]! * y.im[i]! - x.im[i]! * y.re[i]!, 0);
    const [bra, ket] = [createDenseState(7).applyCircuit(a), createDenseState(7).applyCircuit(b)];
    const found = await Promise.all([bra.innerProduct(ket), ket.innerProduct(bra), ket.innerProduct(ket)]);
    expect(found.flatMap((z) => [z.re, z.im])).toEqual(near([re, im, re, -im, 1, 0]));
    await ket.dispose();
    await expect(bra.innerProduct(ket)).rejects.toThrow('disposed of');
    await expect(ket.innerProduct(bra)).rejects.toThrow('disposed of');
    expect((await bra.innerProduct(bra)).re).toBeCloseTo(1, 13);
  });

  test('a circuit gives its classical bits', async () => {
    expect(await createDenseState(2).run(circuit(2, 3).x(1).measure(1, 0).build())).toBe('100');
  });
});

describe('disposal', () => {
  test('gives the memory back to the budget that clones share', async () => {
    const state = createDenseState(12, { maxBytes: 2 ** 17 }).applyCircuit(layered(12, 2));
    const copy = await state.clone();
    await expect(state.clone()).rejects.toMatchObject({ code: 'STATE_TOO_LARGE' });
    await copy.dispose();
    expect((await state.innerProduct(await state.clone())).re).toBeCloseTo(1, 13);
    expect(() => copy.reset()).toThrow('disposed of');
  });

  test('follows an abort, so that a half-done state is never read', async () => {
    const controller = new AbortController();
    const state = createDenseState(20, { float32: true });
    const run = state.run(layered(20, 3), { signal: controller.signal, onProgress: () => controller.abort() });
    await expect(run).rejects.toMatchObject({ code: 'ABORTED' });
    await expect(state.probabilities([0])).rejects.toThrow('disposed of');
  });
});
