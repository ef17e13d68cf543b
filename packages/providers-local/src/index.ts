export { FAKE_DEVICES } from './catalogue.js';
export type { DeviceDesign, DeviceMedians } from './design.js';
export { fakeDevice } from './fake-device.js';
export type { FakeDeviceOptions, NoisySimulator } from './fake-device.js';
export { fakeTarget } from './fake-target.js';
export type { FakeTargetOptions } from './fake-target.js';
export { ibmTarget } from '@q/provider-kit/internal';
