import { decomposeCircuit } from '@q/circuit';
import { branchProgram, splitFinalMeasurements, walkBranches } from '@q/circuit/internal';
import type { Counts, Random } from '@q/core';
import { misreadCounts } from '@q/noise';
import { ProductState } from '../../product-state.js';
import { sampleInto } from '../../sampling.js';
import type { Kit, Method, Run } from '../method.js';
import { allInstructions } from '../parts.js';
import type { Part } from '../parts.js';
import { trajectoryCost } from './cost.js';
import { EnginePool } from './engine-pool.js';
import { WasmPool } from './pool.js';
import type { Pool } from './pool.js';
import { planRoute } from './route.js';
import type { Route } from './route.js';
import { growTree } from './tree.js';

/** From this width, working inside one state with fusion and threads beats giving each thread its own. */
const MIN_ENGINE_QUBITS = 19;
const MIN_ACCELERATED_QUBITS = 17;

/** Following channels one by one is about this many times slower than following sites. */
const UNFUSED_PENALTY = 20;

/** Samples by following statevectors through randomly chosen errors. Shots with the same errors share one. */
export function trajectoryMethod({ circuit, readout }: Part, { machine, engine, isAccelerated }: Kit): Method {
  const { numQubits, numClbits, numScratchBits } = circuit;
  const numBits = numClbits + numScratchBits;
  const { body, measurements } = splitFinalMeasurements(circuit);
  const all = allInstructions(body);
  const channels = all.filter((instruction) => instruction.kind === 'channel');
  // Pauli errors keep a qubit in a known basis state, which `walk` does not store, so it may yet run a wider circuit.
  const mayStayNarrow = channels.every((instruction) => instruction.channel.kind === 'pauli');
  const isTooWide = numQubits > engine.maxQubits;
  const hasSites = channels.length > 0 && channels.every(({ qubits }) => qubits.length <= 2) && !isTooWide;
  const cost = trajectoryCost(all, numQubits);
  const isWide = numQubits >= (isAccelerated ? MIN_ACCELERATED_QUBITS : MIN_ENGINE_QUBITS);

  /** Where there are no sites, the statevector simulator's own branching does the work. */
  async function walk({ bindings, signal, pause }: Run, shots: number, random: Random): Promise<Counts> {
    const counts: Record<string, number> = {};
    const create = (): ProductState => new ProductState(engine, numQubits, { bindings, signal, pause });
    await walkBranches(branchProgram(body, numBits), { create, shots, random, readout, signal }, (state, bits, share) =>
      sampleInto(counts, state, measurements, bits.subarray(0, numClbits), share, random),
    );
    return counts;
  }

  async function grow(route: Route, { signal, pause }: Run, shots: number, random: Random): Promise<Counts> {
    const counts = new Map<string, number>();
    const weights = measurements.map(({ qubits }) => 2 ** qubits[0]);
    const visit = (bits: Uint8Array, outcome: number, count: number): void => {
      measurements.forEach(({ clbit }, j) => (bits[clbit] = (outcome / weights[j]!) & 1));
      let key = '';
      for (let clbit = 0; clbit < numClbits; clbit++) key += bits[clbit] ? '1' : '0';
      counts.set(key, (counts.get(key) ?? 0) + count);
    };
    const pool: Pool<unknown> = isWide
      ? new EnginePool(engine, numQubits, route.sites, { signal, pause: () => pause() })
      : new WasmPool(machine, numQubits, route.sites);
    try {
      await growTree(route, pool, { shots, numBits, random, pause, visit });
    } finally {
      pool.dispose();
    }
    return Object.fromEntries(counts);
  }

  return {
    name: 'trajectories',
    cost: (shots) => cost(shots) * (hasSites || channels.length === 0 ? 1 : UNFUSED_PENALTY),
    async start(run) {
      if (isTooWide && !mayStayNarrow) engine.checkRoom(engine.bytesOf(numQubits), numQubits);
      const narrow =
        hasSites && decomposeCircuit({ ...circuit, instructions: body }, ({ qubits }) => qubits.length <= 2);
      const route = narrow && planRoute(narrow.instructions, readout, run.bindings);
      return async (shots, random) => {
        const counts = await (route ? grow(route, run, shots, random) : walk(run, shots, random));
        return misreadCounts(counts, measurements, readout, random);
      };
    },
  };
}
