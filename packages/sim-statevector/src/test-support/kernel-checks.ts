// What every implementation of the kernels must do. @q/native runs these too, on each vector width.
import { addAngles, circuit, createCircuit, multiplyAngles, parameter, rewriteInstructions } from '@q/circuit';
import { unary } from '@q/circuit/internal';
import type { Accelerator, Circuit, ComplexVector } from '@q/core';
import {
  arbitraryCircuit,
  arbitraryEstimateTask,
  assertCountsMatch,
  referenceExpectation,
  referenceProbabilities,
  referenceState,
} from '@q/testing';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { idealBackend } from '../backend.js';
import { createEngine } from '../engine.js';
import { range } from '../indices.js';
import { ProductState } from '../product-state.js';
import { wasmKernels } from '../wasm-kernels.js';

export const WASM: Pick<Accelerator, 'statevector'> = {
  statevector: ({ float32, threads }) => wasmKernels(float32, threads),
};

/** The same kernels with tiles of 16 cells, so that a small circuit takes many passes. */
export function withTinyTiles(accelerator: Pick<Accelerator, 'statevector'>): Accelerator {
  const statevector: Accelerator['statevector'] = (options) => {
    const kernels = accelerator.statevector(options);
    return { ...kernels, tileBits: kernels.laneBits + 4, runBits: kernels.laneBits + 1 };
  };
  return { id: 'tiny-tiles', statevector } as Accelerator;
}

export function distance(a: ComplexVector, b: ComplexVector): number {
  expect(a.re.length).toBe(b.re.length);
  return a.re.reduce((worst, re, i) => Math.max(worst, Math.hypot(re - b.re[i]!, a.im[i]! - b.im[i]!)), 0);
}

/** The circuit after a layer that leaves no qubit in a basis state. */
function afterSpread(rest: Circuit): Circuit {
  const builder = circuit(rest.numQubits, rest.numClbits);
  for (let q = 0; q < rest.numQubits; q++) builder.u(0.5 + 0.2 * q, 0.3 * q, 0.1, q);
  return createCircuit({ ...rest, instructions: [...builder.build().instructions, ...rest.instructions] });
}

/** A lopsided circuit on a line: rotations, then gates of each form that the planner knows on alternate pairs. */
export function layered(numQubits: number, layers: number): Circuit {
  const builder = circuit(numQubits);
  for (let layer = 0; layer < layers; layer++) {
    for (let q = 0; q < numQubits; q++) builder.u(0.4 + 0.07 * q + 0.3 * layer, 0.5 * q, 0.2 + layer, q);
    for (let q = layer % 2; q + 1 < numQubits; q += 2) {
      const name = (['cx', 'rzz', 'rzx', 'cry'] as const)[((q >> 1) + layer) % 4]!;
      builder.gate(name, [q, q + 1], name === 'cx' ? [] : [0.9]);
    }
  }
  return builder.build();
}

/** Makes each angle an expression in two shared parameters that has the same value at a = 0.4, b = −0.7. */
function withParameters(fixed: Circuit): Circuit {
  const [a, b] = [parameter('a'), parameter('b')];
  const forms = [a, multiplyAngles(a, b), unary('sin', b)];
  const values = [0.4, -0.28, Math.sin(-0.7)];
  let next = 0;
  const instructions = rewriteInstructions(fixed.instructions, (instruction) => {
    if (!('params' in instruction)) return instruction;
    const params = instruction.params.map((angle) =>
      addAngles(forms[next % 3]!, (angle as number) - values[next++ % 3]!),
    );
    return { ...instruction, params } as typeof instruction;
  });
  return createCircuit({ ...fixed, parameters: ['a', 'b'], instructions });
}

export function testKernels(kernels: Pick<Accelerator, 'statevector'>, float32: boolean, numRuns: number): void {
  const engine = createEngine({ accelerator: withTinyTiles(kernels), float32, threads: 2 });
  const backend = idealBackend({}, engine);
  const tolerance = float32 ? 2e-5 : 1e-12;
  const wide = { minQubits: engine.kernels.tileBits, maxQubits: engine.kernels.tileBits + 3, maxGates: 60 };
  const either = fc.oneof(arbitraryCircuit(), arbitraryCircuit(wide), arbitraryCircuit(wide).map(afterSpread));

  test('finds the amplitudes of the dense reference, however often it is asked on the way', () =>
    fc.assert(
      fc.asyncProperty(either, fc.integer({ min: 1, max: 100 }), async (drawn, interval) => {
        const state = new ProductState(engine, drawn.numQubits);
        for (const [i, operation] of drawn.instructions.entries()) {
          if (operation.kind !== 'barrier') state.applyOperation(operation as never);
          if (i % interval === interval - 1) await state.flush();
        }
        const found = await state.amplitudes(range(0, 2 ** drawn.numQubits));
        state.dispose();
        expect(distance(found, referenceState(drawn))).toBeLessThan(tolerance);
        expect(engine.usedBytes).toBe(0);
      }),
      { numRuns: 3 * numRuns },
    ));

  test('samples and estimates dynamic circuits as the dense reference does', () =>
    fc.assert(
      fc.asyncProperty(
        arbitraryEstimateTask({ ...wide, maxQubits: wide.minQubits + 1, maxGates: 20, dynamic: true }),
        async (task) => {
          const drawn = afterSpread(task.circuit);
          const [exact] = await backend.estimate([{ ...task, circuit: drawn }]);
          task.observables.forEach((observable, i) => {
            expect(Math.abs(exact!.estimates[i]!.value - referenceExpectation(drawn, observable))).toBeLessThan(
              10 * tolerance,
            );
          });
          const [sampled] = await backend.sample([{ circuit: drawn, shots: 4000 }], { seed: 1 });
          assertCountsMatch(sampled!.counts, referenceProbabilities(drawn));
          expect(engine.usedBytes).toBe(0);
        },
      ),
      { numRuns: Math.ceil(numRuns / 2) },
    ));

  test('finds the gradient of central differences, with shared parameters in expressions', () =>
    fc.assert(
      fc.asyncProperty(arbitraryEstimateTask({ maxQubits: wide.minQubits + 1, maxGates: 30 }), async (task) => {
        const drawn = afterSpread(withParameters(task.circuit));
        const [result] = await backend.gradient([{ ...task, circuit: drawn, parameters: [0.4, -0.7] }]);
        const h = 1e-5;
        const at = (a: number, b: number): number =>
          referenceExpectation(drawn, task.observables[0]!, [0.4 + a, b - 0.7]);
        const wanted = [at(0, 0), (at(h, 0) - at(-h, 0)) / (2 * h), (at(0, h) - at(0, -h)) / (2 * h)];
        [result!.estimates[0]!.value, ...result!.gradients[0]!].forEach((value, i) => {
          expect(Math.abs(value - wanted[i]!)).toBeLessThan(Math.max(1e-6, 10 * tolerance));
        });
        expect(engine.usedBytes).toBe(0);
      }),
      { numRuns },
    ));
}
