import { circuit, inverse } from '@q/circuit';
import type { CircuitBuilder } from '@q/circuit';
import type { Random } from '@q/core';
import { shuffle } from '@q/core/internal';
import type { Trial } from '../run.js';

export const range = (length: number): number[] => [...new Array<number>(length).keys()];

/** Not all zero, which a dead device would get right. */
function secretOf(length: number, random: Random): number[] {
  const bits = range(length).map(() => random.int(2));
  return bits.includes(1) ? bits : secretOf(length, random);
}

const valueOf = (bits: readonly number[]): number => bits.reduce((sum, bit, i) => sum + bit * 2 ** i, 0);

function onAll(builder: CircuitBuilder, name: 'h' | 'x', qubits: readonly number[]): void {
  for (const qubit of qubits) builder.gate(name, [qubit]);
}

const where = (bits: readonly number[], value: number): number[] => range(bits.length).filter((i) => bits[i] === value);

function answering(builder: CircuitBuilder, answer: readonly number[]): Trial {
  answer.forEach((_, qubit) => builder.measure(qubit));
  return { circuit: builder.build(), ideal: { [answer.join('')]: 1 } };
}

/** Without the closing swaps: it leaves qubit j with the phase x / 2^(j+1) turns. */
function fourier(width: number): CircuitBuilder {
  const builder = circuit(width);
  for (const high of range(width).reverse()) {
    builder.h(high);
    for (const low of range(high)) builder.cp(Math.PI / 2 ** (high - low), low, high);
  }
  return builder;
}

/** The last qubit is the oracle's. */
export function bernsteinVazirani(width: number, random: Random): Trial {
  const [secret, builder] = [secretOf(width - 1, random), circuit(width, width - 1).x(width - 1)];
  onAll(builder, 'h', range(width));
  for (const qubit of where(secret, 1)) builder.cx(qubit, width - 1);
  onAll(builder, 'h', range(width - 1));
  return answering(builder, secret);
}

/** For the bent function x0·x1 + x2·x3 + …, which is its own dual. */
export function hiddenShift(width: number, random: Random): Trial {
  const [shift, builder] = [secretOf(width, random), circuit(width, width)];
  for (const flipped of [where(shift, 1), []]) {
    onAll(builder, 'h', range(width));
    onAll(builder, 'x', flipped);
    for (const pair of range(width / 2)) builder.cz(2 * pair, 2 * pair + 1);
    onAll(builder, 'x', flipped);
    builder.barrier();
  }
  onAll(builder, 'h', range(width));
  return answering(builder, shift);
}

/** Adds one in the Fourier basis. The barriers stop a compiler from cancelling the two transforms. */
export function qft(width: number, random: Random): Trial {
  const [answer, builder, transform] = [secretOf(width, random), circuit(width, width), fourier(width).build()];
  onAll(
    builder,
    'x',
    range(width).filter((qubit) => Math.floor((valueOf(answer) - 1) / 2 ** qubit) % 2),
  );
  builder.append(transform).barrier();
  for (const qubit of range(width)) builder.p(Math.PI / 2 ** qubit, qubit);
  return answering(builder.barrier().append(inverse(transform)), answer);
}

/** Of a phase gate on the last qubit, with a phase that the others can hold exactly. */
export function phaseEstimation(width: number, random: Random): Trial {
  const [bits, builder] = [secretOf(width - 1, random), circuit(width, width - 1).x(width - 1)];
  for (const qubit of range(width - 1))
    builder.h(qubit).cp(2 * Math.PI * ((valueOf(bits) / 2 ** (qubit + 1)) % 1), qubit, width - 1);
  return answering(builder.barrier().append(inverse(fourier(width - 1).build()), { qubits: range(width - 1) }), bits);
}

export function grover(width: number, random: Random): Trial {
  const [marked, builder, all] = [secretOf(width, random), circuit(width, width), range(width)];
  const angle = Math.asin(2 ** (-width / 2));
  const rounds = Math.floor(Math.PI / 4 / angle);
  const flipSign = (zeros: readonly number[]): void => {
    onAll(builder, 'x', zeros);
    builder.controlled(all.slice(1), (inner) => inner.z(0));
    onAll(builder, 'x', zeros);
  };
  onAll(builder, 'h', all);
  for (let round = 0; round < rounds; round++) {
    flipSign(where(marked, 0));
    onAll(builder, 'h', all);
    flipSign(all);
    onAll(builder, 'h', all);
  }
  const hit = Math.sin((2 * rounds + 1) * angle) ** 2;
  const misses = range(2 ** width).map(
    (index) => [index.toString(2).padStart(width, '0'), (1 - hit) / (2 ** width - 1)] as const,
  );
  return { ...answering(builder, marked), ideal: { ...Object.fromEntries(misses), [marked.join('')]: hit } };
}

/** Random layers, a random Pauli string, and the layers undone. They are Clifford, so the answer is one string. */
export function mirror(width: number, random: Random): Trial {
  const [answer, half] = [secretOf(width, random), circuit(width)];
  // The string is what flips the answer's bits, carried through the layers.
  const [x, z] = [[...answer], answer.map(() => random.int(2))];
  for (let layer = 0; layer < width; layer++) {
    for (const q of range(width)) {
      const name = (['h', 's', 'sx'] as const)[random.int(3)]!;
      half.gate(name, [q]);
      [x[q], z[q]] = name === 'h' ? [z[q]!, x[q]!] : name === 's' ? [x[q]!, x[q]! ^ z[q]!] : [x[q]! ^ z[q]!, z[q]!];
    }
    const order = shuffle(random, range(width));
    for (const pair of range(width >> 1).filter((k) => k === 0 || random.int(2))) {
      const [a, b] = [order[2 * pair]!, order[2 * pair + 1]!];
      half.cx(a, b);
      x[b]! ^= x[a]!;
      z[a]! ^= z[b]!;
    }
  }
  const builder = circuit(width, width).append(half.build()).barrier();
  for (const q of range(width)) if (x[q] || z[q]) builder.gate(x[q] ? (z[q] ? 'y' : 'x') : 'z', [q]);
  return answering(builder.barrier().append(inverse(half.build())), answer);
}
