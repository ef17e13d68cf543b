import {
  bitsEqual,
  circuit,
  compose,
  createCircuit,
  gate,
  gateCounts,
  inverse,
  parameter,
  requiredFeatures,
  usedQubits,
} from '@q/circuit';
import { ifBlock } from '@q/circuit/internal';
import { fakeTarget } from '@q/providers-local';
import { arbitraryCircuit, arbitraryUnitary, referenceProbabilities } from '@q/testing';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { isNative, onPairs, targetWith, TEE, unitaryError } from './test-support/targets.js';
import { transpile } from './transpile.js';

const IBM = ['id', 'rz', 'sx', 'x', 'cz'];
const open = (gates = IBM) => targetWith(gates);
const line = (n, more) => ({
  ...targetWith(
    IBM,
    Array.from({ length: n - 1 }, (_, i) => [i, i + 1]),
    n,
  ),
  ...more,
});
const countsOf = (original, target, options) => {
  const { gphase: _, ...counts } = gateCounts(transpile(original, target, options).circuit);
  return counts;
};
const triangle = onPairs(3, 'cx', [
  [0, 1],
  [1, 2],
  [2, 0],
]);

describe('optimisation', () => {
  test('a circuit followed by its inverse vanishes', () => {
    const gates = ['u', 'h', 'cx', 'ccx', 'crz', 'ecr', 'rxx', 'x'];
    const property = fc.property(arbitraryCircuit({ gates, maxGates: 40 }), (half) => {
      expect(countsOf(compose(half, inverse(half)), open(), { level: 1 })).toEqual({});
    });
    fc.assert(property, { numRuns: 30, seed: 1 });
  });

  test('gates cancel through those they commute with, but not through a barrier', () => {
    expect(countsOf(circuit(3).cx(0, 1).t(0).cx(2, 1).rx(1, 1).cx(0, 1).build(), open(), { level: 1 }).cz).toBe(1);
    expect(countsOf(circuit(2).cx(0, 1).barrier().cx(0, 1).build(), open(), { level: 3 }).cz).toBe(2);
    expect(countsOf(circuit(1).x(0).barrier().x(0).build(), open(['r', 'cz']), { countsOnly: true }).r).toBe(2);
  });

  test.each(['cz', 'ecr', 'rzz', 'iswap'])('any two-qubit circuit takes three %s at most', (name) => {
    const [a, b] = fc.sample(arbitraryUnitary(2), { numRuns: 2, seed: 3 });
    const instructions = [a, b, a].map((matrix, i) => ({ kind: 'unitary', matrix, qubits: i % 2 ? [0, 1] : [1, 0] }));
    expect(countsOf(createCircuit({ numQubits: 2, instructions }), open(['u', name]))[name]).toBe(3);
  });

  test('a device with a continuous entangler gets one for cx·rz·cx, by an angle from 0 to π/2', () => {
    const result = transpile(circuit(2).cx(0, 1).rz(-2.5, 1).cx(0, 1).build(), open(['gpi', 'gpi2', 'ms']));
    const angles = result.circuit.instructions.filter(({ name }) => name === 'ms').map(({ params }) => params[2]);
    expect(angles).toEqual([expect.closeTo(Math.PI - 2.5, 12)]);
  });

  test('Toffoli gates that compute and uncompute take three gates each, unless their qubits change in between', () => {
    const between = (middle) =>
      middle(circuit(4).ccx(0, 1, 2))
        .ccx(1, 0, 2)
        .build();
    expect(
      countsOf(
        between((builder) => builder.cx(2, 3)),
        open(),
      ).cz,
    ).toBe(7);
    const property = fc.property(arbitraryCircuit({ minQubits: 4, maxQubits: 4, maxGates: 3 }), (middle) => {
      const original = between((builder) => builder.append(middle));
      expect(unitaryError(original, transpile(original, open()))).toBeLessThan(1e-9);
    });
    fc.assert(property, { numRuns: 60, seed: 1 });
  });

  test('minAngle trades small rotations for an error that it bounds', () => {
    const original = circuit(3).h(0).h(1).h(2).cp(0.01, 0, 1).cp(1, 1, 2).rxx(-0.002, 0, 2).build();
    const result = transpile(original, open(), { minAngle: 0.01 });
    expect([gateCounts(result.circuit).cz, result.approximationError]).toEqual([2, expect.closeTo(0.0035, 12)]);
    expect(unitaryError(original, result)).toBeLessThan(result.approximationError);
    expect(transpile(original, open()).approximationError).toBe(0);
  });

  test('a swap becomes a change of layout', () => {
    const { circuit: result, initialLayout, finalLayout } = transpile(circuit(2).x(0).swap(0, 1).build(), open());
    expect([gateCounts(result).cz, finalLayout]).toEqual([undefined, initialLayout.toReversed()]);
  });

  test('only countsOnly drops the phases before a measurement', () => {
    const original = circuit(2).h(0).h(1).cp(1, 0, 1).measureAll().build();
    const bare = { ...original, instructions: original.instructions.filter(({ kind }) => kind !== 'barrier') };
    expect([countsOf(bare, open()).cz, countsOf(bare, open(), { countsOnly: true }).cz]).toEqual([2, undefined]);
  });

  test('without rz, a run of one-qubit gates is one pulse, and long symbolic frames are cleared', () => {
    const iqm = targetWith(['r', 'cz'], undefined, 1);
    expect(countsOf(circuit(1, 1).h(0).t(0).ry(1, 0).s(0).measure(0, 0).build(), iqm, { countsOnly: true }).r).toBe(1);
    const builder = circuit(1);
    for (let i = 0; i < 5000; i++) builder.rz(parameter('a'), 0).rx(0.3, 0);
    const result = transpile(builder.build(), iqm);
    expect(unitaryError(builder.build(), { ...result, circuit: createCircuit(result.circuit) }, [0.7])).toBeLessThan(
      1e-9,
    );
  });

  test('level 0 keeps native gates and places, and compiling again changes no count', () => {
    const original = circuit(5).gate('id', [0]).sx(1).sx(1).cz(1, 2).cz(1, 2).build();
    expect(transpile(original, targetWith(IBM, TEE), { level: 0 }).circuit.instructions).toEqual(original.instructions);
    const target = targetWith(['rz', 'sx', 'x', 'ecr'], TEE);
    const once = transpile(triangle, target).circuit;
    expect(countsOf(once, target).ecr).toBe(gateCounts(once).ecr);
  });

  test('a discrete gate set gets the circuits that it can make exactly', () => {
    const target = targetWith(['h', 's', 't', 'cz'], TEE);
    const original = circuit(3).y(0).ccx(0, 1, 2).sx(2).ecr(2, 0).build();
    const result = transpile(original, target);
    expect([isNative(result.circuit, target), unitaryError(original, result) < 1e-12]).toEqual([true, true]);
    expect(() => transpile(circuit(1).rx(1, 0).build(), target)).toThrow('cannot make exactly');
  });
});

describe('layout and routing', () => {
  test('a swap next to a gate on the same pair costs one more gate, for a parameter too', () => {
    expect(countsOf(triangle, line(3)).cz).toBe(4);
    const t = parameter('t');
    expect(countsOf(circuit(3).rzz(t, 0, 1).rzz(t, 1, 2).rzz(t, 2, 0).build(), line(3)).cz).toBe(7);
  });

  test('a shuffled line of 100 qubits lands on a 156-qubit chip without a swap', () => {
    const pairs = Array.from({ length: 99 }, (_, i) => [(37 * i) % 100, (37 * (i + 1)) % 100]);
    expect(countsOf(onPairs(100, 'cx', pairs), fakeTarget('fez')).cz).toBe(99);
  });

  test('the best couplers and readouts are chosen, with or without routing', () => {
    const gates = [0.001, 1, 0.05, 0.05, 0.01, 0.002, 0.01].map((error, i) => ({
      name: 'cz',
      qubits: [i, i + 1],
      error,
    }));
    const qubits = [0.3, 0, 0, 0, 0, 0, 0, 0.1].map((error) => ({
      readout: { oneGivenZero: error, zeroGivenOne: error },
    }));
    const target = line(8, { calibration: { gates, qubits } });
    expect(usedQubits(transpile(onPairs(2, 'cx', [[0, 1]]), target).circuit)).toEqual([5, 6]);
    expect(usedQubits(transpile(triangle, target).circuit)).toEqual([4, 5, 6]);
  });

  test('groups of qubits share out the islands that dead couplers leave', () => {
    const target = line(7, { calibration: { qubits: [], gates: [{ name: 'cz', qubits: [2, 3], error: 1 }] } });
    const original = compose(compose(circuit(7).h(0).build(), triangle), triangle, { qubits: [6, 3, 5] });
    const result = transpile(original, target);
    expect(result.circuit.instructions.some(({ qubits }) => qubits.join() === '2,3')).toBe(false);
    expect(unitaryError(original, result)).toBeLessThan(1e-12);
    expect(() =>
      transpile(
        onPairs(5, 'cx', [
          [0, 1],
          [0, 2],
          [0, 3],
          [0, 4],
        ]),
        target,
      ),
    ).toThrow('only groups of 4, 3');
    expect(() => transpile(triangle, target, { layout: [0, 1, 5] })).toThrow('no working couplers');
  });

  test('pins hold, whole or partial', () => {
    const property = fc.property(
      arbitraryCircuit({ minQubits: 3, maxGates: 8 }),
      fc.nat(3),
      fc.nat(4),
      (original, level, place) => {
        const result = transpile(original, targetWith(IBM, TEE), { level, layout: { 1: place, 2: (place + 2) % 5 } });
        expect(result.initialLayout.slice(1, 3)).toEqual([place, (place + 2) % 5]);
        expect(unitaryError(original, result)).toBeLessThan(1e-9);
      },
    );
    fc.assert(property, { numRuns: 25, seed: 2 });
  });

  test('no swap passes through a qubit after its final measurement', () => {
    const early = circuit(3, 3).x(1).measure(1, 1).barrier().h(0).cx(0, 2).measure(0, 0).measure(2, 2).build();
    const { circuit: result } = transpile(early, line(3), { layout: [0, 1, 2] });
    expect(requiredFeatures(result).midCircuitMeasurement).toBe(false);
    expect(referenceProbabilities(result)['111']).toBeCloseTo(0.5, 12);
  });

  test('a branch routes its own gates and puts the qubits back', () => {
    const branch = ifBlock(bitsEqual([0], 1), [gate('cx', [0, 3]), gate('cx', [3, 1])], [gate('x', [3])]);
    const measures = [0, 1, 2, 3].map((q) => ({ kind: 'measure', qubits: [q], clbit: q }));
    const original = createCircuit({
      numQubits: 4,
      numClbits: 4,
      instructions: [gate('ry', [0], [1]), measures[0], branch, ...measures],
    });
    const { circuit: result } = transpile(original, line(4), { layout: [0, 1, 2, 3] });
    expect(isNative(result, line(4))).toBe(true);
    expect(referenceProbabilities(result)['1101']).toBeCloseTo(Math.sin(0.5) ** 2, 12);
    expect(referenceProbabilities(result)['0001']).toBeCloseTo(Math.cos(0.5) ** 2, 12);
  });
});

test.each([
  [circuit(6).build(), open(), {}, 'has 6 qubits, but chip has 5'],
  [triangle, open(['rz', 'sx']), {}, 'needs one of cz, cx'],
  [circuit(1), open(), {}, 'needs build()'],
  [triangle, Promise.resolve(open()), {}, 'not a target'],
  [triangle, line(3), { route: false }, 'joins qubits 2 and 0'],
  [triangle, line(3), { layout: [0, 0] }, 'two qubits on qubit 0'],
  [triangle, line(3), { layout: [0, 3] }, 'from 0 to 2, not 3'],
  [triangle, line(3, { limits: { maxGatesPerCircuit: 5 } }), {}, 'more than the 5 gates'],
  [circuit(1).x(0).reset(0).build(), fakeTarget('ion-trap'), {}, 'needs to reset a qubit'],
])('refusal %#', (original, target, options, message) => {
  expect(() => transpile(original, target, options)).toThrow(message);
});
