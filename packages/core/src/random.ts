import { checkInteger } from './checks.js';

/** A seeded stream of random numbers. It is not fit for cryptography. */
export interface Random {
  /** Uniform on the integers below 2^32. */
  uint32(): number;
  /** Uniform on [0, 1), with 53 random bits. */
  float(): number;
  /** Uniform on the integers below `bound`. */
  int(bound: number): number;
}

/** Checks the caller's seed, or draws a fresh one if there is none. */
export function resolveSeed(seed: number | undefined): number {
  if (seed === undefined) {
    const [low, high] = crypto.getRandomValues(new Uint32Array(2));
    return join53(high!, low!);
  }
  checkInteger('seed', seed, 0);
  return seed;
}

/**
 * The seed of the independent stream that `labels` name under `seed`, such as `deriveSeed(seed, 'task', 3)`.
 * Streams go by name and not by order of use, so that threads and scheduling cannot change a result.
 */
export function deriveSeed(seed: number, ...labels: readonly (string | number)[]): number {
  let low = seed >>> 0;
  let high = Math.floor(seed / 2 ** 32);
  // Three Feistel rounds per word: a bijection of the 64-bit state that spreads each input bit over all of it.
  const absorb = (word: number): void => {
    low ^= mix(high + word + 0x9e3779b9);
    high ^= mix(low + 0x7f4a7c15);
    low ^= mix(high + 0x632be5ab);
  };
  absorb(labels.length);
  for (const label of labels) {
    const text = String(label);
    absorb(text.length);
    for (let i = 0; i < text.length; i++) absorb(text.charCodeAt(i));
  }
  return join53(high >>> 0, low >>> 0);
}

/** The stream that `labels` name under `seed`. The generator is Blackman and Vigna's xoshiro128**. */
export function createRandom(seed: number, ...labels: readonly (string | number)[]): Random {
  checkInteger('seed', seed, 0);
  const first = deriveSeed(seed, ...labels);
  const second = deriveSeed(first);
  const state = Int32Array.of(first, mix(Math.floor(first / 2 ** 32) ^ second), second, mix(second / 2 ** 32) | 1);
  const uint32 = (): number => {
    const b = state[1]!;
    const c = state[2]! ^ state[0]!;
    const d = state[3]! ^ b;
    state[0]! ^= d;
    state[1] = b ^ c;
    state[2] = c ^ (b << 9);
    state[3] = rotateLeft(d, 11);
    return Math.imul(rotateLeft(Math.imul(b, 5), 7), 9) >>> 0;
  };
  const float = (): number => join53(uint32(), uint32()) / 2 ** 53;
  return { uint32, float, int: (bound) => Math.floor(float() * bound) };
}

function rotateLeft(x: number, bits: number): number {
  return (x << bits) | (x >>> (32 - bits));
}

/** A 32-bit avalanche, with the multipliers of MurmurHash3's finaliser. */
function mix(x: number): number {
  x = Math.imul(x ^ (x >>> 16), 0x85ebca6b);
  x = Math.imul(x ^ (x >>> 13), 0xc2b2ae35);
  return x ^ (x >>> 16);
}

function join53(high: number, low: number): number {
  return (high >>> 11) * 2 ** 32 + low;
}
