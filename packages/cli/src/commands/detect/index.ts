import { Option } from 'commander';
import type { Command } from 'commander';
import type { Context } from '../../context.js';
import { wholeNumber } from '../../flags.js';
import type { DetectFlags } from './run.js';

export function registerDetect(program: Command, context: Context): void {
  program
    .command('detect')
    .description('Sample the detection events of a Stim circuit, in the formats that decoders read.')
    .argument('<file>', 'a .stim file, or - for standard input')
    .option('--shots <n>', 'the number of shots', wholeNumber(1), 1)
    .addOption(
      new Option('--format <format>', 'a line of digits or packed bytes for each shot')
        .choices(['01', 'b8'])
        .default('01'),
    )
    .option('-o, --output <file>', 'write the events here, and not to standard output')
    .option('--observables-output <file>', 'write the flips of the observables here, in the same format')
    .option('--append-observables', "put each shot's observables after its detectors")
    .option('--no-noise', 'leave out the noise, so that any event shows a detector that is not deterministic')
    .option('--seed <n>', 'fix the result', wholeNumber(0))
    .option('--threads <n>', 'the most threads to use (default: one for each processor)', wholeNumber(1))
    .option('--json', 'print the rates as JSON, and not the events')
    .action(async (file: string, flags: DetectFlags) => (await import('./run.js')).runDetect(file, flags, context));
}
