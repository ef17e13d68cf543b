import { extname } from 'node:path';
import { changeBonds, exactEnergy, parseBasis, parseFcidump, parseXyz, qubitProblem } from '@q/chem';
import type { FermionMapping, QubitProblem } from '@q/chem';
import { isQError, QError } from '@q/core';
import type { PauliSum } from '@q/core';
import type { Context } from '../../context.js';
import { readInput, readText } from '../../files.js';
import { parsePauliFile } from '../../observables.js';

export interface MoleculeFlags {
  readonly basis?: string;
  readonly charge?: number;
  readonly multiplicity?: number;
  readonly frozenCore?: boolean;
  readonly activeElectrons?: number;
  readonly activeOrbitals?: number;
  readonly mapping?: FermionMapping;
  readonly scale?: readonly number[];
  readonly shift?: readonly number[];
}

export interface VqeProblem {
  readonly hamiltonian: PauliSum;
  readonly molecule?: QubitProblem;
  /** Full configuration interaction in the active space, where that is quick. */
  readonly exactEnergy?: number;
  /** The factor or difference of the bond lengths, in a sweep. */
  readonly change?: number;
}

const GEOMETRY_FLAGS = ['basis', 'charge', 'multiplicity', 'scale', 'shift'] as const;
const ORBITAL_FLAGS = ['frozenCore', 'activeElectrons', 'activeOrbitals', 'mapping'] as const;
const MAX_EXACT_ORBITALS = 8;

function formatOf(file: string, text: string): 'xyz' | 'fcidump' | 'pauli' {
  if (/^\s*[&$]FCI/i.test(text) || /fcidump$/i.test(file)) return 'fcidump';
  return extname(file).toLowerCase() === '.xyz' || /^\s*[a-z]{1,2}(\s+-?[\d.]+){3}\s*$/im.test(text) ? 'xyz' : 'pauli';
}

/** One problem, or one for each geometry of a sweep. */
export async function readProblems(file: string, flags: MoleculeFlags, context: Context): Promise<VqeProblem[]> {
  const text = await readInput(file, context);
  const format = formatOf(file, text);
  const stray = { xyz: [], fcidump: GEOMETRY_FLAGS, pauli: [...GEOMETRY_FLAGS, ...ORBITAL_FLAGS] }[format].find(
    (name) => flags[name] !== undefined,
  );
  if (stray)
    throw new QError(
      'INVALID_ARGUMENT',
      `--${stray.replace(/[A-Z]/, (letter) => `-${letter.toLowerCase()}`)} does not apply to ${file}, which holds no geometry.`,
    );
  if (format === 'pauli') return [{ hamiltonian: parsePauliFile(text, file) }];
  const {
    basis: name,
    charge,
    multiplicity,
    frozenCore,
    activeElectrons,
    activeOrbitals,
    mapping,
    scale,
    shift,
  } = flags;
  const basis = name === undefined || !/[./\\]/.test(name) ? name : parseBasis(readText(name, context), { file: name });
  const source =
    format === 'xyz' ? { ...parseXyz(text, { file }), charge, multiplicity } : parseFcidump(text, { file });
  const { signal } = context;
  const problems = [];
  for (const change of scale ?? shift ?? [undefined]) {
    const changed =
      change === undefined || !('atoms' in source)
        ? source
        : changeBonds(source, scale ? { scale: change } : { shift: change });
    const molecule = await qubitProblem(changed, {
      basis,
      frozenCore,
      activeElectrons,
      activeOrbitals,
      mapping,
      signal,
    });
    const unknown = (error: unknown): undefined | Promise<never> =>
      isQError(error, 'NOT_CONVERGED') ? undefined : Promise.reject(error);
    const exact =
      molecule.integrals.numOrbitals > MAX_EXACT_ORBITALS
        ? undefined
        : await exactEnergy(molecule.integrals, { signal }).catch(unknown);
    problems.push({ hamiltonian: molecule.hamiltonian, molecule, exactEnergy: exact, change });
  }
  return problems;
}
