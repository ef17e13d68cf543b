import { allocateShots } from '@q/cutting';
import { ALLOCATIONS } from '@q/cutting/internal';
import { loadModule } from '../drop-in/modules.js';
import type { Settings } from '../drop-in/settings.js';
import { circuitStats } from './variation.js';
import type { Variation } from './variation.js';

/** Entry i is the shots for variation i. */
export type Allocation = (variations: readonly Variation[], shots: number) => Promise<readonly number[]>;

export async function chooseAllocation(settings: Settings, name: string): Promise<Allocation> {
  const bare = name.replace(/^policies[./]|\.py$/g, '');
  if (Object.hasOwn(ALLOCATIONS, bare)) {
    return async (variations, shots) => allocateShots(variations, shots, bare as keyof typeof ALLOCATIONS);
  }
  const module = await loadModule(settings, 'shots_allocation_module', name, Object.keys(ALLOCATIONS));
  const allocate = module.get('allocate_shots', 'allocateShots');

  // Cut&Shoot's interface: `allocate_shots(vcs, shots)` pairs each of `vcs` with its shots.
  return async (variations, shots) => {
    const vcs = variations.map(({ qasm, id, basis, qubits, circuit }) => ({
      circuit: qasm,
      metadata: { circuit_name: id, observable: basis, qubits },
      describe: () => circuitStats(circuit),
    }));
    const pairs = await allocate([...vcs], shots);
    const isPaired = Array.isArray(pairs) && pairs.length === vcs.length && pairs.every(Array.isArray);
    const given = new Map<unknown, number>(isPaired ? (pairs as [unknown, number][]) : []);
    const allocated = vcs.map((vc) => given.get(vc)!);
    if (allocated.every((n) => Number.isSafeInteger(n) && n >= 1)) return allocated;
    throw module.misuse('allocate_shots', 'a [vc, shots] pair for each vc, with whole shots of at least 1');
  };
}
