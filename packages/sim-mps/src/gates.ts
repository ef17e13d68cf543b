import { operationMatrix } from '@q/circuit';
import type { Bindings } from '@q/circuit';
import { applyToRows, identityMatrix } from '@q/circuit/internal';
import type { Matrix, Operation } from '@q/core';
import type { LinalgEngine } from '@q/linalg';
import type { Chain } from './chain.js';
import { denseOperator, operatorOf } from './operator.js';
import type { ChainOperator } from './operator.js';

/** A matrix on at most two sites, in descending order, or else an operator. */
export interface Gate {
  readonly sites: readonly number[];
  matrix?: Matrix;
  operator?: ChainOperator;
}

/** Turns operations into gates. Whatever acts in a row on the same two sites becomes one gate, and so one split. */
export function fuse(engine: LinalgEngine, operations: readonly Operation[], bindings?: Bindings): Gate[] {
  const gates: Gate[] = [];
  const latest = new Map<number, Gate>();
  for (const operation of operations) {
    const { qubits } = operation;
    const sites = qubits.toSorted((a, b) => b - a);
    let gate = latest.get(sites[0]!);
    if (!gate?.matrix || !sites.every((site) => latest.get(site) === gate)) {
      gate = sites.length > 2 ? { sites, operator: operatorOf(engine, operation, bindings) } : { sites };
      gates.push(gate);
      for (const site of sites) latest.set(site, gate);
      if (gate.operator) continue;
    }
    const places = qubits.map((qubit) => gate.sites.indexOf(qubit));
    const before = gate.matrix ?? identityMatrix(2 ** sites.length);
    gate.matrix = applyToRows(operationMatrix(operation, bindings), places, before);
  }
  for (const gate of gates) {
    const [high, low] = gate.sites;
    if (gate.matrix && high! - low! > 1) gate.operator = denseOperator(engine, gate.matrix, gate.sites);
  }
  return gates;
}

/**
 * Applies the gates, and yields after each split. Moving the centre by one site costs a QR decomposition, so of the
 * gates whose turn has come on all their sites, the nearest to the centre goes first.
 */
export function* applyGates(chain: Chain, gates: readonly Gate[]): Generator<void, void> {
  const queues = new Map<number, Gate[]>();
  for (const gate of gates.toReversed()) {
    for (const site of gate.sites) (queues.get(site) ?? queues.set(site, []).get(site)!).push(gate);
    if (gate.sites.length > 0) continue;
    const [{ re, im }, cos, sin] = [chain.phase, gate.matrix!.re[0]!, gate.matrix!.im[0]!];
    chain.phase = { re: re * cos - im * sin, im: re * sin + im * cos };
  }
  const ready = new Set<Gate>();
  const wake = (site: number): void => {
    const gate = queues.get(site)!.at(-1);
    if (gate?.sites.every((other) => queues.get(other)!.at(-1) === gate)) ready.add(gate);
  };
  const retire = (gate: Gate): void => {
    ready.delete(gate);
    for (const site of gate.sites) queues.get(site)!.pop();
    gate.sites.forEach(wake);
  };
  const nearest = (position: number): Gate | undefined => {
    let best: Gate | undefined;
    let least = Infinity;
    for (const gate of ready) {
      const distance = Math.max(0, gate.sites.at(-1)! - position, position - gate.sites[0]!);
      if (gate.sites.length > 1 && distance < least) [best, least] = [gate, distance];
    }
    return best;
  };
  const rotateReady = (): void => {
    for (const gate of ready) {
      if (gate.sites.length > 1) continue;
      chain.rotate(gate.sites[0]!, gate.matrix!);
      retire(gate);
    }
  };
  for (const site of queues.keys()) wake(site);
  rotateReady();
  for (let gate; (gate = nearest(chain.centre)); rotateReady()) {
    const low = gate.sites.at(-1)!;
    const target = Math.max(low, Math.min(chain.centre, gate.sites[0]!));
    while (chain.centre !== target) {
      chain.moveCentre(chain.centre + Math.sign(target - chain.centre));
      yield;
    }
    retire(gate);
    if (gate.operator) yield* chain.apply(gate.operator);
    else chain.applyToPair(low, gate.matrix!, (nearest(low + 0.5)?.sites[0] ?? Infinity) <= low ? 'left' : 'right');
    yield;
  }
}
