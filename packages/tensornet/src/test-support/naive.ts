import { createRandom } from '@q/core';
import { shuffle } from '@q/core/internal';

export function randomTensor(random, shape, complex = true, Numbers = Float64Array) {
  const fill = () => Numbers.from({ length: shape.reduce((a, b) => a * b, 1) }, () => 2 * random.float() - 0.7);
  return { shape, re: fill(), ...(complex && { im: fill() }) };
}

/** Hyperedges, repeated and lone indices, scalars, axes of size 1 and unconnected parts all occur. */
export function randomNetwork(seed, maxTensors = 7) {
  const random = createRandom(seed);
  const labels = [...'abcdefgh'].slice(0, 2 + random.int(7));
  const inputs = Array.from({ length: 1 + random.int(maxTensors) }, () =>
    Array.from({ length: random.int(5) }, () => labels[random.int(labels.length)]),
  );
  const output = shuffle(random, [...new Set(inputs.flat())]).slice(0, random.int(4));
  return { inputs, output, sizes: Object.fromEntries(labels.map((label) => [label, 1 + random.int(4)])) };
}

export function tensorsFor({ inputs, sizes }, seed, complex = true, Numbers = Float64Array) {
  const random = createRandom(seed, 'data');
  return inputs.map((input, i) =>
    randomTensor(
      random,
      input.map((label) => sizes[label]),
      complex && i % 3 !== 1,
      Numbers,
    ),
  );
}

/** One loop over every index. */
export function naiveEinsum({ inputs, output, sizes }, tensors) {
  const labels = [...new Set(inputs.flat())];
  const shape = output.map((label) => sizes[label]);
  const [re, im] = [0, 1].map(() => new Float64Array(shape.reduce((a, b) => a * b, 1)));
  const values = {};
  const offset = (list) => list.reduce((at, label) => at * sizes[label] + values[label], 0);
  const loop = (depth) => {
    const label = labels[depth];
    if (label) {
      for (values[label] = 0; values[label] < sizes[label]; values[label]++) loop(depth + 1);
      return;
    }
    let [x, y] = [1, 0];
    tensors.forEach((tensor, i) => {
      const [a, b] = [tensor.re[offset(inputs[i])], tensor.im?.[offset(inputs[i])] ?? 0];
      [x, y] = [x * a - y * b, x * b + y * a];
    });
    re[offset(output)] += x;
    im[offset(output)] += y;
  };
  loop(0);
  return { shape, re, im };
}

/** The largest difference, relative to the largest entry or to 1. Infinite if the shapes differ. */
export function distance(found, wanted) {
  if (String(found.shape) !== String(wanted.shape)) return Infinity;
  let [worst, scale] = [0, 1];
  wanted.re.forEach((x, i) => {
    worst = Math.max(worst, Math.hypot(x - found.re[i], (wanted.im?.[i] ?? 0) - (found.im?.[i] ?? 0)));
    scale = Math.max(scale, Math.hypot(x, wanted.im?.[i] ?? 0));
  });
  return worst / scale;
}

/** A closed square lattice. */
export function lattice(side, bond = 2) {
  const inputs = Array.from({ length: side * side }, () => []);
  inputs.forEach((_, v) => {
    for (const w of [(v + 1) % side ? v + 1 : -1, v + side])
      for (const end of inputs[w] ? [v, w] : []) inputs[end].push(`${v}-${w}`);
  });
  return { inputs, output: [], sizes: Object.fromEntries(inputs.flat().map((label) => [label, bond])) };
}

/** A closed network in which each tensor has three indices of size 3, paired at random. */
export function randomGraph(numTensors) {
  const ends = shuffle(
    createRandom(1),
    Array.from({ length: 3 * numTensors }, (_, i) => String(i >> 1)),
  );
  const inputs = Array.from({ length: numTensors }, (_, i) => ends.slice(3 * i, 3 * i + 3));
  return { inputs, output: [], sizes: Object.fromEntries(ends.map((label) => [label, 3])) };
}
