import { QError } from '@q/core';
import type { Device, DeviceListing, Provider, ProviderContext, RequestOptions } from '@q/core';
import type { JobsOptions } from '@q/runtime';

/** How `<vendor>:<device>` names are reached, and how their jobs are kept. */
export interface RemoteOptions extends JobsOptions, Partial<ProviderContext> {
  /** Loads a provider's package by its name. By default `import()`; in a bundle, return a module that you imported. */
  readonly importProvider?: (specifier: string) => Promise<unknown>;
}

/** The vendor and device of a name such as `ionq:simulator`. A device's own name may hold colons. */
function splitName(name: string): { vendor: string; device: string } | undefined {
  const [, vendor, device] = /^([a-z][a-z\d-]*):(.*)$/s.exec(name) ?? [];
  return vendor === undefined || device === undefined ? undefined : { vendor, device };
}

/** Whether the backend is a vendor's, whose jobs may cost money. */
export function isRemoteName(backend: unknown): backend is `${string}:${string}` {
  return typeof backend === 'string' && (splitName(backend)?.vendor ?? 'fake') !== 'fake';
}

async function providerOf(vendor: string, { importProvider }: RemoteOptions): Promise<Provider> {
  const specifier = `@q/providers-${vendor}`;
  if (!splitName(`${vendor}:`) || vendor.includes(':'))
    throw new QError('UNKNOWN_BACKEND', `"${vendor}" is not a vendor's name.`);
  let loaded;
  try {
    loaded = (await (importProvider?.(specifier) ?? import(/* @vite-ignore */ specifier))) as { provider?: Provider };
  } catch (cause) {
    const isMissing = String((cause as Error).message).includes(specifier);
    const reason = isMissing ? 'is not installed' : `failed to load: ${(cause as Error).message}`;
    throw new QError(
      isMissing ? 'UNKNOWN_BACKEND' : 'BACKEND_FAILED',
      `The vendor "${vendor}" needs ${specifier}, which ${reason}.`,
      { cause },
    );
  }
  if (typeof loaded.provider?.device !== 'function')
    throw new QError('UNKNOWN_BACKEND', `${specifier} exports no provider.`);
  return loaded.provider;
}

function contextOf({ env = globalThis.process?.env ?? {}, options }: RemoteOptions): ProviderContext {
  return { env, options };
}

/** The device that `<vendor>:<device>` names, from the package `@q/providers-<vendor>`. */
export async function deviceByName(name: string, remote: RemoteOptions = {}): Promise<Device> {
  const { vendor, device } = splitName(name) ?? {};
  if (!vendor || !device) throw new QError('UNKNOWN_BACKEND', `"${name}" is not of the form <vendor>:<device>.`);
  return (await providerOf(vendor, remote)).device(device, contextOf(remote));
}

/** Asks a vendor for its devices. */
export async function listDevices(
  vendor: string,
  remote: RemoteOptions & RequestOptions = {},
): Promise<DeviceListing[]> {
  return (await providerOf(vendor, remote)).listDevices({ ...contextOf(remote), signal: remote.signal });
}
