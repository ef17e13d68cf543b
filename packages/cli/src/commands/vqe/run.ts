import { hardwareEfficientAnsatz, qaoaAnsatz, vqeSweep } from '@q/algorithms';
import type { VqeSweepResult } from '@q/algorithms';
import { excitationAnsatz, hartreeFockState, uccsdAnsatz } from '@q/chem';
import type { QubitProblem } from '@q/chem';
import { QError } from '@q/core';
import type { Circuit } from '@q/core';
import type { Context } from '../../context.js';
import { writeText } from '../../files.js';
import { formatEstimate, printJson, printLines, printWarnings, table } from '../../output.js';
import type { VariationalFlags } from '../../variational-flags.js';
import { convergenceSvg, describeWork, withVariational } from '../../variational.js';
import { readProblems } from './problems.js';
import type { MoleculeFlags, VqeProblem } from './problems.js';

export interface VqeFlags extends VariationalFlags, MoleculeFlags {
  readonly ansatz?: readonly string[];
}

const MOLECULAR: Readonly<Record<string, (problem: QubitProblem, options: { layers?: number }) => Circuit>> = {
  uccsd: uccsdAnsatz,
  excitations: excitationAnsatz,
  'hartree-fock': hartreeFockState,
};

function ansatzOf(name: string, { hamiltonian, molecule }: VqeProblem, layers: number | undefined): Circuit {
  if (name === 'hardware-efficient') return hardwareEfficientAnsatz(hamiltonian.numQubits, { layers });
  if (name === 'qaoa') return qaoaAnsatz(hamiltonian, { layers });
  if (!molecule) throw new QError('INVALID_ARGUMENT', `The ansatz ${name} needs a molecule, not a Pauli sum.`);
  return MOLECULAR[name]!(molecule, { layers });
}

async function pictureOf(
  problems: readonly VqeProblem[],
  { runs, best }: VqeSweepResult,
  flags: VqeFlags,
): Promise<string> {
  const [{ molecule, exactEnergy }] = problems as [VqeProblem];
  const label = molecule ? 'Energy (hartree)' : 'Energy';
  if (problems.length === 1)
    return convergenceSvg(label, best.history, { 'Hartree–Fock': molecule?.hartreeFockEnergy, Exact: exactEnergy });
  const curve = (name: string, energyOf: (problem: VqeProblem) => number | undefined) =>
    energyOf(problems[0]!) === undefined
      ? []
      : [{ label: name, points: problems.map((problem) => ({ x: problem.change!, y: energyOf(problem)! })) }];
  const found = [...new Set(runs.map(({ ansatz }) => ansatz))].map((name) => ({
    label: name,
    style: 'dots' as const,
    points: runs
      .filter(({ ansatz }) => ansatz === name)
      .map((run) => ({ x: problems[run.problem]!.change!, y: run.energy, error: run.stdError })),
  }));
  const series = [
    ...found,
    ...curve('Hartree–Fock', (one) => one.molecule?.hartreeFockEnergy),
    ...curve('Exact', (one) => one.exactEnergy),
  ];
  return (await import('@q/viz/plots')).seriesSvg(series, {
    x: { label: flags.scale ? 'Bond scale' : 'Bond shift (Å)' },
    y: { label },
  });
}

export async function runVqe(file: string, flags: VqeFlags, context: Context): Promise<void> {
  const problems = await readProblems(file, flags, context);
  const [{ hamiltonian, molecule }] = problems as [VqeProblem];
  const names = flags.ansatz ?? [molecule ? 'uccsd' : 'hardware-efficient'];
  const ansatze = Object.fromEntries(
    names.map((name) => [name, (problem: VqeProblem) => ansatzOf(name, problem, flags.layers)]),
  );
  // The molecular ansätze start from the Hartree–Fock state, and the others would be stuck at zero.
  const initial = names.every((name) => name in MOLECULAR) ? 0 : undefined;
  const sweep = await withVariational(
    flags,
    hamiltonian.numQubits,
    problems.map((problem) => problem.hamiltonian),
    context,
    (options) => vqeSweep({ ...options, problems, ansatze, initial }),
  );
  const { circuits, shots, seconds, warnings } = sweep;
  const described = ({ problem, ansatz, energy, stdError, converged, parameters, history }: VqeSweepResult['best']) => {
    const { change, exactEnergy, molecule: own } = problems[problem]!;
    return {
      energy,
      stdError,
      hartreeFockEnergy: own?.hartreeFockEnergy,
      exactEnergy,
      ansatz,
      change,
      converged,
      parameters,
      history,
    };
  };
  const [best, runs] = [described(sweep.best), sweep.runs.map(described)];
  printWarnings(context, warnings);
  if (flags.json) {
    const report = { unit: molecule && 'hartree', qubits: hamiltonian.numQubits, circuits, shots, seconds, warnings };
    printJson(context, { ...best, ...report, ...(runs.length > 1 && { runs }) });
  } else {
    const shown = (value: number | undefined, stdError = 0): string =>
      value === undefined ? '' : formatEstimate({ value, stdError }).trim();
    const grid = runs.map((run) => [
      run.ansatz,
      String(run.change ?? ''),
      shown(run.energy, run.stdError),
      shown(run.exactEnergy),
    ]);
    const rows = [
      ['energy', `${shown(best.energy, best.stdError)}${molecule ? ' hartree' : ''}`],
      ['Hartree–Fock', shown(best.hartreeFockEnergy)],
      ['exact', shown(best.exactEnergy)],
      [
        'ansatz',
        `${best.ansatz}: ${hamiltonian.numQubits} qubits, ${best.parameters.length} parameters, ${best.history.length} steps`,
      ],
      describeWork(sweep),
    ];
    printLines(context, [
      ...(runs.length > 1 ? [...table([['ansatz', 'bonds', 'energy', 'exact'], ...grid]), ''] : []),
      ...table(rows.filter(([, text]) => text)),
    ]);
  }
  if (flags.plot) writeText(flags.plot, await pictureOf(problems, sweep, flags), context);
}
