import type { Matrix, Random } from '@q/core';
import { randomMultinomial } from '@q/core/internal';
import type { Machine } from '../machine.js';
import type { Site } from './sites.js';

/** One trajectory's work between two decisions. */
export interface Leg<State> {
  readonly state: State;
  /** First, this multiple of one of a site's operators. */
  readonly jump: { readonly site: Site; readonly operator: number; readonly scale: number } | undefined;
  /** Then the first operator of each of the sites from `first` to below `end`. */
  readonly first: number;
  readonly end: number;
  /** Then it prepares the chances of site `end`'s operators, or the final measurement. */
  readonly goal: 'site' | 'measure' | undefined;
}

/** The statevectors of many trajectories through the same sites. */
export interface Pool<State> {
  /** How many states fit in memory. */
  readonly capacity: number;
  /** How many legs it likes to run at once, and how many sites in each. */
  readonly batchSize: number;
  readonly maxSites: number;
  /** A copy of `source`, or |0…0⟩. */
  create(source: State | undefined): State | Promise<State>;
  free(state: State): void;
  run(legs: readonly Leg<State>[]): void | Promise<void>;
  /** After a run, the squared norm that each of the site's operators would leave the i-th leg's state with. */
  weights(i: number, site: Site): number[];
  /** After a run, measures every qubit of the i-th leg's state. Qubit k is bit k of an outcome. */
  measure(
    i: number,
    shots: number,
    random: Random,
    visit: (outcome: number, count: number) => void,
  ): void | Promise<void>;
  dispose(): void;
}

/** As in assembly/noisy/legs.ts. */
const CELL_BYTES = 32;
const SITE_BYTES = 784;
const RESULTS_OFFSET = 32 + SITE_BYTES;
const LEG_BYTES = 1344;
const MAX_NORMS = 64;

/** Enough legs to keep many threads busy, and few enough for their states to stay in the last-level cache. */
const MAX_BATCH = 64;
const BYTES_PER_BATCH = 2 ** 24;

/** Amplitudes times sites in a batch: about half a second, after which a run can be aborted. */
const WORK_PER_BATCH = 2 ** 28;
/** Below this, waking a worker costs more than it saves. */
const MIN_PARALLEL_WORK = 2 ** 15;

/** tr(`effect`·ρ) for a Hermitian ρ of which `entries` holds (r, c), for c ≤ r, as a pair at `start` + 2·(4r + c). */
export function traceWith({ rows, re, im }: Matrix, entries: Float64Array, start: number): number {
  let trace = 0;
  for (let r = 0; r < rows; r++) {
    for (let c = 0, at = start + 8 * r; c <= r; c++, at += 2) {
      trace += (c < r ? 2 : 1) * (re[r * rows + c]! * entries[at]! + im[r * rows + c]! * entries[at + 1]!);
    }
  }
  return Math.max(0, trace);
}

/** States in WebAssembly's memory, as pointers. Each thread takes whole legs, so a state stays in one core's cache. */
export class WasmPool implements Pool<number> {
  readonly capacity: number;
  readonly batchSize: number;
  readonly maxSites: number;
  private readonly lanes: number;
  private readonly cells: number;
  private readonly numNorms: number;
  private readonly legs: number;
  private readonly sites: number;
  private readonly allocated: number[];
  private readonly spare: number[] = [];
  private readonly chances: Float64Array;

  constructor(
    private readonly machine: Machine,
    numQubits: number,
    sites: readonly Site[],
  ) {
    const { bytesPerNumber, maxBytes } = machine;
    this.lanes = 16 / bytesPerNumber;
    // The kernels need two bits of the cell index.
    this.cells = Math.max(4, 2 ** numQubits / this.lanes);
    const neededBytes = 2 * bytesPerNumber * 2 ** numQubits;
    this.capacity = Math.floor(maxBytes / neededBytes);
    this.batchSize = Math.min(MAX_BATCH, Math.max(8, BYTES_PER_BATCH / neededBytes));
    this.maxSites = Math.ceil(WORK_PER_BATCH / this.batchSize / 2 ** numQubits);
    this.numNorms = Math.min(MAX_NORMS, 2 ** Math.floor(Math.log2(this.cells) / 2));
    this.chances = new Float64Array((this.cells * this.lanes) / this.numNorms);
    this.legs = machine.runtime.heap.allocate(this.batchSize * LEG_BYTES + sites.length * SITE_BYTES);
    this.allocated = [this.legs];
    this.sites = this.legs + this.batchSize * LEG_BYTES;
    sites.forEach((site, i) => this.writeSite(this.sites + i * SITE_BYTES, site, 0, 1));
  }

  create(source: number | undefined): number {
    const { runtime, bytesPerNumber } = this.machine;
    const state =
      this.spare.pop() ?? this.allocated[this.allocated.push(runtime.heap.allocate(this.cells * CELL_BYTES)) - 1]!;
    runtime.exports.copyState(state, source ?? 0, this.cells);
    if (source === undefined) this.machine.numbers()[state / bytesPerNumber] = 1;
    return state;
  }

  free(state: number): void {
    this.spare.push(state);
  }

  run(legs: readonly Leg<number>[]): void {
    const { runtime, float32 } = this.machine;
    const { u32 } = runtime.heap;
    let work = 0;
    legs.forEach(({ state, jump, first, end, goal }, i) => {
      const at = (this.legs + i * LEG_BYTES) / 4;
      u32[at] = state;
      u32[at + 1] = this.sites + first * SITE_BYTES;
      u32[at + 2] = this.sites + end * SITE_BYTES;
      u32[at + 3] = goal === 'site' ? u32[at + 2]! : 0;
      u32[at + 4] = goal === 'measure' ? this.numNorms : 0;
      if (jump) this.writeSite(4 * (at + 8), jump.site, jump.operator, jump.scale);
      else u32[at + 8] = 0;
      work += (end - first + 2) * this.cells * this.lanes;
    });
    if (work >= MIN_PARALLEL_WORK) runtime.parallel('runLeg', legs.length, +float32, this.legs, this.cells);
    else for (let i = 0; i < legs.length; i++) runtime.exports.runLeg(i, 0, +float32, this.legs, this.cells);
  }

  weights(i: number, { effects }: Site): number[] {
    const { f64 } = this.machine.runtime.heap;
    const start = (this.legs + i * LEG_BYTES + RESULTS_OFFSET) / 8;
    return effects.map((effect) => traceWith(effect, f64, start));
  }

  measure(i: number, shots: number, random: Random, visit: (outcome: number, count: number) => void): void {
    const { chances, lanes, machine } = this;
    const { f64, u32 } = machine.runtime.heap;
    const numbers = machine.numbers();
    const leg = this.legs + i * LEG_BYTES;
    const state = u32[leg / 4]! / machine.bytesPerNumber;
    const norms = f64.subarray((leg + RESULTS_OFFSET) / 8, (leg + RESULTS_OFFSET) / 8 + this.numNorms);
    randomMultinomial(random, shots, norms).forEach((share, part) => {
      if (share === 0) return;
      const base = part * chances.length;
      for (let k = 0; k < chances.length; k++) {
        const at = state + 2 * (base + k) - (k & (lanes - 1));
        chances[k] = numbers[at]! ** 2 + numbers[at + lanes]! ** 2;
      }
      randomMultinomial(random, share, chances).forEach((count, k) => count > 0 && visit(base + k, count));
    });
  }

  dispose(): void {
    for (const pointer of this.allocated) this.machine.runtime.heap.free(pointer);
  }

  /** Writes a multiple of an operator as the dense kernels read it: c + di as vectors of c, c + d and d − c. */
  private writeSite(pointer: number, { qubits, operators }: Site, operator: number, scale: number): void {
    const { lanes, machine } = this;
    const { u32 } = machine.runtime.heap;
    const numbers = machine.numbers();
    const { re, im } = operators[operator]!;
    u32[pointer / 4] = 1 << qubits[0]!;
    u32[pointer / 4 + 1] = qubits.length > 1 ? 1 << qubits[1]! : 0;
    for (let i = 0, at = pointer / machine.bytesPerNumber + lanes; i < re.length; i++, at += 3 * lanes) {
      const [c, d] = [scale * re[i]!, scale * im[i]!];
      for (let lane = at; lane < at + lanes; lane++) {
        numbers[lane] = c;
        numbers[lane + lanes] = c + d;
        numbers[lane + 2 * lanes] = d - c;
      }
    }
  }
}
