import { circuit, gate, parameter } from '@q/circuit';
import { decomposeGate } from '@q/circuit/internal';
import type { Circuit, Operation } from '@q/core';
import { expect, test } from 'vitest';
import { PendingGates, QUANTUM } from '../pending-gates.js';
import { PlanCache } from './cache.js';
import { fuseWide } from './fuse-wide.js';
import { fuse } from './fuse.js';
import type { Gate } from './gate.js';

function fused({ numQubits, instructions }: Circuit, theta = 0): Gate[] {
  const pending = new PendingGates(Int32Array.from(Array(numQubits).keys()), new Uint8Array(numQubits).fill(QUANTUM));
  for (const operation of instructions) pending.addOperation(operation as Operation, new Map([['theta', theta]]));
  return fuse(pending.gates, 2);
}

const kinds = (gates: Gate[]): string => gates.map(({ kind }) => kind).join(' ');

test('gates take their cheapest form', () => {
  expect(kinds(fused(circuit(1).ry(1, 0).ry(-2, 0).build()))).toBe('rotation');
  expect(kinds(fused(circuit(2).cx(0, 1).rz(1, 1).cx(0, 1).build()))).toBe('phase');
  expect(kinds(fused(circuit(2).ry(1, 0).cz(0, 1).ry(1, 1).build()))).toBe('rotation phase rotation');
  expect(kinds(fused(circuit(2).h(0).t(1).rxx(1, 0, 1).h(1).cx(1, 0).sx(0).build()))).toBe('matrix');
  expect(kinds(fused(circuit(2).h(0).cx(0, 1).cx(0, 1).build()))).toBe('rotation');
});

test('a doubly controlled Z in CX and T becomes one diagonal', () => {
  const builder = circuit(3);
  for (const part of decomposeGate(gate('ccz', [0, 1, 2]))!) builder.add(part);
  expect(kinds(fuseWide(fused(builder.build()), 3))).toBe('phase');
});

test('a sweep reuses its schedule, unless a gate changes its form', () => {
  const swept = circuit(3).rx(parameter('theta'), 0).cz(0, 1).h(2).cx(1, 2).build();
  const cache = new PlanCache();
  const shape = { laneBits: 1, tileBits: 14, runBits: 5, tableWires: 20 };
  const planAt = (theta: number) => cache.schedule(fused(swept, theta), [], [0, 1, 2], shape);
  expect(planAt(2.1)).toBe(planAt(0.3));
  expect(planAt(0)).not.toBe(planAt(0.3));
});
