import { QError } from '@q/core';
import type { Random } from '@q/core';
import { plural } from '@q/core/internal';
import { connectedComponents, graphFrom } from '@q/graph';
import type { Coupling } from './coupling.js';
import type { Step } from './schedule.js';

/** Entry q is the physical qubit that logical qubit q must start on, if there is one. */
export type Pins = readonly (number | undefined)[];

const pairsOf = (step: Step): readonly (readonly number[])[] => (step.isPair ? [step.qubits] : step.innerPairs);

function tooWide(coupling: Coupling, device: string, size: number): QError {
  const sizes = coupling.islands
    .slice(0, 4)
    .map(({ length }) => length)
    .join(', ');
  const islands = `the working couplers of ${device} join only groups of ${sizes}${coupling.islands.length > 4 ? ', …' : ''}`;
  const message = `The circuit entangles a group of ${plural(size, 'qubit')} for which there is no room: ${islands}.`;
  return new QError('INFEASIBLE', `${message} Choose another device, or split the circuit with @q/cutting.`);
}

/** For each logical qubit, the island of the chip that it will stay on, which is that of every qubit it meets. */
export function assignIslands(
  steps: readonly Step[],
  pins: Pins,
  coupling: Coupling,
  device: string,
): (readonly number[])[] {
  const { islands } = coupling;
  const room = islands.map(({ length }) => length);
  const assigned = new Array<readonly number[]>(pins.length);
  const pinsOf = (group: number[]): number[] => group.flatMap((qubit) => pins[qubit] ?? []);
  const groups = connectedComponents(graphFrom(pins.length, steps.flatMap(pairsOf)));
  for (const group of groups.sort((a, b) => Math.sign(pinsOf(b).length) - Math.sign(pinsOf(a).length))) {
    const [pin, ...others] = pinsOf(group);
    const index = islands.findIndex((island, i) =>
      pin === undefined ? room[i]! >= group.length : island.includes(pin),
    );
    if (index < 0 || (room[index]! -= group.length) < 0) throw tooWide(coupling, device, group.length);
    const stranded = others.find((other) => !islands[index]!.includes(other));
    if (stranded !== undefined) {
      const message = `The layout puts qubits that interact on ${pin} and ${stranded}, but no working couplers of ${device} join those.`;
      throw new QError('INFEASIBLE', message);
    }
    for (const qubit of group) assigned[qubit] = islands[index]!;
  }
  return assigned;
}

/**
 * A layout for routing to start from. It grows from a random place: the qubit most tied to those already placed goes
 * to the free place that is nearest to its partners. A gate counts for less the later it comes.
 */
export function seedLayout(
  steps: readonly Step[],
  pins: Pins,
  islands: readonly (readonly number[])[],
  coupling: Coupling,
  random: Random,
): number[] {
  const { distances, size } = coupling;
  const ties = pins.map(() => new Map<number, number>());
  const horizon = pins.length * 2 ** (4 * random.float() - 1);
  steps.forEach((step, time) => {
    for (const [a = 0, b = 0] of pairsOf(step)) {
      const weight = (ties[a]!.get(b) ?? 0) + 1 / (1 + time / horizon) ** 2;
      ties[a]!.set(b, weight);
      ties[b]!.set(a, weight);
    }
  });
  const places = pins.map(() => -1);
  const isTaken = new Uint8Array(size);
  const pull = ties.map(({ size: partners }) => (partners > 0 ? 1e-12 * random.float() : -1));
  const put = (qubit: number, place: number): void => {
    places[qubit] = place;
    isTaken[place] = 1;
    pull[qubit] = -Infinity;
    for (const [other, weight] of ties[qubit]!) pull[other]! += weight;
  };
  pins.forEach((pin, qubit) => pin !== undefined && put(qubit, pin));
  for (let left = places.filter((place) => place < 0).length; left > 0; left--) {
    const qubit = pull.reduce((best, value, i) => (value > pull[best]! ? i : best), 0);
    const anchors = [...ties[qubit]!].filter(([other]) => places[other]! >= 0);
    const island = islands[qubit]!;
    const offset = random.int(island.length);
    let [best, least] = [-1, Infinity];
    for (let i = 0; i < island.length; i++) {
      const place = island[(i + offset) % island.length]!;
      if (isTaken[place]) continue;
      let sum = 0;
      for (const anchor of anchors) sum += anchor[1] * distances[place * size + places[anchor[0]]!]!;
      if (sum < least) [best, least] = [place, sum];
    }
    put(qubit, best);
  }
  return places;
}
