import { decomposeGate, expandCall, parametersOf } from '@q/circuit/internal';
import type { Barrier, Operation } from '@q/core';
import type { Flow } from './flow.js';
import { isAdditive } from './power.js';
import { affineParts, checkTriedBits, measuredBits, replaceBits } from './values/measured.js';

/** Up to this many bits, a branch for each of their values is shorter than taking the gate apart. */
const FEW_BITS = 2;

/**
 * Emits a gate whose angles may depend on measured bits. A rotation by a + Σ wᵢ·bitᵢ becomes one rotation by a and one
 * by wᵢ under each bit; any other gate is taken apart, or has a branch for each value of the bits.
 */
export function emitMeasuredGate(operation: Operation | Barrier, flow: Flow, size: number): void {
  if (!('params' in operation) || operation.params.every((angle) => typeof angle === 'number')) {
    if ('params' in operation) for (const angle of operation.params) if (!Number.isFinite(angle)) parametersOf(angle);
    return flow.emit(operation, size);
  }
  const clbits = measuredBits(operation.params);
  if (clbits.length === 0) return flow.emit(operation, size);
  flow.spend(clbits.length ** 2);
  const ifSet = (clbit: number, then: () => void, otherwise?: () => void): void =>
    flow.branch({ kind: 'bits', clbits: [clbit] }, then, otherwise);
  const emitWith = (params: typeof operation.params): void =>
    emitMeasuredGate({ ...operation, params } as Operation, flow, size);

  const affine = isAdditive(operation) && affineParts(operation.params[0]!, clbits);
  if (affine) {
    if (affine.offset !== 0) emitWith([affine.offset]);
    return affine.weights.forEach((weight, i) => weight !== 0 && ifSet(clbits[i]!, () => emitWith([weight])));
  }
  if (clbits.length > FEW_BITS && !isAdditive(operation)) {
    const parts =
      operation.kind === 'custom' ? expandCall(operation) : operation.kind === 'gate' && decomposeGate(operation);
    if (parts) return parts.forEach((part) => emitMeasuredGate(part, flow, Math.max(size / parts.length, 1)));
  }
  checkTriedBits(clbits);
  const assuming = (value: number) => () =>
    emitWith(operation.params.map((angle) => replaceBits(angle, [clbits[0]!], [value])));
  ifSet(clbits[0]!, assuming(1), assuming(0));
}
