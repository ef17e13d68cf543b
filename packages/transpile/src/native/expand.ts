import { addAngles, gate } from '@q/circuit';
import { interactionGates } from '@q/circuit/internal';
import type { Angle } from '@q/core';
import { lower, Lowering } from '../lower.js';
import { moved, QUARTER } from '../node.js';
import type { Node } from '../node.js';
import { blockCoordinates, blockKak, groupBlocks } from '../passes/blocks.js';
import type { Block } from '../passes/blocks.js';
import { writeKak } from '../passes/optimize.js';
import { withSwapLast } from '../passes/swaps.js';
import { gateCount } from './entangler.js';
import type { Family } from './entangler.js';

/** rzz(angle) and, if `isSwapped`, a swap. The angle is then 0 for a swap alone. */
function writeRotation(
  into: Lowering,
  qubits: readonly number[],
  angle: Angle,
  isSwapped: boolean,
  family: Family,
): void {
  const [a, b] = [qubits[0]!, qubits[1]!];
  if (isSwapped && (family === 'continuous' || angle === QUARTER)) {
    // A swap is a quarter turn about each of ZZ, YY and XX.
    into.interact(qubits, 'ZZ', addAngles(angle, QUARTER));
    into.interact(qubits, 'YY', QUARTER);
    into.interact(qubits, 'XX', QUARTER);
    into.phase(a, Math.PI / 4);
    return;
  }
  into.cx(a, b);
  into.rotate(b, 2, angle);
  if (isSwapped) into.cx(b, a);
  into.cx(a, b);
}

function expandRotations(nodes: readonly Node[], family: Family): Node[] {
  const output = new Lowering();
  for (const item of groupBlocks(nodes)) {
    const parts = item.kind === 'block' ? withSwapLast(item) : [item];
    for (let i = 0; i < parts.length; i++) {
      const node = parts[i]!;
      if (node.kind === 'swap') {
        writeRotation(output, node.qubits, 0, true, family);
      } else if (node.kind === 'zz' && parts[i + 1]?.kind === 'swap') {
        writeRotation(output, node.qubits, node.angle, true, family);
        i++;
      } else if (node.kind === 'zz' && family !== 'continuous' && node.angle !== QUARTER) {
        writeRotation(output, node.qubits, node.angle, false, family);
      } else {
        output.nodes.push(node);
      }
    }
  }
  return output.nodes;
}

/**
 * An `iswap` is rzz(π/2) and a swap. So the block is built as for `cx`, with a swap of its own if the count is odd, and
 * the two qubits change places at each entangler.
 */
function writeWithIswaps(into: Lowering, block: Block): void {
  const { qubits } = block;
  const count = gateCount('iswap', blockCoordinates(block));
  const kak = blockKak(count % 2 ? { ...block, nodes: [...block.nodes, { kind: 'swap', qubits }] } : block);
  const plain = new Lowering();
  writeKak(plain, kak, [0, 1], () => plain.nodes.push(...lower(interactionGates(kak.coordinates, [0, 1], count))));
  let places = qubits;
  for (const node of plain.nodes) {
    if (node.kind !== 'zz') {
      into.nodes.push(moved(node, places));
      continue;
    }
    into.nodes.push({ kind: 'verbatim', qubits, instruction: gate('iswap', qubits) });
    into.phase(qubits[0], -Math.PI / 4);
    places = places.toReversed();
  }
}

/** Leaves only the two-qubit gates that take one native gate each. It does not look inside branches. */
export function expand(nodes: readonly Node[], family: Family): Node[] {
  const expanded = expandRotations(nodes, family);
  if (family !== 'iswap') return expanded;
  const output = new Lowering();
  for (const item of groupBlocks(expanded)) {
    if (item.kind === 'block') writeWithIswaps(output, item);
    else output.nodes.push(item);
  }
  return output.nodes;
}
