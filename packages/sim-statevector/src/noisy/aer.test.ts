import { readFileSync } from 'node:fs';
import { circuit, matrixFrom } from '@q/circuit';
import { matrixDistance } from '@q/circuit/internal';
import * as channels from '@q/noise';
import { assertCountsMatch } from '@q/testing';
import { describe, expect, test } from 'vitest';
import { density, densityMatrix, trajectories } from './index.js';

// Written by tooling/peers/expected_noise.py.
const { gates, cases } = JSON.parse(readFileSync(new URL('test-support/aer-density.json', import.meta.url), 'utf8'));

const builder = circuit(3);
for (const [name, qubits, angles] of gates) builder[name](...angles, ...qubits);
const lopsided = builder.build();

describe.each(cases)('$name', ({ rules, density: rows }) => {
  const noise = channels.noiseModel({
    gates: rules.map(({ make, arguments: values, ...place }) => ({ ...place, channel: channels[make](...values) })),
  });
  const diagonal = Object.fromEntries(rows.map((row, i) => [`${i & 1}${(i >> 1) & 1}${i >> 2}`, row[i][0]]));

  test("the density matrix is Aer's", async () => {
    expect(matrixDistance(await densityMatrix(lopsided, { noise }), matrixFrom(rows))).toBeLessThan(1e-12);
  });

  test.each([
    ['density', density, 1e9],
    ['trajectories', trajectories, 2000],
  ])('%s samples its diagonal', async (_, simulator, shots) => {
    const [{ counts }] = await simulator({ noise }).sample([{ circuit: lopsided, shots }], { seed: 1 });
    assertCountsMatch(counts, diagonal);
  });
});
