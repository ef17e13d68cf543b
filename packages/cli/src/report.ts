import type { CutReport, RunReport } from '@q/core';
import { plural } from '@q/core/internal';
import type { Preview } from '@q/sdk';
import type { Context } from './context.js';
import { printJson, printLines, printWarnings, table } from './output.js';

function describeCut({ fragments, cuts, gamma, circuits }: CutReport): string {
  const widths = fragments.map(({ qubits }) => qubits);
  const widest = widths.reduce((a, b) => Math.max(a, b), 0);
  const sizes = widths.length <= 12 ? ` of ${widths.join(', ') || 0}` : ` of at most ${widest}`;
  const parts = [plural(cuts, 'cut'), `${plural(fragments.length, 'fragment')}${sizes} qubits`];
  return [...parts, `gamma ${Number(gamma.toPrecision(4))}`, plural(circuits, 'circuit')].join('; ');
}

/** How a result was made, as labelled lines. */
export function describeRun({
  backend,
  shots,
  shotsByBackend = {},
  cut,
  details,
}: Omit<RunReport, 'warnings'>): string[] {
  const choice = details?.auto as { method: string; reason: string } | undefined;
  const spread = Object.entries(shotsByBackend).map(([id, count]) => `${id} ${count}`);
  return table([
    ['backend', backend],
    ...(choice ? [['method', `${choice.method}: ${choice.reason}`]] : []),
    ...(cut ? [['cut', describeCut(cut)]] : []),
    ['shots', spread.length > 0 ? `${shots} (${spread.join(', ')})` : String(shots)],
  ]);
}

/** Prints what `--dry-run` found. */
export function printPreview(context: Context, preview: Preview, json: boolean | undefined): void {
  printWarnings(context, preview.warnings);
  if (json) return printJson(context, { dryRun: true, ...preview });
  const { circuits, jobs, price, plan } = preview;
  const rows = [
    ['circuits', String(circuits)],
    ...(jobs === undefined ? [] : [['jobs', String(jobs)]]),
    ['price', price ? `${price.amount.toFixed(2)} ${price.currency}` : 'none stated'],
  ];
  printLines(context, [
    'Dry run: nothing was run.',
    '',
    ...plan,
    ...(plan.length > 0 ? [''] : []),
    ...describeRun(preview),
    ...rows.map(([name, text]) => `${name!.padEnd(8)} ${text}`),
  ]);
}
