import { matrixFrom } from '@q/circuit';
import type { Bindings } from '@q/circuit';
import { adjointMatrix, multiplyMatrices, zeroMatrix } from '@q/circuit/internal';
import type { Matrix, Measure, ReadoutError } from '@q/core';
import type { Block } from '../blocks.js';
import { blockMap } from '../linear-map.js';
import { chancesOfReading, choiMatrix } from '../transfer.js';

/** A place where a trajectory takes one of several Kraus operators. */
export interface Site {
  readonly qubits: readonly number[];
  /** The first is what happens when nothing goes wrong. */
  readonly operators: readonly Matrix[];
  /** K†K for each operator. */
  readonly effects: readonly Matrix[];
  /** At least the chance of any other operator than the first, whatever the state. */
  readonly risk: number;
  /** For a measurement: operator k writes k mod 2 to this bit. */
  readonly clbit?: number;
}

/** What is left of a Choi matrix below this is rounding. */
const NEGLIGIBLE = 1e-13;

/** The leading operator is far ahead of the rest whenever that matters, so a few steps find it well enough. */
const POWER_STEPS = 2;

/**
 * Kraus operators by Cholesky elimination: each step removes C·x·x†·C/(x†·C·x) from the Choi matrix C, which leaves a
 * positive matrix for any x. The first x is near the leading eigenvector, so that most shots take one operator.
 */
function krausFromChoi(choi: Matrix): Matrix[] {
  const { rows, re, im } = choi;
  const operators: Matrix[] = [];
  while (operators.length < rows) {
    let pivot = 0;
    for (let i = 1; i < rows; i++) if (re[i * rows + i]! > re[pivot * rows + pivot]!) pivot = i;
    if (re[pivot * rows + pivot]! < NEGLIGIBLE) break;
    let x = zeroMatrix(rows, 1);
    x.re[pivot] = 1;
    for (let step = 0; step < POWER_STEPS && operators.length === 0; step++) x = multiplyMatrices(choi, x);
    const image = multiplyMatrices(choi, x);
    const norm = Math.sqrt(image.re.reduce((sum, y, i) => sum + y * x.re[i]! + image.im[i]! * x.im[i]!, 0));
    const [u, v] = [image.re.map((y) => y / norm), image.im.map((y) => y / norm)];
    for (let r = 0, i = 0; r < rows; r++) {
      for (let c = 0; c < rows; c++, i++) {
        re[i]! -= u[r]! * u[c]! + v[r]! * v[c]!;
        im[i]! -= v[r]! * u[c]! - u[r]! * v[c]!;
      }
    }
    operators.push({ rows: Math.sqrt(rows), cols: Math.sqrt(rows), re: u, im: v });
  }
  return operators;
}

/** Gershgorin's bound on the largest eigenvalue of 1 − `effect`. */
function riskOf({ rows, re, im }: Matrix): number {
  let risk = 0;
  for (let r = 0; r < rows; r++) {
    let sum = 0;
    for (let c = 0; c < rows; c++) sum += Math.hypot(Number(r === c) - re[r * rows + c]!, im[r * rows + c]!);
    risk = Math.max(risk, sum);
  }
  return Math.min(1, risk);
}

function siteFrom(qubits: readonly number[], operators: readonly Matrix[]): Site {
  const effects = operators.map((operator) => multiplyMatrices(adjointMatrix(operator), operator));
  return { qubits, operators, effects, risk: operators.length > 1 ? riskOf(effects[0]!) : 0 };
}

/** A block of one or two qubits, with all its gates and noise as one channel of at most 16 operators. */
export function blockSite(block: Block, bindings: Bindings): Site {
  const choi = choiMatrix(blockMap(block, bindings).dense(), 2 ** block.qubits.length);
  return siteFrom(block.qubits, krausFromChoi(choi));
}

/** A measurement: an operator for each true outcome and each recorded bit. */
export function measurementSite({ qubits, clbit }: Measure, error: ReadoutError | undefined): Site {
  const operators = [0, 1].flatMap((outcome) =>
    [0, 1].map((bit) => {
      const size = Math.sqrt(chancesOfReading(bit, error)[outcome]!);
      return matrixFrom([[size * (1 - outcome), 0], [0, size * outcome]]); // prettier-ignore
    }),
  );
  return { ...siteFrom(qubits, operators), clbit };
}
