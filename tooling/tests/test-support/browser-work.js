/** Runs in the browser, on the exports of every package. */
export default async function work(q) {
  const text = 'OPENQASM 3; include "stdgates.inc"; qubit[3] q; ry(0.7) q[0]; cx q[0], q[1]; cx q[1], q[2];';
  const built = q.parseQasm(text);
  const setups = [
    ...['statevector', 'density', 'mps', 'tensornet', 'pauliprop'].map((backend) => ({ backend })),
    { backend: ['statevector', 'mps'], maxQubits: 2, shots: 1e5, seed: 1 },
    { backend: q.compiled(q.readoutMitigated(q.fakeDevice('fez', q.statevector))), shots: 1e5, seed: 1 },
  ];
  const estimates = [];
  for (const setup of setups) estimates.push((await q.estimate(built, 'Z2', setup)).estimates[0].value);
  const problem = await q.qubitProblem(q.parseXyz('2\n\nH 0 0 0\nH 0 0 0.735'));
  const { groups } = await q.measureGroups(q.statevector(), q.applicationGroups('qft', { maxWidth: 2 }));
  const { counts } = await q.sample(q.circuit(2).x(0).build(), { backend: 'stabilizer', shots: 5 });
  return {
    estimates,
    clifford: counts,
    hydrogen: (
      await q.vqe({ hamiltonian: problem.hamiltonian, ansatz: q.uccsdAnsatz(problem), backend: q.statevector() })
    ).energy,
    level: (await q.spectrum(q.modes([2, 2]).pauli(q.pauli('3*XI + 4*ZZ')), 1)).eigenvalues[0],
    fidelity: groups[0].metrics.fidelity.value,
    texts: [
      q.toQir(built).includes('__quantum__qis__ry'),
      q.drawSvg(built).includes('<svg'),
      q.histogramSvg(counts).includes('<svg'),
      q.toOriginIr(built).includes('CNOT'),
    ],
  };
}
