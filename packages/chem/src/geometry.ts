import { QError } from '@q/core';
import { checkInteger } from '@q/core/internal';
import { distance } from './molecule.js';
import type { Molecule, Position } from './molecule.js';

type Bond = readonly [number, number];

/** Each bond's new length is `scale` times its old one, plus `shift` in the molecule's unit. */
export interface BondChange {
  readonly scale?: number;
  readonly shift?: number;
  /** The molecule's bonds, as pairs of atoms. By default the shortest ones that hold it together. */
  readonly connectivity?: readonly Bond[];
  /** Those to change. By default all. */
  readonly bonds?: readonly Bond[];
  /** The atoms whose centre stays where it is. By default the first. */
  readonly anchors?: readonly number[];
}

function spanningTree(positions: readonly Position[]): Bond[] {
  const [bonds, joined] = [[] as Bond[], new Set([0])];
  const length = ([a, b]: Bond): number => distance(positions[a]!, positions[b]!);
  while (joined.size < positions.length) {
    const options = [...joined].flatMap((a) =>
      [...positions.keys()].filter((b) => !joined.has(b)).map((b): Bond => [a, b]),
    );
    bonds.push(options.reduce((best, bond) => (length(bond) < length(best) ? bond : best)));
    joined.add(bonds.at(-1)![1]);
  }
  return bonds;
}

/** The molecule with bonds made longer or shorter. All that lies beyond a bond moves with it, so angles are kept. */
export function changeBonds(molecule: Molecule, change: BondChange): Molecule {
  const original = molecule.atoms.map(({ position }) => position);
  const { scale = 1, shift = 0, connectivity = spanningTree(original), bonds = connectivity, anchors = [0] } = change;
  for (const atom of [...connectivity.flat(), ...anchors]) checkInteger('An atom', atom, 0, original.length - 1);
  const moves = original.map(() => [0, 0, 0]);
  for (const [a, b] of bonds) {
    const others = connectivity.filter((bond) => !(bond.includes(a) && bond.includes(b)));
    if (others.length === connectivity.length)
      throw new QError('INVALID_ARGUMENT', `Atoms ${a} and ${b} are not bonded.`);
    const beyond = new Set([b]);
    for (const atom of beyond) for (const bond of others) if (bond.includes(atom)) beyond.add(bond[0]).add(bond[1]);
    if (beyond.has(a))
      throw new QError('UNSUPPORTED', `The bond of atoms ${a} and ${b} is in a ring, so it cannot change alone.`);
    const factor = scale + shift / distance(original[a]!, original[b]!);
    if (!(factor > 0 && Number.isFinite(factor)))
      throw new QError('INVALID_ARGUMENT', `The bond of atoms ${a} and ${b} would have no length.`);
    for (const atom of beyond)
      moves[atom] = moves[atom]!.map((x, k) => x + (factor - 1) * (original[b]![k]! - original[a]![k]!));
  }
  const drift = (k: number): number => anchors.reduce((sum, atom) => sum + moves[atom]![k]! / anchors.length, 0);
  const atoms = molecule.atoms.map((atom, i) => ({
    ...atom,
    position: atom.position.map((x, k) => x + moves[i]![k]! - drift(k)) as never,
  }));
  return { ...molecule, atoms };
}
