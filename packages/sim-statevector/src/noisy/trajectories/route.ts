import type { Bindings } from '@q/circuit';
import { applyAssign, evaluateClassical } from '@q/circuit/internal';
import { QError } from '@q/core';
import type { Assign, If, Instruction, ReadoutError, While } from '@q/core';
import { gatherBlocks } from '../blocks.js';
import type { Process } from '../blocks.js';
import { blockSite, measurementSite } from './sites.js';
import type { Site } from './sites.js';

/** Sites `first` to below `end` in turn, a classical instruction, or a block of further stages. */
type Stage =
  | { readonly kind: 'sites'; readonly first: number; readonly end: number }
  | Assign
  | { readonly kind: 'block'; readonly head: If | While; readonly body: Stage[]; readonly elseBody: Stage[] };

/** A circuit as trajectories run it. */
export interface Route {
  readonly sites: readonly Site[];
  readonly start: Cursor | undefined;
}

/** A place on a route. Undefined is the end. */
export interface Cursor {
  readonly stages: readonly Stage[];
  readonly index: number;
  /** The sites of this stage that are done, or the rounds of this loop. */
  readonly done: number;
  /** Where to go on after the last of `stages`. */
  readonly outer: Cursor | undefined;
}

export function planRoute(
  instructions: readonly Instruction[],
  readout: readonly (ReadoutError | undefined)[],
  bindings: Bindings,
): Route {
  const sites: Site[] = [];
  const stagesOf = (body: readonly Instruction[]): Stage[] => {
    const stages: Stage[] = [];
    let processes: Process[] = [];
    let first = sites.length;
    const flush = (): void => {
      for (const block of gatherBlocks(processes)) sites.push(blockSite(block, bindings));
      processes = [];
    };
    const close = (): void => {
      flush();
      if (sites.length > first) stages.push({ kind: 'sites', first, end: sites.length });
    };
    for (const instruction of body) {
      if (instruction.kind === 'measure') {
        flush();
        sites.push(measurementSite(instruction, readout[instruction.qubits[0]]));
      } else if (instruction.kind === 'assign' || 'body' in instruction) {
        close();
        const elseBody = instruction.kind === 'if' ? stagesOf(instruction.elseBody) : [];
        stages.push(
          'body' in instruction
            ? { kind: 'block', head: instruction, body: stagesOf(instruction.body), elseBody }
            : instruction,
        );
        first = sites.length;
      } else {
        processes.push(instruction as Process);
      }
    }
    close();
    return stages;
  };
  return { sites, start: { stages: stagesOf(instructions), index: 0, done: 0, outer: undefined } };
}

/** Runs classical instructions, which change `bits`, up to the next sites. Returns those, or undefined at the end. */
export function nextSites(
  cursor: Cursor | undefined,
  bits: Uint8Array,
): { readonly cursor: Cursor; readonly first: number; readonly end: number } | undefined {
  while (cursor) {
    const { stages, index, done, outer }: Cursor = cursor;
    const stage = stages[index];
    if (stage?.kind === 'sites' && stage.first + done < stage.end)
      return { cursor, first: stage.first + done, end: stage.end };
    cursor = stage ? { stages, index: index + 1, done: 0, outer } : outer;
    if (stage?.kind === 'assign') applyAssign(stage, bits);
    if (stage?.kind !== 'block') continue;
    const { head } = stage;
    const holds = evaluateClassical(head.condition, bits) !== 0n;
    if (head.kind === 'while' && holds) {
      if (done === head.maxIterations) {
        throw new QError('LIMIT_EXCEEDED', `A while loop has not ended after ${done} rounds. Raise its maxIterations.`);
      }
      cursor = { stages, index, done: done + 1, outer };
    }
    cursor = { stages: holds ? stage.body : stage.elseBody, index: 0, done: 0, outer: cursor };
  }
  return undefined;
}
