import { vqe } from '@q/algorithms';
import { qubitProblem, uccsdAnsatz } from '@q/chem';
import type { Molecule } from '@q/chem';
import { native } from '@q/native';
import { lbfgsb } from '@q/optimize';
import { statevector } from '@q/sim-statevector';
import { timed } from '../bench.js';
import type { Bench, Timed } from '../bench.js';
import { sharedRuns } from './statevector/shared.js';

const THREADS = 2;
const LITHIUM_HYDRIDE: Molecule = {
  unit: 'angstrom',
  atoms: [
    { element: 'Li', position: [0, 0, 0] },
    { element: 'H', position: [0, 0, 1.6] },
  ],
};

export default async function (bench: Bench): Promise<void> {
  const peer = bench.peer('bench_chemistry.py', { threads: THREADS, environment: 'science' });
  const { atoms } = LITHIUM_HYDRIDE;
  const geometry = { symbols: atoms.map(({ element }) => element), angstroms: atoms.map(({ position }) => position) };
  // PySCF's integrals and a sparse Hamiltonian are PennyLane's fastest settings.
  const theirs = sharedRuns(() => peer.call<Timed<number>>('vqe', { ...geometry, method: 'pyscf', sparse: true }));
  for (const kernels of ['WebAssembly', 'native']) {
    const ours = async (): Promise<number> => {
      const problem = await qubitProblem(LITHIUM_HYDRIDE);
      const backend = statevector({ threads: THREADS, accelerator: kernels === 'native' ? native() : undefined });
      const optimizer = lbfgsb({ tolerance: 1e-4 });
      return (
        await vqe({ hamiltonian: problem.hamiltonian, ansatz: uccsdAnsatz(problem), backend, optimizer, initial: 0 })
      ).energy;
    };
    await bench.compare({
      name: `LiH from geometry to energy, ${kernels}`,
      ours: () => timed(ours),
      peers: { PennyLane: theirs() },
      agree: (mine, other) => Math.abs(mine - other) < 1e-5,
      target: 0.1,
      rounds: 1,
    });
  }
}
