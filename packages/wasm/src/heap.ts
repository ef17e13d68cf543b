import { QError } from '@q/core';
import { formatBytes } from '@q/core/internal';

const PAGE_BYTES = 2 ** 16;
export const MAX_PAGES = 2 ** 16;
/** A cache line, so that blocks of different threads never share one. */
const ALIGNMENT = 64;

/** The most that can be allocated at once: 4 GiB less the first page, which holds the kernels' constants. */
export const MAX_HEAP_BYTES = 4_294_901_760;

/**
 * The kernels' memory. A pointer is a byte offset below 2^32, so index a view with `pointer / 8` or `pointer >>> 3`,
 * never `>> 3`. An allocation may replace the views: read them from here afresh after each one.
 */
export class Heap {
  u8!: Uint8Array;
  i32!: Int32Array;
  u32!: Uint32Array;
  f32!: Float32Array;
  f64!: Float64Array;
  private readonly memory: WebAssembly.Memory;
  private readonly sizes = new Map<number, number>();
  /** The free ranges by address. The last one runs to the end of the address space. */
  private readonly gaps = [{ start: PAGE_BYTES, end: MAX_PAGES * PAGE_BYTES }];
  private allocated = 0;

  constructor(memory: WebAssembly.Memory) {
    this.memory = memory;
    this.refreshViews();
  }

  /** The bytes allocated and not yet freed. */
  get usedBytes(): number {
    return this.allocated;
  }

  /** A pointer to `bytes` bytes of undefined content, aligned to 64. Throws `STATE_TOO_LARGE` if there is no room. */
  allocate(bytes: number): number {
    if (!(bytes >= 0)) throw new QError('INTERNAL', `Cannot allocate ${bytes} bytes.`);
    const size = Math.max(1, Math.ceil(bytes / ALIGNMENT)) * ALIGNMENT;
    const gap = this.gaps.find(({ start, end }) => end - start >= size);
    if (!gap || !this.reach(gap.start + size)) {
      throw new QError(
        'STATE_TOO_LARGE',
        `WebAssembly's memory, 4 GiB at most, has no room for ${formatBytes(bytes)} beside the ` +
          `${formatBytes(this.allocated)} in use. Dispose of what is no longer needed, or use @q/native.`,
        { details: { neededBytes: bytes, usedBytes: this.allocated } },
      );
    }
    const pointer = gap.start;
    gap.start += size;
    if (gap.start === gap.end) this.gaps.splice(this.gaps.indexOf(gap), 1);
    this.sizes.set(pointer, size);
    this.allocated += size;
    return pointer;
  }

  /** Makes a block available to later allocations. WebAssembly cannot return it to the system. */
  free(pointer: number): void {
    const size = this.sizes.get(pointer);
    if (size === undefined) throw new QError('INTERNAL', `No block is allocated at ${pointer}.`);
    this.sizes.delete(pointer);
    this.allocated -= size;
    const { gaps } = this;
    let index = 0;
    while (index < gaps.length && gaps[index]!.start < pointer) index++;
    const before = gaps[index - 1]?.end === pointer ? gaps[index - 1] : undefined;
    const after = gaps[index]?.start === pointer + size ? gaps[index] : undefined;
    if (before) before.end = after ? gaps.splice(index, 1)[0]!.end : pointer + size;
    else if (after) after.start = pointer;
    else gaps.splice(index, 0, { start: pointer, end: pointer + size });
  }

  /** Grows the memory to `end` bytes, with a quarter to spare if possible, since growing is slow. */
  private reach(end: number): boolean {
    const pages = this.u8.length / PAGE_BYTES;
    const needed = Math.ceil(end / PAGE_BYTES);
    if (needed <= pages) return true;
    for (const target of [Math.min(MAX_PAGES, Math.ceil(needed * 1.25)), needed]) {
      try {
        this.memory.grow(target - pages);
      } catch {
        continue;
      }
      this.refreshViews();
      return true;
    }
    return false;
  }

  private refreshViews(): void {
    const { buffer } = this.memory;
    this.u8 = new Uint8Array(buffer);
    this.i32 = new Int32Array(buffer);
    this.u32 = new Uint32Array(buffer);
    this.f32 = new Float32Array(buffer);
    this.f64 = new Float64Array(buffer);
  }
}
