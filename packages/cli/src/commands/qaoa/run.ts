import {
  independentSet,
  ising,
  maxClique,
  maxCut,
  maxWeightCycle,
  parseGraph,
  parseQubo,
  partitionedQaoa,
  polishSolution,
  qaoa,
  qubo,
  vertexCover,
} from '@q/algorithms';
import type {
  Assignment,
  PartitionedQaoaOptions,
  PartitionedQaoaResult,
  PartitioningOptions,
  QaoaProblem,
  QaoaResult,
  WeightedGraph,
} from '@q/algorithms';
import { QError } from '@q/core';
import type { Context } from '../../context.js';
import { readInput, writeText } from '../../files.js';
import { printJson, printLines, printWarnings, table } from '../../output.js';
import type { VariationalFlags } from '../../variational-flags.js';
import { convergenceSvg, describeWork, withVariational } from '../../variational.js';

const GRAPH_PROBLEMS = {
  maxcut: maxCut,
  clique: maxClique,
  'independent-set': independentSet,
  'vertex-cover': vertexCover,
  cycle: maxWeightCycle,
  ising: ({ numVertices, edges }: WeightedGraph) =>
    ising({ fields: new Array<number>(numVertices).fill(0), couplings: edges.map(([a, b, w = 1]) => [a, b, w]) }),
};

export interface QaoaFlags
  extends VariationalFlags, Pick<PartitionedQaoaOptions, 'scheme' | 'finalShots' | 'aggregation'> {
  readonly problem?: keyof typeof GRAPH_PROBLEMS | 'qubo';
  readonly penalties?: boolean;
  readonly initialState?: string;
  readonly polish?: boolean;
  readonly partSize?: number;
  readonly minParts?: number;
  readonly partitioner?: PartitioningOptions['method'];
  readonly partitionBy?: PartitioningOptions['by'];
  readonly plotHistory?: string;
}

const MAX_WHOLE = 20;
const PART_SIZE = 16;

/** The problem, and the file's name for each variable. */
function problemOf(text: string, file: string, flags: QaoaFlags): { problem: QaoaProblem; labels: readonly string[] } {
  const name = flags.problem ?? (/\.(sparse|qubo)$/i.test(file) || /^p\s+qubo\b/m.test(text) ? 'qubo' : 'maxcut');
  if (name === 'qubo') {
    const problem = qubo(parseQubo(text, { file }));
    const first = /^p\s/m.test(text) ? 0 : 1;
    return { problem, labels: Array.from({ length: problem.energy.size }, (_, i) => String(i + first)) };
  }
  const { labels, ...graph } = parseGraph(text, { file });
  return {
    problem: GRAPH_PROBLEMS[name](graph),
    labels: name === 'cycle' ? graph.edges.map(([a, b]) => `${labels[a]}→${labels[b]}`) : labels,
  };
}

function partitioningOf(
  size: number,
  { partSize, minParts, partitioner, partitionBy, aggregation, initialState }: QaoaFlags,
): PartitioningOptions | undefined {
  if (size <= MAX_WHOLE && (partSize ?? minParts ?? partitioner ?? partitionBy ?? aggregation) === undefined)
    return undefined;
  if (initialState !== undefined)
    throw new QError('INVALID_ARGUMENT', '--initial-state applies only to a problem that is not partitioned.');
  return { maxSize: partSize ?? PART_SIZE, minParts, method: partitioner, by: partitionBy };
}

export async function runQaoa(file: string, flags: QaoaFlags, context: Context): Promise<void> {
  const { layers, scheme, finalShots, aggregation, initialState } = flags;
  const text = await readInput(file, context);
  const { problem, labels } = problemOf(text, file, flags);
  const { size, terms } = problem.energy;
  const partitioning = partitioningOf(size, flags);
  const found = await withVariational<QaoaResult | PartitionedQaoaResult>(
    flags,
    Math.min(size, partitioning?.maxSize ?? size),
    text,
    context,
    (shared) => {
      const options = { ...shared, problem, layers, scheme, finalShots };
      return partitioning
        ? partitionedQaoa({ ...options, partitioning, aggregation })
        : qaoa({ ...options, initialState, constrained: flags.penalties ? false : undefined });
    },
  );
  const parts = 'parts' in found ? found.parts : undefined;
  const polished = flags.polish
    ? await polishSolution(problem, found.solution, { seed: flags.seed, signal: context.signal })
    : undefined;
  const selected = labels.filter((_, i) => found.solution[i] === '1');
  printWarnings(context, found.warnings);
  if (flags.json) printJson(context, { problem: problem.name, ...found, counts: undefined, selected, polished });
  else {
    const worth = ({ value, feasible }: Assignment): string =>
      `${Number(value.toPrecision(12))}${feasible ? '' : ' (not feasible)'}`;
    const how =
      'probability' in found
        ? ['samples', `${(100 * found.probability).toFixed(1)}% were this good`]
        : ['parts', String(parts!.length)];
    const classical = polished ? [['polished', `${worth(polished)}, by a classical search`]] : [];
    printLines(
      context,
      table([[problem.name, worth(found)], ...classical, ['selected', selected.join(' ')], how, describeWork(found)]),
    );
  }
  if (flags.plot) {
    const { graphSvg } = await import('@q/viz/plots');
    writeText(
      flags.plot,
      graphSvg({
        numVertices: size,
        edges: terms.filter(([i, j]) => i !== j),
        parts,
        solution: found.solution,
        labels,
      }),
      context,
    );
  }
  if (flags.plotHistory) writeText(flags.plotHistory, await convergenceSvg('Energy', found.history), context);
}
