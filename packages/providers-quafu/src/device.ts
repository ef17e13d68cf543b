import type { Device, DeviceListing, Provider, RequestOptions } from '@q/core';
import { choiceOption, compileLevelOption, mitigationOption, providerFrom, readOptions } from '@q/provider-kit';
import type { CommonOptions, ConnectionOptions } from '@q/provider-kit';
import { legacyDevice, listLegacyDevices } from './legacy.js';
import type { QuafuPayload } from './payload.js';
import { listQuarkDevices, quarkDevice } from './quark.js';

/** Quark runs circuits as written (`compileLevel` 0, no `mapping`). The older cloud compiles and maps them (1). */
export interface QuafuOptions extends ConnectionOptions, CommonOptions {
  /** By default `quark`. */
  readonly cloud?: 'quark' | 'legacy';
}

/** Experimental. A chip of the BAQIS clouds: `Baihua` on Quark, or `ScQ-P10` on the older one. */
export function quafu(name: string, options: QuafuOptions = {}): Device<QuafuPayload> {
  const isLegacy = options.cloud === 'legacy';
  readOptions(`quafu:${name}`, options, {
    cloud: choiceOption(['quark', 'legacy']),
    compileLevel: compileLevelOption([isLegacy ? 1 : 0]),
    mapping: choiceOption([isLegacy]),
    mitigation: mitigationOption([]),
  });
  return (isLegacy ? legacyDevice : quarkDevice)(name, options);
}

/** The chips of one of the two clouds. */
function listQuafuDevices(options: QuafuOptions & RequestOptions = {}): Promise<DeviceListing[]> {
  return (options.cloud === 'legacy' ? listLegacyDevices : listQuarkDevices)(options);
}

/** Makes `quafu:<chip>` a backend name. */
export const provider: Provider = /* @__PURE__ */ providerFrom<QuafuOptions>({
  vendor: 'quafu',
  variables: { token: ['QPU_API_TOKEN'], cloud: [] },
  device: quafu,
  listDevices: listQuafuDevices,
});
