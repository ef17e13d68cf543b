import { QError } from '@q/core';
import type { Warning } from '@q/core';
import { formatBytes, plural } from '@q/core/internal';
import {
  contract,
  contractionPlanFromJson,
  contractionPlanToJson,
  networkFromJson,
  planContraction,
} from '@q/tensornet';
import type { ContractionPlan, ContractionPlanOptions, Tensor } from '@q/tensornet';
import { loadAccelerator } from '../../accelerator.js';
import type { Context } from '../../context.js';
import { readInput, readText, writeText } from '../../files.js';
import { fromJsonFile } from '../../json-file.js';
import { printJson, printLines, printWarnings, table } from '../../output.js';
import { withProgress } from '../../progress.js';
import { withScheduler } from '../../scheduler.js';
import { randomTensors, readTensors } from './tensors.js';

export interface ContractFlags extends Pick<
  ContractionPlanOptions,
  'maxTime' | 'method' | 'minimize' | 'maxBytes' | 'maxWidth' | 'threads'
> {
  readonly planOnly?: boolean;
  readonly redis?: string;
  readonly maxCost: number;
  readonly savePlan?: string;
  readonly tensors?: string;
  readonly float32?: boolean;
  readonly kernels?: 'wasm' | 'native';
  readonly seed: number;
  readonly json?: boolean;
}

const DEFAULT_MAX_BYTES = 2 ** 31;
/** As many as `contract` makes groups. */
const CLUSTER_SLICES = 16;
const MAX_PRINTED_VALUES = 16;
/** A JSON text of more would outgrow what a string can hold. */
const MAX_JSON_VALUES = 2 ** 22;

export async function runContract(file: string, flags: ContractFlags, context: Context): Promise<void> {
  const { planOnly, float32 = false, threads, seed } = flags;
  const name = file === '-' ? 'Standard input' : file;
  const { network, saved } = fromJsonFile(name, await readInput(file, context), (json) => ({
    network: networkFromJson(json),
    saved: Object.hasOwn(json as object, 'format') ? contractionPlanFromJson(json) : undefined,
  }));
  const given =
    flags.tensors === undefined
      ? undefined
      : fromJsonFile(flags.tensors, readText(flags.tensors, context), (json) => readTensors(network, json));
  const results = network.output.reduce((size, label) => size * network.sizes[label]!, 1);
  if (!planOnly && flags.json && results > MAX_JSON_VALUES) {
    throw new QError(
      'LIMIT_EXCEEDED',
      `The result has ${results} values, and --json prints ${MAX_JSON_VALUES} at most. Use --plan-only, or @q/tensornet.`,
    );
  }
  const real = !given?.some(({ im }) => im);
  const { maxBytes = planOnly ? undefined : DEFAULT_MAX_BYTES, minimize = planOnly ? 'cost' : 'time' } = flags;
  const warnings: Warning[] = [];
  if (saved && [flags.maxTime, flags.method, flags.minimize, flags.maxWidth].some((flag) => flag !== undefined)) {
    warnings.push({ code: 'SEARCH_SKIPPED', message: `${name} is a saved plan, so the search flags have no effect.` });
  }
  const minSlices = flags.redis === undefined ? undefined : CLUSTER_SLICES;
  const plan =
    saved ??
    (await withProgress(context, (run) =>
      planContraction(network, { ...flags, ...run, maxBytes, minimize, minSlices, real }),
    ));
  if (flags.savePlan !== undefined)
    writeText(flags.savePlan, `${JSON.stringify(contractionPlanToJson(plan))}\n`, context);
  const { log10Cost, width, slices } = plan;
  const peakBytes = plan.peakElements * (float32 ? 4 : 8) * (real ? 1 : 2);

  let result: Tensor | undefined;
  if (!planOnly) {
    checkAffordable(plan, peakBytes, maxBytes!, flags.maxCost);
    if (!given)
      warnings.push({ code: 'RANDOM_TENSORS', message: 'No --tensors were given, so the values are random.' });
    const options = { float32, threads, accelerator: flags.redis ? undefined : await loadAccelerator(flags.kernels) };
    result = await withProgress(context, (run) =>
      withScheduler(flags.redis, context, (scheduler) =>
        contract(plan, given ?? randomTensors(network, seed), { ...options, ...run, scheduler }),
      ),
    );
    if (![result.re, result.im ?? []].every((part) => part.every(Number.isFinite))) {
      throw new QError(
        'LIMIT_EXCEEDED',
        `The result overflows ${float32 ? 'float32' : 'float64'}. Scale the tensors down.`,
      );
    }
  }
  printWarnings(context, warnings);
  if (flags.json) {
    const values = result && { shape: result.shape, re: Array.from(result.re), im: result.im && Array.from(result.im) };
    return printJson(context, {
      log10Cost,
      width,
      slices,
      peakBytes,
      tensors: network.inputs.length,
      result: values,
      warnings,
    });
  }
  printLines(
    context,
    table([
      ['network', plural(network.inputs.length, 'tensor')],
      ['cost', `10^${log10Cost.toFixed(3)} multiplications`],
      ['width', `2^${Number(width.toFixed(2))} elements`],
      ['slices', String(slices)],
      ['memory', formatBytes(peakBytes)],
      ...(result
        ? [[result.shape.length > 0 ? `result [${result.shape.join(', ')}]` : 'result', valuesOf(result)]]
        : []),
    ]),
  );
}

function checkAffordable({ log10Cost }: ContractionPlan, peakBytes: number, maxBytes: number, maxCost: number): void {
  if (log10Cost > Math.log10(maxCost)) {
    const message = `The plan takes 10^${log10Cost.toFixed(1)} multiplications, over the limit of ${maxCost.toExponential()}. Use --plan-only, or raise --max-cost.`;
    throw new QError('TOO_EXPENSIVE', message);
  }
  if (peakBytes > maxBytes) {
    throw new QError(
      'STATE_TOO_LARGE',
      `The plan needs ${formatBytes(peakBytes)}, but --max-bytes allows ${formatBytes(maxBytes)}.`,
    );
  }
}

function valuesOf({ re, im }: Tensor): string {
  const digits = (x: number): number => Number(x.toPrecision(re instanceof Float32Array ? 6 : 12));
  const shown = Array.from(
    re.subarray(0, MAX_PRINTED_VALUES),
    (x, i) => `${digits(x)}${im ? `${im[i]! < 0 ? '' : '+'}${digits(im[i]!)}i` : ''}`,
  );
  return shown.join(' ') + (re.length > shown.length ? ` … (--json gives all ${re.length})` : '');
}
