import { QError } from '@q/core';
import type { Complex, Matrix } from '@q/core';
import { formatBytes } from '@q/core/internal';
import { lq, multiply, qr } from '@q/linalg';
import type { LinalgEngine } from '@q/linalg';
import { split, zeros } from '@q/linalg/internal';
import { mixFourRows, mixRows, rescale, reshape, squaredNorm } from './blocks.js';
import type { ChainOperator } from './operator.js';
import type { Settings } from './settings.js';

/** How far a state is from exact. */
export interface TruncationReport {
  /** The largest bond at any time. */
  readonly maxBond: number;
  /** The squares of all Schmidt values dropped, summed over the splits. */
  readonly discardedWeight: number;
  /** Π(1 − weight dropped) over the splits: an estimate of |⟨exact|this⟩|², not a bound. */
  readonly fidelity: number;
}

/** Weight below this is rounding noise, and is dropped even where truncation is refused. */
const NOISE_WEIGHT = 1e-24;

/**
 * A matrix product state in mixed canonical form: the sites before the centre are left isometries, and those after it
 * right isometries, so a split at the centre drops true Schmidt values. A site has a row for each left bond and bit,
 * the bit fastest, and a column for each right bond. Sites are replaced and never changed, so copies share them.
 */
export class Chain {
  centre = 0;
  report: TruncationReport = { maxBond: 1, discardedWeight: 0, fidelity: 1 };
  phase: Complex = { re: 1, im: 0 };
  sites: Matrix[];
  private entries: number;
  /** The last pair of sites, whose storage the next can reuse. */
  private spare: Matrix | undefined;

  /** |0…0⟩. */
  constructor(
    readonly settings: Settings,
    length: number,
  ) {
    const zero = zeros(2, 1);
    zero.re[0] = 1;
    this.sites = new Array<Matrix>(length).fill(zero);
    this.entries = 2 * length;
  }

  get engine(): LinalgEngine {
    return this.settings.engine();
  }

  get bytes(): number {
    return 16 * this.entries;
  }

  copy(): Chain {
    return Object.assign(new Chain(this.settings, 0), this, { sites: [...this.sites] });
  }

  /** A site with a row for each left bond, and a column for each bit and right bond. */
  wide(site: number): Matrix {
    return reshape(this.sites[site]!, 2 * this.sites[site]!.cols);
  }

  moveCentre(to: number): void {
    const { sites, engine } = this;
    for (; this.centre < to; this.centre++) {
      const { q, r } = qr(engine, sites[this.centre]!);
      this.put(this.centre + 1, multiply(engine, r, this.wide(this.centre + 1)), sites[this.centre + 1]!.cols);
      this.put(this.centre, q);
    }
    for (; this.centre > to; this.centre--) {
      const { l, q } = lq(engine, this.wide(this.centre));
      this.put(this.centre - 1, multiply(engine, sites[this.centre - 1]!, l));
      this.put(this.centre, q, q.cols / 2);
    }
  }

  /** A unitary on one site keeps the canonical form wherever the centre is. */
  rotate(site: number, unitary: Matrix): void {
    this.put(site, mixRows(unitary, this.sites[site]!));
  }

  /** Applies a 4×4 matrix, in whose index `site` is the high bit and the next site the low one. */
  applyToPair(site: number, matrix: Matrix, centreAfter: 'left' | 'right'): void {
    this.moveCentre(this.centre <= site ? site : site + 1);
    const { cols } = this.sites[site + 1]!;
    const pair = multiply(this.engine, this.sites[site]!, this.wide(site + 1), { into: this.spare });
    this.spare = pair;
    mixFourRows(matrix, reshape(pair, cols));
    const [left, right] = this.divide(pair, centreAfter);
    this.put(site, left);
    this.put(site + 1, right, cols);
    this.centre = centreAfter === 'left' ? site : site + 1;
  }

  /**
   * Applies any operator, in full, and only then truncates, from its last site back to its first. The state is
   * renormalised. It yields after each site, and must be run to its end.
   */
  *apply(operator: ChainOperator): Generator<void, void> {
    const { sites, engine } = this;
    const first = operator.sites[0]!;
    const last = operator.sites.at(-1)!;
    this.put(last, yield* this.absorb(operator));
    this.centre = last;
    rescale(sites[last]!, 1 / Math.sqrt(squaredNorm(sites[last]!)));
    for (; this.centre > first; this.centre--) {
      const [left, right] = this.divide(this.wide(this.centre), 'left');
      this.put(this.centre - 1, multiply(engine, sites[this.centre - 1]!, left));
      this.put(this.centre, right, right.cols / 2);
      yield;
    }
  }

  /** ‖operator·ψ‖². */
  weightUnder(operator: ChainOperator): number {
    this.moveCentre(Math.max(operator.sites[0]!, Math.min(this.centre, operator.sites.at(-1)!)));
    const steps = this.copy().absorb(operator);
    for (;;) {
      const step = steps.next();
      if (step.done) return squaredNorm(step.value);
    }
  }

  /** Multiplies the operator in, making left isometries as it goes, and returns what its last site becomes. */
  private *absorb(operator: ChainOperator): Generator<void, Matrix> {
    const { sites, engine } = this;
    const first = operator.sites[0]!;
    const last = operator.sites.at(-1)!;
    this.moveCentre(Math.max(first, Math.min(this.centre, last)));
    let block = sites[first]!;
    for (let site = first, next = 0, bond = 1; ; site++) {
      const factor = operator.sites[next] === site ? operator.factors[next++]! : passThrough(bond);
      bond = factor.rows / 2;
      const grown = reshape(mixRows(factor, block), bond * block.cols);
      if (site === last) return grown;
      const { q, r } = qr(engine, grown);
      block = reshape(multiply(engine, reshape(r, block.cols), this.wide(site + 1)), sites[site + 1]!.cols);
      this.put(site, q);
      yield;
    }
  }

  /** Splits the centre's matrix in two, within the limits and with norm 1. */
  private divide(matrix: Matrix, centre: 'left' | 'right'): [Matrix, Matrix] {
    const { maxBond, cutoff, truncates } = this.settings;
    const isometry = centre === 'left' ? 'right' : 'left';
    const parts = split(this.engine, matrix, isometry, { maxRank: maxBond, cutoff });
    const { singularValues, discardedWeight } = parts;
    if (!truncates && discardedWeight > Math.max(cutoff, NOISE_WEIGHT)) {
      const message = `The state needs a bond dimension over ${maxBond}. Set maxBond to allow more, or to truncate.`;
      throw new QError('TOO_EXPENSIVE', message, { details: { maxBond } });
    }
    rescale(parts[centre], 1 / Math.sqrt(singularValues.reduce((sum, value) => sum + value * value, 0)));
    this.report = {
      maxBond: Math.max(this.report.maxBond, singularValues.length),
      discardedWeight: this.report.discardedWeight + discardedWeight,
      fidelity: this.report.fidelity * (1 - discardedWeight),
    };
    return [parts.left, parts.right];
  }

  private put(site: number, tensor: Matrix, cols = tensor.cols): void {
    const { maxBytes } = this.settings;
    this.entries += tensor.re.length - this.sites[site]!.re.length;
    this.sites[site] = reshape(tensor, cols);
    if (this.bytes <= maxBytes) return;
    const message = `The state has outgrown the ${formatBytes(maxBytes)} that maxBytes allows. Raise it, or lower maxBond.`;
    throw new QError('STATE_TOO_LARGE', message, { details: { neededBytes: this.bytes, maxBytes } });
  }
}

/** An operator's factor on a site that it only crosses. */
function passThrough(bond: number): Matrix {
  const factor = zeros(2 * bond, 2 * bond);
  for (let i = 0; i < 2 * bond; i++) factor.re[((i & 1) * bond + (i >> 1)) * 2 * bond + i] = 1;
  return factor;
}
