import { kronecker } from '@q/circuit/internal';
import type { Matrix } from '@q/core';
import { Block } from './block.js';
import type { Monitor } from './block.js';
import type { Engine } from './engine.js';
import { Partition, range } from './indices.js';
import { fuseWide } from './plan/fuse-wide.js';
import { fuse } from './plan/fuse.js';
import type { Gate } from './plan/gate.js';
import { minWidth } from './plan/schedule.js';

/** Wires that the gates connect, with the blocks that some of them are in already. */
interface Component {
  gates: Gate[];
  readonly blocks: Set<Block>;
  readonly joining: Set<number>;
}

export interface FlushOptions {
  /** Wires to put in one block, whether or not gates connect them. */
  readonly together: readonly number[];
  /** Room to leave in that block. */
  readonly spareBits: number;
}

function findComponents(gates: readonly Gate[], blockOf: Map<number, Block>, together: readonly number[]): Component[] {
  const partition = new Partition();
  const anchorOf = ({ targets, reads }: Gate): number => targets[0] ?? reads[0]!;
  const wires = new Set(together);
  partition.join(together[0]!, together);
  for (const gate of gates) {
    const { targets, reads } = gate;
    for (const wire of targets) wires.add(wire);
    for (const wire of reads) wires.add(wire);
    partition.join(anchorOf(gate), targets);
    partition.join(anchorOf(gate), reads);
  }
  for (const wire of wires) partition.join(wire, blockOf.get(wire)?.wires.slice(0, 1) ?? []);
  const byRoot = new Map<number, Component>();
  for (const wire of wires) {
    const root = partition.find(wire);
    if (!byRoot.has(root)) byRoot.set(root, { gates: [], blocks: new Set(), joining: new Set() });
    const block = blockOf.get(wire);
    if (block) byRoot.get(root)!.blocks.add(block);
    else byRoot.get(root)!.joining.add(wire);
  }
  const components = [...byRoot.values()];
  if (components.length === 1) components[0]!.gates = [...gates];
  else for (const gate of gates) byRoot.get(partition.find(anchorOf(gate)))!.gates.push(gate);
  return components;
}

async function columnOf(block: Block): Promise<Matrix> {
  const rows = 2 ** block.wires.length;
  return { rows, cols: 1, ...(await block.read(block.wires, range(0, rows))) };
}

/**
 * Runs gates on the blocks in `blockOf`, and merges those that they connect. It refuses before any work if the result
 * would not fit. After any other failure the blocks are fit only to be disposed of.
 */
export async function runPending(
  engine: Engine,
  blockOf: Map<number, Block>,
  gates: readonly Gate[],
  monitor: Monitor,
  { together, spareBits }: FlushOptions,
): Promise<void> {
  const { laneBits, tileBits } = engine.kernels;
  const jobs = findComponents(gates, blockOf, together).map(({ gates: own, blocks, joining }) => {
    const sources = [...blocks].sort((a, b) => b.wires.length - a.wires.length);
    const wires = [...sources.flatMap((block) => block.wires), ...joining];
    // Padding in the widest block would stay for good under the others, so such a block is built afresh.
    const isKept = sources.length === 1 || sources[0]?.layout.includes(-1) === false;
    const block = isKept ? sources.shift()! : new Block(engine);
    const spare = wires.includes(together[0]!) ? spareBits : 0;
    const { dense } = monitor.fusion;
    const paired = fuse(own, dense);
    // Wide matrices take longer to multiply than a state of less than a tile takes to sweep.
    const fused = dense > 2 && wires.length > tileBits ? fuseWide(paired, dense) : paired;
    const bits = Math.max(wires.length, block.layout.length, minWidth(fused, laneBits)) + spare;
    return { block, sources, wires, joining: [...joining], fused, bits, qubits: wires.length + spare };
  });
  engine.checkRoom(
    jobs.reduce((sum, { block, bits, qubits }) => sum + block.bytesToReserve(bits, qubits), 0),
    jobs.reduce((most, { qubits }) => Math.max(most, qubits), 0),
  );
  for (const { block, sources, wires, joining, fused, bits, qubits } of jobs) {
    await block.reserve(bits, qubits);
    try {
      await mergeInto(block, sources, minWidth([], laneBits), monitor);
    } finally {
      for (const source of sources) source.dispose();
      for (const wire of wires) blockOf.set(wire, block);
    }
    if (fused.length > 0 || joining.length > 0) await block.run(fused, joining, monitor);
  }
}

async function mergeInto(block: Block, sources: readonly Block[], leastWires: number, monitor: Monitor): Promise<void> {
  let next = 0;
  if (block.layout.length === 0 && sources.length > 0) {
    const wires: number[] = [];
    let column: Matrix | undefined;
    for (; next < sources.length && wires.length < leastWires; next++) {
      const added = await columnOf(sources[next]!);
      column = column ? kronecker(added, column) : added;
      wires.push(...sources[next]!.wires);
    }
    await block.run([], wires, monitor);
    await block.write(wires, range(0, column!.rows), column!);
  }
  for (const source of sources.slice(next)) await block.absorb(source.wires, await columnOf(source));
}
