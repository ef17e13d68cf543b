import { QError } from './error.js';
import type { Target, WrapperEffect } from './target.js';

const CONFLICTS: Readonly<Record<WrapperEffect, string>> = {
  movesQubits: 'chooses the physical qubits. Put compiled and packed outside it',
  cuts: 'sews its results from fragments. Put cutting outside it',
  extrapolates: 'extrapolates only its own estimates. Put zne outside it',
  correctsReadout: 'has corrected readout errors already. Use readoutMitigated once',
};

/** Refuses a wrapper `id`, which does what `needs` says, above a target that has one of `effects`. */
export function checkStack(id: string, needs: string, inner: Target, effects: readonly WrapperEffect[]): void {
  const effect = inner.effects?.find((one) => effects.includes(one));
  if (!effect) return;
  throw new QError('INVALID_STACK', `${id} ${needs}, but a wrapper inside it ${CONFLICTS[effect]}.`, {
    details: { effect },
  });
}

/** Refuses to make estimates from sewn counts, whose error bars would be too small, or from counts that skip `zne`. */
export function checkCountsFitEstimates(id: string, inner: Target): void {
  checkStack(id, 'makes its estimates from counts', inner, ['cuts', 'extrapolates']);
}

/** The field `effects` of a wrapper's target: all that its inner targets have, and its own. */
export function effectsOf(inner: readonly Target[], ...own: WrapperEffect[]): Pick<Target, 'effects'> {
  const effects = [...new Set([...own, ...inner.flatMap((target) => target.effects ?? [])])];
  return effects.length > 0 ? { effects } : {};
}

/** Makes a function that adds `effect` to a target. One target always gives one object, by which compilers cache. */
export function effectMarker(effect: WrapperEffect): (inner: Target) => Target {
  let latest: { inner: Target; marked: Target } | undefined;
  return (inner) => {
    if (latest?.inner !== inner) latest = { inner, marked: { ...inner, ...effectsOf([inner], effect) } };
    return latest.marked;
  };
}
