import type { Warning } from '@q/core';
import type { GroupRecord, MeasuredGroups } from '@q/metrics';
import { reportRows } from '@q/metrics/internal';
import { seriesSvg, volumetricSvg } from '@q/viz/plots';
import type { Series, VolumetricCell } from '@q/viz/plots';

interface Settings {
  readonly shots: number;
  readonly circuits: number;
  readonly deviceDepth?: boolean;
  readonly quantumVolume?: number;
  readonly warnings: readonly Warning[];
}

const STYLE = `body{font:15px/1.5 system-ui,sans-serif;color:#1f2937;background:#fff;max-width:68rem;margin:2rem auto;padding:0 1rem}
h2{margin-top:2.5rem}svg{max-width:100%;height:auto}div{overflow-x:auto}
table{border-collapse:collapse;font-size:13px;font-variant-numeric:tabular-nums;white-space:nowrap}
th,td{padding:.25rem .6rem;text-align:right;border-bottom:1px solid #e5e7eb}`;

const element = (tag: string, text: string): string =>
  `<${tag}>${text.replace(/[&<>"']/g, (sign) => `&#${sign.charCodeAt(0)};`)}</${tag}>`;

function tableOf(groups: readonly GroupRecord[]): string {
  const rows = reportRows(groups).map(
    (row, i) => `<tr>${row.map((cell, k) => element(i ? 'td' : 'th', i + k ? cell : 'qubits')).join('')}</tr>`,
  );
  return `<div><table>${rows.join('\n')}</table></div>`;
}

function cellsOf(label: string, groups: readonly GroupRecord[]): VolumetricCell[] {
  return groups.flatMap(({ name, metrics: { fidelity, compiledDepth } }) =>
    fidelity && compiledDepth
      ? { label, width: Number(name), depth: compiledDepth.value, fidelity: fidelity.value }
      : [],
  );
}

function seriesOf(label: string, groups: readonly GroupRecord[]): Series {
  const points = groups.flatMap(({ name, metrics: { fidelity } }) =>
    fidelity ? { x: Number(name), y: fidelity.value, error: fidelity.stdError } : [],
  );
  return { label, points, style: points.length > 1 ? 'line' : 'dots' };
}

/** One page, with no script and nothing to fetch. */
export function reportHtml(results: Readonly<Record<string, MeasuredGroups>>, settings: Settings): string {
  const { shots, circuits, deviceDepth, quantumVolume, warnings } = settings;
  const entries = Object.entries(results);
  const { backend, startTime } = entries[0]![1];
  const volumetric = (cells: VolumetricCell[]): string =>
    cells.length > 0 ? volumetricSvg(cells, { quantumVolume }) : '';
  const title = `Application benchmarks on ${backend}`;
  return [
    '<!doctype html><html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width">',
    `${element('title', title)}<style>${STYLE}</style>${element('h1', title)}`,
    element(
      'p',
      `${new Date(1000 * startTime).toUTCString()}. Each width has ${circuits} circuits of ${shots} shots, and ± is the standard error of their mean. ` +
        `Fidelity is normalised: 1 is the ideal answer, and 0 is uniform noise. Where the answer is spread over many outcomes, too few shots lower it, even on an ideal backend. ` +
        `Compiled sizes are in ${deviceDepth ? 'the device’s own gates and couplings' : 'RX, RY, RZ and CX, with every pair of qubits coupled'}.` +
        (quantumVolume ? ` Grey squares are within a quantum volume of ${quantumVolume}.` : ''),
    ),
    ...warnings.map(({ message }) => element('p', `Warning: ${message}`)),
    element('h2', 'All applications'),
    volumetric(entries.flatMap(([name, { groups }]) => cellsOf(name, groups))),
    seriesSvg(
      entries.map(([name, { groups }]) => seriesOf(name, groups)),
      { x: { label: 'Qubits' }, y: { label: 'Fidelity' } },
    ),
    ...entries.flatMap(([name, { groups }]) => [
      element('h2', name),
      tableOf(groups),
      volumetric(cellsOf(name, groups)),
    ]),
    '</html>\n',
  ].join('\n');
}
