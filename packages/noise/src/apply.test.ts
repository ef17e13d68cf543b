import { bitsEqual, circuit, defineGate } from '@q/circuit';
import { instructionName } from '@q/circuit/internal';
import { expect, test } from 'vitest';
import { applyNoise, bitFlip, depolarizing, noiseModel, phaseFlip } from './index.js';

const listing = (instructions) =>
  instructions.map((part) =>
    part.body ? listing(part.body) : `${part.channel?.label ?? instructionName(part)} ${part.qubits}`,
  );
const noisy = (builder, spec) => listing(applyNoise(builder.build(), noiseModel(spec)).circuit.instructions);

test('noise follows gates and resets, precedes measurements, and reaches into blocks', () => {
  const builder = circuit(2, 1)
    .h(1)
    .measure(1, 0)
    .if(bitsEqual(0, 1), (body) => body.reset(0));
  expect(noisy(builder, { gates: [{ gate: ['h', 'measure', 'reset'], channel: bitFlip(0.1) }] })).toEqual([
    'h 1', 'bit flip 1', 'bit flip 1', 'measure 1', ['reset 0', 'bit flip 0'],
  ]); // prettier-ignore
});

test('a rule with no gate goes by width, and one with qubits replaces it in that order alone', () => {
  const gates = [{ channel: depolarizing(0.1, 2) }, { gate: 'cx', qubits: [1, 0], channel: bitFlip(0.1) }];
  expect(noisy(circuit(2).h(0).cz(1, 0).cx(0, 1).cx(1, 0), { gates })).toEqual([
    'h 0', 'cz 1,0', 'depolarizing 1,0', 'cx 0,1', 'depolarizing 0,1', 'cx 1,0', 'bit flip 1', 'bit flip 0',
  ]); // prettier-ignore
});

test('crosstalk acts on a neighbour', () => {
  const gates = [{ gate: 'x', qubits: [0], on: [1, 7], channel: phaseFlip(0.1) }];
  expect(noisy(circuit(2).x(0), { gates })).toEqual(['x 0', 'phase flip 1']);
});

test("a custom gate takes its own rule, or else its body's", () => {
  const builder = circuit(2).call(defineGate('bell', circuit(2).h(0).cx(0, 1).build()), [1, 0]);
  const onH = { gate: 'h', channel: bitFlip(0.1) };
  expect(noisy(builder, { gates: [onH] })).toEqual(['h 1', 'bit flip 1', 'cx 1,0']);
  expect(noisy(builder, { gates: [onH, { gate: 'bell', channel: depolarizing(0.1, 2) }] })).toEqual([
    'h 1', 'cx 1,0', 'depolarizing 1,0',
  ]); // prettier-ignore
});

test('a delay detunes and relaxes, and clock ticks need dt', () => {
  const builder = circuit(1).add({ kind: 'delay', qubits: [0], duration: 100, unit: 'dt' });
  const idle = { t1: 1e-6, detuning: 1e6 };
  const [, turn, { channel }] = applyNoise(builder.build(), noiseModel({ idle, dt: 5e-9 })).circuit.instructions;
  expect(turn.params[0]).toBeCloseTo(Math.PI, 12);
  expect(channel.operators[0].re[3]).toBeCloseTo(Math.exp(-0.25), 12);
  expect(() => noisy(builder, { idle })).toThrow('has no dt');
});

test("a qubit's readout error replaces the general one", () => {
  const own = { qubit: 1, oneGivenZero: 0, zeroGivenOne: 0 };
  const all = { oneGivenZero: 0.1, zeroGivenOne: 0.2 };
  expect(applyNoise(circuit(3).build(), noiseModel({ readout: [own, all] })).readout).toEqual([all, undefined, all]);
});

test('a gate that a complete model lacks, and a misspelt rule, earn warnings', () => {
  const model = noiseModel({ gates: [{ gate: 'CNOT', channel: bitFlip(0.1) }], complete: true });
  expect(applyNoise(circuit(2).cx(0, 1).build(), model).warnings).toEqual([
    { code: 'NOISELESS_GATE', message: expect.stringContaining('cx on 0-1') },
    { code: 'UNUSED_NOISE', message: expect.stringContaining('CNOT') },
  ]);
});
