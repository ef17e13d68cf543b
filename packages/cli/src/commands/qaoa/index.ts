import { Option } from 'commander';
import type { Command } from 'commander';
import type { Context } from '../../context.js';
import { wholeNumber } from '../../flags.js';
import { addVariationalFlags } from '../../variational-flags.js';
import type { QaoaFlags } from './run.js';

export function registerQaoa(program: Command, context: Context): void {
  const choice = (flag: string, help: string, choices: string[]): Option => new Option(flag, help).choices(choices);
  const command = program
    .command('qaoa')
    .description('solve a graph problem or a QUBO; one that is too large is partitioned')
    .argument('<file>', 'a Gset file, an edge list, or a QUBO')
    .addOption(
      choice('--problem <name>', '(default: maxcut, or qubo for a .sparse or .qubo file)', [
        'maxcut',
        'clique',
        'independent-set',
        'vertex-cover',
        'cycle',
        'qubo',
        'ising',
      ]),
    )
    .addOption(choice('--scheme <name>', 'two angles in a layer, or one for each term', ['standard', 'extended']))
    .option('--penalties', 'penalise broken constraints, and use no constrained mixer')
    .option('--initial-state <bits>', 'superposition, zeros, ones, or a bit string')
    .option(
      '--final-shots <n>',
      'shots of each optimised circuit, of which the best is kept (default: 1024)',
      wholeNumber(1),
    )
    .option('--polish', 'also report what a classical search makes of the solution')
    .optionsGroup('Partitioning:')
    .option('--part-size <n>', 'the most variables in a part (default: 16, for a problem of over 20)', wholeNumber(1))
    .option('--min-parts <n>', 'the fewest parts', wholeNumber(1))
    .addOption(choice('--partitioner <name>', '(default: multilevel)', ['spectral', 'multilevel', 'kernighan-lin']))
    .addOption(choice('--partition-by <kind>', '(default: vertices)', ['vertices', 'edges']))
    .addOption(choice('--aggregation <name>', '(default: sequential)', ['sequential', 'linear', 'dominance']));
  addVariationalFlags(command)
    .option('--plot-history <file.svg>', 'also draw the convergence')
    .action(async (file: string, flags: QaoaFlags) => (await import('./run.js')).runQaoa(file, flags, context));
}
