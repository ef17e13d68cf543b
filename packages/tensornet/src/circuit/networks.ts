import { GATES } from '@q/circuit';
import type { PauliString } from '@q/core';
import { stridesOf } from '@q/linalg/internal';
import { networkOf, product } from '../network.js';
import type { Network, Tensor } from '../network.js';
import { onlyReads, pastCone, ZERO } from './wires.js';
import type { WireCircuit, WireGate } from './wires.js';

/** A network with its data. */
export interface TensorNetwork {
  readonly network: Network;
  readonly tensors: readonly Tensor[];
}

interface Labelled extends Tensor {
  readonly labels: readonly string[];
  readonly im: Tensor['re'];
}

/** The tensors of a state, and the index on which each wire ends, or its value if that is certain. */
interface Ket {
  readonly tensors: Labelled[];
  readonly ends: Map<number, string | number>;
  /** The indices that say which Kraus operator acted. */
  readonly environment: string[];
}

/** Row i of `values` gives a value to each of `wires`. */
export interface Batch {
  readonly wires: readonly number[];
  readonly values: readonly (readonly number[])[];
  /** The logarithm of a factor for each row's results, which keeps very small ones within range. */
  readonly logScales?: readonly number[];
}

/** The index of the rows of a batch. All others are numbers. */
const ROW = 'row';

function tensorFrom(
  labels: readonly string[],
  shape: readonly number[],
  entry: (index: number) => readonly [number, number],
): Labelled {
  const [re, im] = [new Float64Array(product(shape)), new Float64Array(product(shape))];
  for (let i = 0; i < re.length; i++) [re[i], im[i]] = entry(i);
  return { labels, shape, re, im };
}

/** The offsets of all entries of the axes that `isFree` picks, in order. */
function offsetsOf({ shape }: Tensor, isFree: (axis: number) => boolean): number[] {
  return stridesOf(shape).reduce(
    (offsets, stride, axis) =>
      isFree(axis) ? offsets.flatMap((at) => Array.from({ length: shape[axis]! }, (_, i) => at + i * stride)) : offsets,
    [0],
  );
}

/** Gives some indices values, one set for each row, and puts the rows first. */
function fix(tensor: Labelled, columns: ReadonlyMap<string, readonly number[]>, factors: readonly number[]): Labelled {
  const isFree = (axis: number): boolean => !columns.has(tensor.labels[axis]!);
  const offsets = offsetsOf(tensor, isFree);
  const strides = stridesOf(tensor.shape);
  const [re, im] = [0, 1].map(() => new Float64Array(factors.length * offsets.length)) as [Float64Array, Float64Array];
  factors.forEach((factor, row) => {
    const base = tensor.labels.reduce((at, label, axis) => at + (columns.get(label)?.[row] ?? 0) * strides[axis]!, 0);
    for (let i = 0, to = row * offsets.length; i < offsets.length; i++, to++) {
      re[to] = factor * tensor.re[base + offsets[i]!]!;
      im[to] = factor * tensor.im[base + offsets[i]!]!;
    }
  });
  const labels = [ROW, ...tensor.labels.filter((_, axis) => isFree(axis))];
  return { labels, shape: [factors.length, ...tensor.shape.filter((_, axis) => isFree(axis))], re, im };
}

/** A wire that a gate only reads keeps its index, and one whose value is certain needs none. */
function ketOf(gates: readonly WireGate[]): Ket {
  const ket: Ket = { tensors: [], ends: new Map(), environment: [] };
  let count = 0;
  for (const gate of gates) {
    const { wires, operators } = gate;
    const dimension = 2 ** wires.length;
    // Each axis adds its step to the position in the operators, laid end to end.
    let base = 0;
    let axes: { label: string; step: number; output?: number }[] = [];
    wires.forEach((wire, j) => {
      const input = ket.ends.get(wire) ?? 0;
      const isRead = onlyReads(gate, j);
      const step = (isRead ? dimension + 1 : 1) << j;
      if (typeof input === 'number') base += input * step;
      else axes.push({ label: input, step });
      if (!isRead) axes.push({ label: String(count++), step: dimension << j, output: wire });
    });
    const positions = (): number[] => axes.reduce((list, { step }) => list.flatMap((at) => [at, at + step]), [base]);
    const live = positions().flatMap((at, i) =>
      operators.some(({ re, im }) => Math.abs(re[at]!) + Math.abs(im[at]!) > ZERO) ? i : [],
    );
    axes = axes.filter(({ label, step, output }, axis, all) => {
      if (output === undefined) return true;
      const values = new Set(live.map((i) => (i >> (all.length - 1 - axis)) & 1));
      if (values.size === 1 && values.has(1)) base += step;
      ket.ends.set(output, values.size === 1 ? [...values][0]! : label);
      return values.size !== 1;
    });
    const noise = operators.length > 1 ? [String(count++)] : [];
    ket.environment.push(...noise);
    const entries = positions();
    const labels = [...noise, ...axes.map(({ label }) => label)];
    const shape = [...noise.map(() => operators.length), ...axes.map(() => 2)];
    ket.tensors.push(
      tensorFrom(labels, shape, (i) => {
        const [{ re, im }, at] = [operators[Math.floor(i / entries.length)]!, entries[i % entries.length]!];
        return [re[at]!, im[at]!];
      }),
    );
  }
  // Phases gather in one scalar.
  const [re, im] = ket.tensors.reduce<[number, number]>(
    ([x, y], { labels, re, im }) => (labels.length > 0 ? [x, y] : [x * re[0]! - y * im[0]!, x * im[0]! + y * re[0]!]),
    [1, 0],
  );
  return {
    ...ket,
    tensors: [tensorFrom([], [], () => [re, im]), ...ket.tensors.filter(({ labels }) => labels.length > 0)],
  };
}

/** The index on which a wire ends; one in a basis state is given one now. */
function endOf(ket: Ket, wire: number): string {
  const end = ket.ends.get(wire) ?? 0;
  if (typeof end === 'string') return end;
  ket.tensors.push(tensorFrom([`end${wire}`], [2], (value) => [Number(value === end), 0]));
  ket.ends.set(wire, `end${wire}`);
  return `end${wire}`;
}

/** The ket, then `between`, then the bra backwards. The two share all their ends but those in `apart`. */
function sandwich(ket: Ket, between: readonly Labelled[], apart: ReadonlySet<string>): Labelled[] {
  const shared = new Set([...ket.ends.values(), ...ket.environment]);
  const bra = ket.tensors.toReversed().map((tensor) => ({
    ...tensor,
    labels: tensor.labels.map((label) => (shared.has(label) && !apart.has(label) ? label : `${label}*`)),
    im: tensor.im.map((y) => -y),
  }));
  return [...ket.tensors, ...between, ...bra];
}

function assemble(tensors: readonly Labelled[], output: readonly string[]): TensorNetwork {
  const network = networkOf(
    tensors.map(({ labels }) => labels),
    output,
    tensors.map(({ shape }) => shape),
  );
  return { network, tensors: tensors.map(({ shape, re, im }) => ({ shape, re, im })) };
}

/** The output is the rows, and then the open wires with the first one fastest. */
function assembleBatch(ket: Ket, batch: Batch, open: readonly number[], isDoubled: boolean, power = 1): TensorNetwork {
  const columns = new Map(batch.wires.map((wire, j) => [endOf(ket, wire), batch.values.map((row) => row[j]!)]));
  const output = [ROW, ...open.map((wire) => endOf(ket, wire)).reverse()];
  const tensors = isDoubled ? sandwich(ket, [], new Set()) : ket.tensors;
  const touched = new Set([tensors[0]!, ...tensors.filter(({ labels }) => labels.some((label) => columns.has(label)))]);
  const factors = batch.values.map((_, row) => Math.exp((power * (batch.logScales?.[row] ?? 0)) / touched.size));
  return assemble(
    tensors.map((tensor) => (touched.has(tensor) ? fix(tensor, columns, factors) : tensor)),
    output,
  );
}

/** The amplitude of each row of bits, in which entry i is qubit i. The circuit must be unitary. */
export function amplitudesNetwork(
  { gates, wireOf, numWires }: WireCircuit,
  rows: readonly (readonly number[])[],
): TensorNetwork {
  const helpers = Array.from({ length: numWires - wireOf.length }, (_, i) => wireOf.length + i);
  const batch = { wires: [...wireOf, ...helpers], values: rows.map((row) => [...row, ...helpers.map(() => 0)]) };
  return assembleBatch(ketOf(gates), batch, [], false);
}

/**
 * For each row of the batch, the joint chance of its values and each value of the open wires. If nothing is traced out,
 * the network is half the size and gives amplitudes, whose squared moduli are the chances.
 */
export function chancesNetwork(
  { gates }: WireCircuit,
  batch: Batch,
  open: readonly number[],
): TensorNetwork & { givesAmplitudes: boolean } {
  const measured = new Set([...batch.wires, ...open]);
  const ket = ketOf(pastCone(gates, measured));
  const givesAmplitudes =
    ket.environment.length === 0 && [...ket.ends].every(([wire, end]) => measured.has(wire) || typeof end === 'number');
  return { ...assembleBatch(ket, batch, open, !givesAmplitudes, givesAmplitudes ? 0.5 : 1), givesAmplitudes };
}

/** ⟨P⟩, from the gates in its light cone. */
export function expectationNetwork({ gates, wireOf }: WireCircuit, { qubits, paulis }: PauliString): TensorNetwork {
  const wiresWith = (letters: string): number[] =>
    qubits.flatMap((qubit, i) => (letters.includes(paulis[i]!) ? wireOf[qubit]! : []));
  const ket = ketOf(pastCone(gates, wiresWith('Z'), wiresWith('XY')));
  const letters = qubits.map((qubit, i) => {
    const end = endOf(ket, wireOf[qubit]!);
    if (paulis[i] === 'Z') return tensorFrom([end], [2], (value) => [1 - 2 * value, 0]);
    const { re, im } = GATES[paulis[i] === 'X' ? 'x' : 'y'].matrix();
    return { labels: [`${end}*`, end], shape: [2, 2], re, im };
  });
  return assemble(sandwich(ket, letters, new Set(wiresWith('XY').map((wire) => endOf(ket, wire)))), []);
}
