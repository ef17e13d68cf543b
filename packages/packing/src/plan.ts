import { QError } from '@q/core';
import type { Circuit, Target } from '@q/core';
import { checkInteger } from '@q/core/internal';
import { fill } from './fill.js';
import type { Demand, Seat } from './fill.js';
import { Floor } from './floor.js';
import { guestOf, objection, pinned } from './guest.js';
import type { Guest, QubitLayout } from './guest.js';

/** Where circuits may lie on a chip, and how often. */
export interface PackingOptions {
  /** Leaves free every qubit within this many couplers of a circuit, against crosstalk. By default 0. */
  readonly padding?: number;
  /** Pins qubits of the circuit at `index` in a call. Circuits pinned to the same qubit go on different hosts. */
  readonly layout?: (circuit: Circuit, index: number) => QubitLayout | undefined;
  /** Places each circuit this many times, which share its shots; `auto` is as many as fit on one chip. By default 1. */
  readonly copies?: number | 'auto';
}

/** Where one copy of a circuit lies on its host. */
export interface Placement {
  /** The circuit's index. */
  readonly circuit: number;
  /** The circuit's qubit q is physical qubit `layout[q]`; null for a qubit that it does not use. */
  readonly layout: readonly (number | null)[];
}

/** Circuits that run side by side as one. */
export interface PackingHost {
  /** The target's index. */
  readonly target: number;
  readonly placements: readonly Placement[];
  readonly usedQubits: number;
}

/** Which circuits share which chip. */
export interface PackingPlan {
  readonly hosts: readonly PackingHost[];
  /** The mean number of placements on a host. */
  readonly circuitsPerHost: number;
  /** The share of the hosts' qubits that is in use. */
  readonly utilization: number;
}

/** One copy of a circuit. */
export interface Booking {
  readonly index: number;
  readonly guest: Guest;
  readonly shots: number;
}

/** A host, with what is needed to build it. */
export interface Arrangement {
  readonly floor: number;
  readonly tenants: readonly { readonly booking: Booking; readonly places: readonly number[] }[];
}

/** Bookings that fit in the same places, those with most shots first so that like runs with like. */
interface Group {
  /** The one with most gates. */
  readonly guest: Guest;
  readonly bookings: readonly Booking[];
  /** By floor. */
  readonly objections: readonly (string | undefined)[];
}

/** The tight packings tried for the first host. Later ones that cannot repeat an earlier one try ever fewer. */
const ATTEMPTS = 48;
const MAX_COPIES = 4096;

export function checkOptions(options: PackingOptions): void {
  const { padding = 0, copies = 1, layout, ...rest } = options;
  const [stray] = Object.keys(rest);
  if (stray)
    throw new QError('INVALID_ARGUMENT', `There is no option "${stray}". The options are: padding, layout, copies.`);
  checkInteger('padding', padding, 0);
  if (copies !== 'auto') checkInteger("copies, unless it is 'auto',", copies, 1, MAX_COPIES);
  if (layout !== undefined && typeof layout !== 'function') {
    throw new QError('INVALID_ARGUMENT', 'layout must be a function from a circuit and its index to its layout.');
  }
}

function shapeOf({ workload, pins }: Guest): string {
  return `${pins}|${workload.gates.map((targets) => [...targets.keys()].sort((a, b) => a - b)).join(';')}`;
}

/** The hardest to place come first, and so also have first choice of qubits: pinned, then wide, then long. */
function groupsOf(bookings: readonly Booking[], floors: readonly Floor[]): Group[] {
  const groups = new Map<string, { guest: Guest; bookings: Booking[]; objections: Group['objections'] }>();
  for (const booking of bookings.toSorted((a, b) => b.shots - a.shots || b.guest.gateCount - a.guest.gateCount)) {
    const { guest, shots } = booking;
    const objections = floors.map(({ target }) => objection(guest, shots, target));
    const key = `${guest.qubits.length}|${shapeOf(guest)}|${objections.map(Boolean)}`;
    const group = groups.get(key) ?? { guest, bookings: [], objections };
    groups.set(key, group);
    group.bookings.push(booking);
    if (guest.gateCount > group.guest.gateCount) group.guest = guest;
  }
  const pins = ({ guest }: Group): number => guest.pins.filter((pin) => pin !== undefined).length;
  return [...groups.values()].sort(
    (a, b) =>
      pins(b) - pins(a) || b.guest.qubits.length - a.guest.qubits.length || b.guest.gateCount - a.guest.gateCount,
  );
}

function homeless({ guest, bookings, objections }: Group, floors: readonly Floor[]): QError {
  const noFit = guest.pins.some((pin) => pin !== undefined)
    ? 'has no working couplers for its gates where its layout puts it'
    : 'has no qubits coupled as its gates need; compiled(packed(…)) from @q/transpile routes first';
  const reasons = floors.map(({ target }, i) => `${target.name} ${objections[i] ?? noFit}`);
  const { index } = bookings[0]!;
  return new QError('INFEASIBLE', `Circuit ${index} cannot be placed: ${[...new Set(reasons)].join('. ')}.`, {
    details: { index },
  });
}

/**
 * Fills one host after another, each on the floor that takes most, and of equals the least busy. With `hosts` given, it
 * instead shares the bookings evenly among that many, on their best qubits, and gives up if they do not fit.
 */
function fillHosts(groups: readonly Group[], floors: readonly Floor[], hosts?: number): Arrangement[] | undefined {
  const left = groups.map(({ bookings }) => bookings.length);
  const loads = floors.map(() => 0);
  const latest: { counts: readonly number[]; seats: Seat[] }[] = [];
  const arrangements: Arrangement[] = [];
  let searches = 0;

  const seatsOn = (floor: number): Seat[] => {
    const share = hosts === undefined ? 1 : hosts - arrangements.length;
    const counts = left.map((count, i) => (groups[i]!.objections[floor] ? 0 : Math.ceil(count / share)));
    // The last filling is still the best if its guests are still there, and no others have come.
    const known = latest[floor];
    const spare = [...counts];
    if (
      known?.seats.length &&
      known.seats.every(({ demand }) => spare[demand]!-- > 0) &&
      counts.every((count, i) => count <= known.counts[i]!)
    )
      return known.seats;
    const demands: Demand[] = groups.map(({ guest }, i) => ({ guest, count: counts[i]! }));
    const attempts = hosts === undefined ? Math.ceil(ATTEMPTS / (1 + searches++ / (2 * floors.length)) ** 2) : 0;
    return (latest[floor] = { counts, seats: fill(floors[floor]!, demands, attempts) }).seats;
  };

  while (left.some((count) => count > 0)) {
    if (arrangements.length === hosts) return undefined;
    const offers = floors.map((_, floor) => {
      const seats = seatsOn(floor);
      return { floor, seats, used: seats.reduce((sum, { places }) => sum + Math.max(1, places.length), 0) };
    });
    const { floor, seats } = offers.sort((a, b) => b.used - a.used || loads[a.floor]! - loads[b.floor]!)[0]!;
    loads[floor]!++;
    const tenants = seats.map(({ demand, places }) => ({
      booking: groups[demand]!.bookings.at(-left[demand]!--)!,
      places,
    }));
    arrangements.push({ floor, tenants });
  }
  return arrangements;
}

/** Places tasks, and their copies, on as few hosts as it can. */
export function arrange(
  tasks: readonly { readonly circuit: Circuit; readonly shots?: number }[],
  targets: readonly Target[],
  { padding = 0, copies = 1, layout }: PackingOptions,
): Arrangement[] {
  if (targets.length === 0) throw new QError('INVALID_ARGUMENT', 'Packing needs at least one device.');
  if (targets.some((target) => !target?.features)) {
    throw new QError('INVALID_ARGUMENT', 'This is not a target. Pass await backend.target().');
  }
  const floors = targets.map((target) => new Floor(target, padding));
  const guests = new Map<Circuit, Guest>();
  const capacities = new Map<string, number>();
  const capacityFor = (guest: Guest): number => {
    const usable = floors.filter(({ target }) => !objection(guest, 1, target));
    const key = `${guest.qubits.length}|${shapeOf(guest)}|${usable.map(({ target }) => (target.limits?.maxGatesPerCircuit ? guest.gateCount : target.name))}`;
    if (!capacities.has(key)) {
      capacities.set(
        key,
        Math.max(1, ...usable.map((floor) => fill(floor, [{ guest, count: floor.size }], ATTEMPTS).length)),
      );
    }
    return capacities.get(key)!;
  };

  const bookings = tasks.flatMap(({ circuit, shots }, index) => {
    if (!guests.has(circuit)) guests.set(circuit, guestOf(circuit));
    const pins = layout?.(circuit, index);
    const open = pins && targets.find(({ gates, couplings }) => !gates && !couplings);
    if (open)
      throw new QError(
        'INVALID_ARGUMENT',
        `A layout cannot be kept on ${open.name}, whose qubits are not places on a chip.`,
      );
    const guest = pinned(guests.get(circuit)!, pins);
    const count = Math.min(copies === 'auto' ? capacityFor(guest) : copies, shots ?? Infinity);
    return Array.from({ length: count }, (_, copy) => ({
      index,
      guest,
      shots: Math.floor(((shots ?? count) + copy) / count),
    }));
  });
  const groups = groupsOf(bookings, floors);
  const stray = groups.find(({ guest, objections }) =>
    floors.every((floor, i) => objections[i] ?? !floor.admits(guest)),
  );
  if (stray) throw homeless(stray, floors);
  const tight = fillHosts(groups, floors)!;
  return (tight.length > 1 && copies === 1 && fillHosts(groups, floors, tight.length)) || tight;
}

/** The arrangements as plain figures. */
export function planOf(arrangements: readonly Arrangement[], targets: readonly Target[]): PackingPlan {
  const hosts = arrangements.map(({ floor, tenants }) => ({
    target: floor,
    usedQubits: tenants.reduce((sum, { places }) => sum + places.length, 0),
    placements: tenants.map(({ booking: { index, guest }, places }) => {
      const layout = new Array<number | null>(guest.width).fill(null);
      guest.qubits.forEach((qubit, i) => (layout[qubit] = places[i]!));
      return { circuit: index, layout };
    }),
  }));
  const total = (figure: (host: PackingHost) => number): number => hosts.reduce((sum, host) => sum + figure(host), 0);
  return {
    hosts,
    circuitsPerHost: total(({ placements }) => placements.length) / (hosts.length || 1),
    utilization: total(({ usedQubits }) => usedQubits) / (total(({ target }) => targets[target]!.numQubits) || 1),
  };
}

/** Where `packed` would put these circuits, without running anything. The same input always gives the same plan. */
export function planPacking(
  circuits: readonly Circuit[],
  targets: readonly Target[],
  options: PackingOptions = {},
): PackingPlan {
  checkOptions(options);
  return planOf(
    arrange(
      circuits.map((circuit) => ({ circuit })),
      targets,
      options,
    ),
    targets,
  );
}
