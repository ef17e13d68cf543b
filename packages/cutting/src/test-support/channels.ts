import { matrixFrom, operationMatrix } from '@q/circuit';
import { applyToRows, zeroMatrix } from '@q/circuit/internal';
import { randomNormal } from '@q/core/internal';
import { paritySign } from '../decompositions/decomposition.js';
import { applyFits, fitOf } from '../sewing/fit.js';

// A channel across a cut is linear in what goes into and is asked of each side. So two of them are equal if they agree
// on randomly drawn product states and product projectors, which span everything.

export function randomState(numQubits, random) {
  const state = zeroMatrix(2 ** numQubits, 1);
  for (const part of [state.re, state.im]) part.forEach((_, i) => (part[i] = randomNormal(random)));
  const norm = Math.hypot(...state.re, ...state.im);
  return { ...state, re: state.re.map((x) => x / norm), im: state.im.map((x) => x / norm) };
}

export function basisState(numQubits, index) {
  const state = zeroMatrix(2 ** numQubits, 1);
  state.re[index] = 1;
  return state;
}

/** |⟨a|b⟩|². */
export function overlap(a, b) {
  let [re, im] = [0, 0];
  a.re.forEach((_, i) => {
    re += a.re[i] * b.re[i] + a.im[i] * b.im[i];
    im += a.re[i] * b.im[i] - a.im[i] * b.re[i];
  });
  return re * re + im * im;
}

/** Each outcome of a setting's measurements, with the state that it leaves, not normalised. */
export function branchesOf({ instructions }, input) {
  return instructions.reduce(
    (branches, part) =>
      branches.flatMap(({ bits, state }) => {
        if (part.kind !== 'measure') return [{ bits, state: applyToRows(operationMatrix(part), part.qubits, state) }];
        return [0, 1].map((bit) => ({
          bits: bits | (bit << part.clbit),
          state: applyToRows(
            matrixFrom([
              [1 - bit, 0],
              [0, bit],
            ]),
            part.qubits,
            state,
          ),
        }));
      }),
    [{ bits: 0, state: input }],
  );
}

/** Makes a function that gives a setting's signed chance of turning `input` into `output`, or into anything. */
export function signedChances(settings, input, output) {
  const chances = settings.map((setting) =>
    branchesOf(setting, input).map(({ bits, state }) => [
      bits,
      output ? overlap(output, state) : Math.sqrt(overlap(state, state)),
    ]),
  );
  return (setting, mask) => chances[setting].reduce((sum, [bits, chance]) => sum + paritySign(bits & mask) * chance, 0);
}

export function throughTerms(decomposition, [left, right]) {
  return decomposition
    .terms()
    .reduce(
      (sum, { weight, settings, masks }) => sum + weight * left(settings[0], masks[0]) * right(settings[1], masks[1]),
      0,
    );
}

/** The same through the bond, with each end fitted under arbitrary weights. */
export function throughBond({ size, models }, chances, random) {
  const [left, right] = models.map((model, side) => {
    const features = model.slots.flatMap(({ settings, features }) =>
      features.map(({ mask }) => chances[side](settings.at(-1), mask)),
    );
    const weights = features.map(() => 0.01 + random.float());
    return applyFits([fitOf(model, size, weights)], Float64Array.from(features));
  });
  return left.reduce((sum, x, i) => sum + x * right[i], 0);
}
