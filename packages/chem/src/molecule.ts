import { QError } from '@q/core';
import { checkInteger } from '@q/core/internal';
import { linesOf, numberOf } from './text.js';

export type Position = readonly [x: number, y: number, z: number];

/** An element's symbol, and its place in the molecule's unit. */
export interface Atom {
  /** A symbol from H to Kr. */
  readonly element: string;
  readonly position: Position;
}

/** A geometry, with its charge and spin. */
export interface Molecule {
  readonly atoms: readonly Atom[];
  readonly unit: 'angstrom' | 'bohr';
  /** By default 0. */
  readonly charge?: number;
  /** One more than the unpaired electrons. By default the least possible. */
  readonly multiplicity?: number;
}

/** A nucleus, placed in bohr. */
export interface Nucleus {
  readonly charge: number;
  readonly position: Position;
}

const ELEMENTS = 'H He Li Be B C N O F Ne Na Mg Al Si P S Cl Ar K Ca Sc Ti V Cr Mn Fe Co Ni Cu Zn Ga Ge As Se Br Kr';
/** CODATA 2010, as in PySCF. */
const ANGSTROMS_PER_BOHR = 0.52917721092;
/** In bohr. */
const MIN_DISTANCE = 1e-3;

/** 0 for an unknown symbol. */
export function atomicNumber(symbol: string): number {
  return ELEMENTS.toLowerCase().split(' ').indexOf(symbol.toLowerCase()) + 1;
}

export function elementOf(number: number): string | undefined {
  return ELEMENTS.split(' ')[number - 1];
}

export const distance = (a: Position, b: Position): number => Math.hypot(a[0] - b[0], a[1] - b[1], a[2] - b[2]);

/** Checks the molecule, and gives its nuclei and the electrons of each spin. */
export function contentsOf({ atoms, unit, charge = 0, multiplicity }: Molecule): {
  nuclei: Nucleus[];
  electrons: [up: number, down: number];
} {
  if (unit !== 'angstrom' && unit !== 'bohr')
    throw new QError('INVALID_ARGUMENT', `A molecule's unit must be angstrom or bohr, not ${String(unit)}.`);
  const nuclei = atoms.map(({ element, position }, i): Nucleus => {
    if (!atomicNumber(element) || position.length !== 3 || !position.every(Number.isFinite))
      throw new QError('INVALID_ARGUMENT', `Atom ${i + 1} needs an element from H to Kr, and three coordinates.`);
    return {
      charge: atomicNumber(element),
      position: position.map((x) => (unit === 'bohr' ? x : x / ANGSTROMS_PER_BOHR)) as never,
    };
  });
  const total = nuclei.reduce((sum, nucleus) => sum + nucleus.charge, 0) - charge;
  checkInteger('The number of electrons', total, 1);
  const unpaired = (multiplicity ?? (total % 2) + 1) - 1;
  if (!(unpaired >= 0 && unpaired <= total && (total - unpaired) % 2 === 0))
    throw new QError('INVALID_ARGUMENT', `${total} electrons cannot have a multiplicity of ${multiplicity}.`);
  return { nuclei, electrons: [(total + unpaired) / 2, (total - unpaired) / 2] };
}

export function nuclearRepulsion(nuclei: readonly Nucleus[]): number {
  let energy = 0;
  nuclei.forEach((a, i) =>
    nuclei.slice(0, i).forEach((b, j) => {
      const apart = distance(a.position, b.position);
      if (apart < MIN_DISTANCE)
        throw new QError('INVALID_ARGUMENT', `Atoms ${j + 1} and ${i + 1} are in the same place.`);
      energy += (a.charge * b.charge) / apart;
    }),
  );
  return energy;
}

/** Reads one geometry in angstroms. The count and comment lines may be missing, and an element may be its number. */
export function parseXyz(text: string, { file }: { readonly file?: string } = {}): Molecule {
  const all = linesOf(text, file);
  const first = all.findIndex((line) => line.text);
  if (first < 0) all[0]!.refuse('There are no atoms.');
  const count = /^\d+$/.test(all[first]!.text) ? Number(all[first]!.text) : undefined;
  const isAtom = ({ words }: (typeof all)[number]): boolean =>
    words.length >= 4 && !words.slice(1, 4).map(numberOf).includes(NaN);
  const lines = all.slice(count === undefined ? first : first + 1).filter((line) => line.text);
  // An empty comment has gone with the blank lines.
  if (
    count !== undefined &&
    lines[0] &&
    (!isAtom(lines[0]) || (lines.length === count + 1 && !atomicNumber(lines[0].words[0]!)))
  )
    lines.shift();
  const atoms = lines.map((line, i): Atom => {
    if (i === count) line.refuse(`The file goes on after its ${count} atoms. Give one geometry.`);
    const [name = '', ...coordinates] = line.words;
    const element = elementOf(/^\d+$/.test(name) ? Number(name) : atomicNumber(name.replace(/\d+$/, '')));
    if (!isAtom(line)) line.refuse('An atom is an element and three coordinates.');
    return element
      ? { element, position: coordinates.slice(0, 3).map(numberOf) as never }
      : line.refuse(`"${name.slice(0, 20)}" is not an element from H to Kr.`);
  });
  if (atoms.length === 0 || atoms.length < (count ?? 0))
    all[first]!.refuse(`The file announces ${count} atoms, and holds ${atoms.length}.`);
  return { atoms, unit: 'angstrom' };
}
