import { eigh } from './eigh.js';
import type { LinalgEngine } from './engine.js';

/** `eigh` for a real symmetric matrix by rows. The eigenvectors are real, and are the columns of `vectors`. */
export function eighReal(engine: LinalgEngine, matrix: Float64Array): { values: Float64Array; vectors: Float64Array } {
  const size = Math.round(Math.sqrt(matrix.length));
  // Reflections and rotations of real data stay real.
  const { values, vectors } = eigh(engine, { rows: size, cols: size, re: matrix, im: new Float64Array(matrix.length) });
  return { values, vectors: vectors.re };
}
