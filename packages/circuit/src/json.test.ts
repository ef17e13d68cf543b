import { arbitraryCircuit } from '@q/testing';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { bitsEqual, circuit, circuitFromJson, circuitToJson, defineGate, multiplyAngles, parameter } from './index.js';
import sample from './test-support/circuit-v1.json';

function sampleCircuit() {
  const twist = defineGate(
    'twist',
    circuit(2)
      .crz(multiplyAngles(2, parameter('t')), 1, 0)
      .build(),
  );
  return circuit({ data: 2, spare: 1 }, { out: 70 }, { name: 'sample' })
    .call(twist, [2, 0], [parameter('θ')])
    .cutGate()
    .controlled(
      [1],
      (b) =>
        b.unitary(
          [
            [0, [0, 1]],
            [1, 0],
          ],
          [0],
          'flip',
        ),
      [0],
    )
    .pauliRotation(0.25, 'XZ', [2, 1])
    .channel({ kind: 'pauli', numQubits: 1, paulis: ['I', 'Y'], probabilities: [0.9, 0.1] }, 1)
    .barrier()
    .cutWire(1)
    .delay(1e-6, 0)
    .measure(0, 69)
    .add({ kind: 'assign', qubits: [], clbits: [3], value: bitsEqual(69, 0) })
    .if(
      bitsEqual([0, 69], 2n ** 69n + 1n),
      (b) => b.reset(1),
      (b) => b.x(2),
    )
    .while(bitsEqual(69, 1), (b) => b.h(0).measure(0, 69), 50)
    .build();
}

test('the kept sample of version 1 opens whole', () => {
  expect(circuitFromJson(JSON.stringify(sample))).toEqual(sampleCircuit());
});

test('any circuit survives its JSON text and structuredClone', () => {
  const text = (value) => JSON.stringify(circuitToJson(value));
  fc.assert(
    fc.property(arbitraryCircuit({ dynamic: true, noise: 'any' }), (drawn) => {
      expect(text(circuitFromJson(text(drawn)))).toBe(text(drawn));
      expect(structuredClone(drawn)).toEqual(drawn);
    }),
    { numRuns: 30 },
  );
});

test('gates that double 60 times are saved once each', () => {
  let definition = defineGate('g0', circuit(1).x(0).build());
  for (let i = 1; i <= 60; i++) {
    definition = defineGate(`g${i}`, circuit(1).call(definition, [0]).call(definition, [0]).build());
  }
  const saved = circuitToJson(circuit(1).call(definition, [0]).build());
  expect(saved.definitions).toHaveLength(61);
  expect(circuitFromJson(saved).instructions[0].definition.name).toBe('g60');
});

test.each([
  [{ version: 2 }, /reads up to 1/],
  [{ format: 'other' }, /not a q.circuit/],
  [{ instructions: [{ kind: 'gate', name: 'x', qubits: [7], params: [] }] }, /no qubit 7/],
  [{ instructions: [{ kind: 'gate', name: 'rx', qubits: [0], params: ['1'] }] }, /finite number/],
  [{ instructions: [{ kind: 'gate', name: 'x', qubits: '0', params: [] }] }, /invalid "qubits"/],
  [{ instructions: [{ kind: 'gate', name: 'x' }] }, /lacks a field/],
  [{ instructions: [{ kind: 'custom', definition: 9, qubits: [0], params: [] }] }, /not defined/],
])('refuses %j', (change, message) => {
  expect(() => circuitFromJson({ ...sample, ...change })).toThrow(message);
});
