export { checkFitsTarget } from './check-task.js';
export { flatCircuit, readoutByQubit } from './flat.js';
export type { FlatCircuit, FlatGate, FlatOptions } from './flat.js';
export { httpClient } from './http.js';
export type { ConnectionOptions, HttpClient, HttpOptions, HttpRequest } from './http.js';
export {
  booleanOption,
  choiceOption,
  compileLevelOption,
  integerOption,
  mitigationOption,
  numberOption,
  readOptions,
  textOption,
} from './options.js';
export type { CommonOptions, Mitigation, OptionReader, OptionValues } from './options.js';
export { pages } from './pages.js';
export type { Page } from './pages.js';
export { providerFrom } from './provider.js';
export type { ProviderSpec } from './provider.js';
export { finalReadout, readoutOf } from './readout.js';
export type { FinalReadout, Readout } from './readout.js';
export { redact } from './redact.js';
export type { HttpReply } from './reply.js';
export { bitsOfInteger, checkResultCount, sampleResult } from './results.js';
export type { Outcomes } from './results.js';
export { anyJson } from './schema.js';
export type { Schema } from './schema.js';
export { urlPath } from './url.js';
