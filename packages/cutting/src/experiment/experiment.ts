import { QError } from '@q/core';
import type { EndModel } from '../decompositions/decomposition.js';
import { contractionOf } from '../sewing/contraction.js';
import type { Contraction } from '../sewing/contraction.js';
import { describeCuts, rounded } from '../planning/describe.js';
import type { CutPlan } from '../types.js';
import { bitLayoutOf, maskedBits } from './circuits.js';
import { cellFinder, countCells, coveringVariants, slotsOfCell } from './variants.js';
import type { Variant } from './variants.js';
import type { View, Views } from './views.js';

/** What one variant's shots tell of the views. Reading r is the parity of `bits[r]`, and its mean is a feature. */
export interface Readings {
  readonly bits: readonly (readonly number[])[];
  /** Indices into the features of all views, laid end to end. */
  readonly features: readonly number[];
}

/** All that is to be run for a plan, and how the outcomes feed its tensors. */
export interface Experiment extends Views {
  readonly plan: CutPlan;
  readonly variants: readonly Variant[];
  /** One for each variant. */
  readonly readings: readonly Readings[];
  /** The length of each variant's bit strings. */
  readonly widths: readonly number[];
  /** Where each view's features start, then their total. They form a tensor whose last end varies fastest. */
  readonly firstFeature: readonly number[];
  /** The variants that feed each view. */
  readonly variantsOf: readonly (readonly number[])[];
  /** One for each network. */
  readonly contractions: readonly Contraction[];
  /** Each variant's claim on the shots, before anything is known of the state. */
  readonly weights: readonly number[];
}

/** The most entries in the views' features together, and in any tensor on the way: 128 MiB. */
export const MAX_TENSOR_SIZE = 2 ** 24;

export function countFeatures({ slots }: EndModel): number {
  return slots.reduce((count, { features }) => count + features.length, 0);
}

function featuresOfView({ ends }: View): number {
  return ends.reduce((count, { model }) => count * countFeatures(model), 1);
}

/** No experiment for these views has fewer variants than about this. */
export function fewestVariants({ views }: Views): number {
  const most = new Map<number, number>();
  for (const view of views) most.set(view.fragment, Math.max(most.get(view.fragment) ?? 0, countCells(view)));
  return [...most.values()].reduce((a, b) => a + b, 0);
}

export function tooManyCircuits(plan: CutPlan, circuits: number, maxCircuits: number): QError {
  return new QError(
    'TOO_EXPENSIVE',
    `Sewing ${describeCuts(plan)} takes at least ${rounded(circuits, 6)} ` +
      `circuits, and maxCircuits allows ${maxCircuits}. Allow wider fragments.`,
    { details: { gamma: plan.gamma, circuits, maxCircuits } },
  );
}

function tensorTooLarge(plan: CutPlan, size: number): QError {
  return new QError(
    'TOO_EXPENSIVE',
    `Sewing ${describeCuts(plan)} takes a tensor of ${rounded(size, 3)} ` +
      `entries, and the limit is ${MAX_TENSOR_SIZE}. Allow wider fragments.`,
    { details: { gamma: plan.gamma, size } },
  );
}

/** How much each view can move the observables: the root of the sum of its terms' squared coefficients. */
function viewScales({ views, networks }: Views): number[] {
  const squares = views.map(() => 0);
  for (const network of networks) {
    const square = network.uses.reduce((sum, [, coefficient]) => sum + coefficient ** 2, 0);
    for (const view of network.views) squares[view]! += square;
  }
  return squares.map(Math.sqrt);
}

/** Lists the variants for `views`. It refuses with `TOO_EXPENSIVE` if they, or the tensors, would be too many. */
export function designExperiment(plan: CutPlan, seen: Views, maxCircuits: number): Experiment {
  const { views, networks, decompositions } = seen;
  const firstFeature = [0];
  for (const view of views) firstFeature.push(firstFeature.at(-1)! + featuresOfView(view));
  if (fewestVariants(seen) > maxCircuits) throw tooManyCircuits(plan, fewestVariants(seen), maxCircuits);
  if (firstFeature.at(-1)! > MAX_TENSOR_SIZE) throw tensorTooLarge(plan, firstFeature.at(-1)!);
  const contractions = networks.map((network) =>
    contractionOf(network.views, views, (size) => {
      if (size > MAX_TENSOR_SIZE) throw tensorTooLarge(plan, size);
    }),
  );

  const viewsIn = plan.fragments.map((): number[] => []);
  views.forEach(({ fragment }, view) => viewsIn[fragment]!.push(view));
  const scales = viewScales(seen);
  const variants: Variant[] = [];
  const readings: { bits: number[][]; features: number[] }[] = [];
  const widths: number[] = [];
  const squaredWeights: number[] = [];
  const variantsOf = views.map((): number[] => []);
  plan.fragments.forEach((fragment, index) => {
    const own = coveringVariants(
      fragment,
      viewsIn[index]!.map((view) => views[view]!),
    );
    const first = variants.length;
    if (first + own.length > maxCircuits) throw tooManyCircuits(plan, first + own.length, maxCircuits);
    const layouts = own.map((variant) => {
      const layout = bitLayoutOf(plan, decompositions, variant);
      variants.push(variant);
      readings.push({ bits: [], features: [] });
      widths.push(layout.size);
      squaredWeights.push(0);
      return layout;
    });
    for (const viewIndex of viewsIn[index]!) {
      const view = views[viewIndex]!;
      const cells = own.map(cellFinder(view));
      const sharing = new Uint32Array(countCells(view));
      for (const cell of cells) if (cell !== undefined) sharing[cell]!++;
      const starts = view.ends.map(({ model }) => {
        let next = 0;
        return [...model.slots.map(({ features }) => (next += features.length) - features.length), next];
      });
      cells.forEach((cell, i) => {
        if (cell === undefined) return;
        const { ofEnd, ofQubit } = layouts[i]!;
        let found = [{ feature: 0, bits: view.pauli.qubits.map((qubit) => ofQubit[qubit]!) }];
        let weight = scales[viewIndex]! / sharing[cell]!;
        slotsOfCell(view, cell).forEach((slot, axis) => {
          const { end, model } = view.ends[axis]!;
          weight *= model.slots[slot]!.importance;
          found = found.flatMap(({ feature, bits }) =>
            model.slots[slot]!.features.map(({ mask }, j) => ({
              feature: feature * starts[axis]!.at(-1)! + starts[axis]![slot]! + j,
              bits: mask === 0 ? bits : [...bits, ...maskedBits(ofEnd[end]!, mask)],
            })),
          );
        });
        for (const { feature, bits } of found) {
          if (bits.length === 0 && fragment.clbits.length === 0) continue;
          readings[first + i]!.bits.push(bits);
          readings[first + i]!.features.push(firstFeature[viewIndex]! + feature);
        }
        variantsOf[viewIndex]!.push(first + i);
        squaredWeights[first + i]! += weight ** 2;
      });
    }
  });
  const weights = squaredWeights.map(Math.sqrt);
  return { ...seen, plan, variants, readings, widths, firstFeature, variantsOf, contractions, weights };
}
