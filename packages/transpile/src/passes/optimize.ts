import type { Kak } from '@q/circuit';
import { interactionGates, minimalCxCount } from '@q/circuit/internal';
import type { Rotor } from '@q/circuit/internal';
import { Lowering } from '../lower.js';
import { gateCount } from '../native/entangler.js';
import type { Family } from '../native/entangler.js';
import { everywhere, TOLERANCE } from '../node.js';
import type { Node } from '../node.js';
import { blockKak, groupBlocks, mirrored, zzCoordinates } from './blocks.js';
import type { Block } from './blocks.js';
import { merge } from './merge.js';

/** Writes a decomposition's one-qubit gates, with `middle` writing its interaction. */
export function writeKak(
  into: Lowering,
  { before, after, phase }: Kak<Rotor>,
  qubits: readonly number[],
  middle: () => void,
): void {
  before.forEach((rotor, j) => into.local(qubits[j]!, rotor));
  middle();
  after.forEach((rotor, j) => into.local(qubits[j]!, rotor));
  into.phase(qubits[0], phase);
}

/** The native gates that the block takes as it stands, where a swap joins the last rotation. */
function currentCount({ rotations, isSwapped }: Block, family: Family): number {
  return rotations.reduce((sum, node, i) => {
    const coordinates = zzCoordinates(node);
    return sum + gateCount(family, isSwapped && i === rotations.length - 1 ? mirrored(coordinates) : coordinates);
  }, 0);
}

/** Rebuilds each block that can do with fewer native gates, or with fewer rotations. Undefined if none can. */
function resynthesize(nodes: readonly Node[], family: Family): Node[] | undefined {
  const output = new Lowering();
  let hasGained = false;
  for (const item of groupBlocks(nodes)) {
    if (item.kind !== 'block') {
      output.nodes.push(item);
      continue;
    }
    const { qubits, rotations, isSwapped } = item;
    const kak = rotations.length > 1 ? blockKak(item) : undefined;
    const axes = kak?.coordinates.filter((value) => Math.abs(value) > TOLERANCE).length ?? Infinity;
    if (!kak || (gateCount(family, kak.coordinates) >= currentCount(item, family) && (axes > 1 || isSwapped))) {
      for (const node of item.nodes) output.nodes.push(node);
      continue;
    }
    hasGained = true;
    const { coordinates } = kak;
    writeKak(output, kak, qubits, () => {
      // A lone rotation stays in one piece, so that it can commute and merge.
      if (family !== 'continuous' && axes > 1)
        output.add(interactionGates(coordinates, qubits, minimalCxCount(coordinates, TOLERANCE)));
      else
        for (let axis = 0; axis < axes; axis++)
          output.interact(qubits, 'XYZ'[axis]!.repeat(2), -2 * coordinates[axis]!);
    });
  }
  return hasGained ? output.nodes : undefined;
}

/** Merges, then resynthesises blocks and merges again, up to `rounds` times or until that gains nothing. */
export function optimize(nodes: readonly Node[], family: Family, rounds: number): readonly Node[] {
  return everywhere(nodes, (body) => {
    let current = merge(body);
    for (let round = 0; round < rounds; round++) {
      const rebuilt = resynthesize(current, family);
      if (!rebuilt) break;
      current = merge(rebuilt);
    }
    return current;
  });
}
