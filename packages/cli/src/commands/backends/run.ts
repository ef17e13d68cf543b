import type { Target } from '@q/core';
import { fakeTarget } from '@q/providers-local';
import { jobs } from '@q/runtime';
import { backendByName, deviceByName, listBackends, listDevices } from '@q/sdk';
import { isRemoteName } from '@q/sdk/internal';
import { loadAccelerator } from '../../accelerator.js';
import type { Context } from '../../context.js';
import { printJson, printLines, table } from '../../output.js';

interface Shown {
  readonly document: unknown;
  readonly lines: readonly string[];
}

async function builtIn(): Promise<Shown> {
  const backends = listBackends();
  const kernels = (await loadAccelerator())?.id ?? 'wasm';
  const rows = backends.map(({ name, description }) => [name, description]);
  rows.push(['<vendor>:<device>', 'a device in the cloud; "q backends <vendor>" lists them']);
  return { document: { backends, kernels }, lines: [...table(rows), '', `Kernels: ${kernels}`] };
}

async function vendorDevices(vendor: string, context: Context): Promise<Shown> {
  const { withRemote } = await import('../../remote.js');
  const devices = await withRemote({}, context, (remote) => listDevices(vendor, { ...remote, signal: context.signal }));
  const backends = devices.map((device) => ({ ...device, name: `${vendor}:${device.name}` }));
  const rows = backends.map(({ name, numQubits, online, simulator, queue }) => [
    name,
    numQubits === undefined ? '' : `${numQubits} qubits`,
    simulator ? 'simulator' : '',
    online === undefined ? '' : online ? 'online' : 'offline',
    queue?.pendingJobs === undefined ? '' : `${queue.pendingJobs} queued`,
  ]);
  return { document: { backends }, lines: table(rows) };
}

/** A vendor's target is stored as it is fetched, which lets a later dry run work offline. */
async function targetOf(name: string, context: Context): Promise<Target> {
  if (name.startsWith('fake:')) return fakeTarget(name.slice('fake:'.length));
  if (!isRemoteName(name)) return (await backendByName(name)).target();
  const { withRemote } = await import('../../remote.js');
  return withRemote({}, context, async (remote) => jobs(await deviceByName(name, remote), remote).target());
}

function described(target: Target): Shown {
  const { numQubits, gates, couplings, features, limits, price, queue, calibration } = target;
  const figures = (group: object = {}): string =>
    Object.entries(group)
      .map((entry) => entry.join(' '))
      .join(', ');
  const rows = [
    ['qubits', String(numQubits)],
    ['gates', gates?.join(', ') ?? 'any'],
    ['couplings', couplings ? `${couplings.length} directed pairs` : 'any pair'],
    ['calibration', calibration ? 'yes' : 'none'],
    ...Object.entries({ features, limits, price, queue }).map(([name, group]) => [name, figures(group)]),
  ];
  return { document: target, lines: table(rows.filter(([, text]) => text)) };
}

export async function runBackends(
  name: string | undefined,
  { json }: { json?: boolean },
  context: Context,
): Promise<void> {
  const isBackend = (given: string): boolean =>
    given.includes(':') || listBackends().some((backend) => backend.name === given);
  const shown =
    !name || name === 'fake'
      ? await builtIn()
      : isBackend(name)
        ? described(await targetOf(name, context))
        : await vendorDevices(name, context);
  if (json) printJson(context, shown.document);
  else printLines(context, shown.lines);
}
