import { afterEach, describe, expect, test, vi } from 'vitest';
import { createWasmRuntime } from './runtime.js';
import type { WasmRuntime } from './runtime.js';
import { kernels } from './test-support/fixture.generated.js';
import type { Kernels } from './test-support/fixture.generated.js';

afterEach(() => vi.unstubAllGlobals());

/** Runs one loop, checks that each task ran exactly once, and returns the threads that took part. */
function runSquares(runtime: WasmRuntime<Kernels>, count: number): Set<number> {
  const { heap } = runtime;
  const values = heap.allocate(8 * count);
  const threads = heap.allocate(4 * count);
  heap.u8.fill(0, values, values + 8 * count);
  runtime.parallel('addSquares', count, values, threads, 0.5);
  expect(heap.f64.subarray(values / 8, values / 8 + count).every((value, i) => value === (i * i) / 2)).toBe(true);
  const used = new Set(heap.i32.subarray(threads / 4, threads / 4 + count));
  heap.free(values);
  heap.free(threads);
  return used;
}

async function withLiveWorker(): Promise<WasmRuntime<Kernels>> {
  const runtime = createWasmRuntime(kernels, { threads: 2 });
  await vi.waitUntil(() => runSquares(runtime, 50_000).has(1), { timeout: 60_000, interval: 20 });
  return runtime;
}

describe('createRuntime', () => {
  test('runs a SIMD kernel on the heap', () => {
    const { heap, exports } = createWasmRuntime(kernels, { threads: 1 });
    const pointer = heap.allocate(16);
    heap.f64.set([1.5, 40], pointer / 8);
    expect(exports.sumLanes(pointer)).toBe(41.5);
  });

  test('runs each task once, in loop after loop, with a worker taking part', async () => {
    const runtime = await withLiveWorker();
    for (let round = 0; round < 2000; round++) runSquares(runtime, round % 9);
    runtime.dispose();
    expect(runSquares(runtime, 1000)).toEqual(new Set([0]));
  });

  test('lets workers fill memory that grew after they started', async () => {
    const runtime = await withLiveWorker();
    const rows = runtime.heap.allocate(200 * 2 ** 16);
    runtime.parallel('fillRow', 200, rows, 2 ** 16);
    for (let row = 0; row < 200; row++) expect(runtime.heap.u8[rows + (row + 1) * 2 ** 16 - 1]).toBe(row);
    runtime.dispose();
  });

  test('reports a trap on any thread, and stays usable', async () => {
    const runtime = await withLiveWorker();
    for (let bad = 0; bad < 20_000; bad += 1999) {
      expect(() => runtime.parallel('trapAt', 20_000, bad)).toThrow('The kernel trapAt trapped');
    }
    runSquares(runtime, 100);
    runtime.dispose();
  });

  test('uses one thread without SharedArrayBuffer', () => {
    vi.stubGlobal('SharedArrayBuffer', undefined);
    const runtime = createWasmRuntime(kernels, { threads: 4 });
    expect(runtime.threads).toBe(1);
    expect(runSquares(runtime, 100)).toEqual(new Set([0]));
  });

  test('refuses a thread count that is not a positive whole number', () => {
    expect(() => createWasmRuntime(kernels, { threads: 0 })).toThrow('threads must be a whole number from 1 to 256');
  });
});
