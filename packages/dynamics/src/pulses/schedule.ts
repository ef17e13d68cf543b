import { evaluateAngle } from '@q/circuit';
import { parametersOf, parseFormula } from '@q/circuit/internal';
import type { Complex } from '@q/core';
import { times } from '../operator.js';
import { fieldsOf, finite, positive, refuse } from './fields.js';
import { phase } from './model.js';
import type { Envelopes, PulseModel } from './model.js';

/** A real number, or the real and imaginary parts. */
export type Amplitude = number | readonly [number, number];

/** A shape, with t counted from its start. A Gaussian g is centred and is not lifted to 0 at its ends; DRAG is g + iβ·g′. */
export type Pulse = { readonly amplitude?: Amplitude } & (
  | { readonly shape: 'square'; readonly duration: number }
  | { readonly shape: 'gaussian'; readonly duration: number; readonly sigma: number }
  | { readonly shape: 'drag'; readonly duration: number; readonly sigma: number; readonly beta: number }
  | { readonly shape: 'samples'; readonly dt: number; readonly samples: readonly Amplitude[] }
  | {
      readonly shape: 'formula';
      readonly duration: number;
      readonly formula: string;
      readonly parameters?: Readonly<Record<string, number>>;
    }
);

/** It starts by default when the one before on its channel ends. A frame change adds to the phase of the later pulses there. */
export type PulseInstruction = { readonly channel: string; readonly start?: number } & (
  Pulse | { readonly frameChange: number }
);

/** All times share the unit of the Hamiltonian's inverse. The tables go by mode. */
export interface PulseProgram extends PulseModel {
  readonly schedule?: readonly PulseInstruction[];
  /** By default, until the last pulse ends. */
  readonly duration?: number;
  readonly t1?: Readonly<Record<string, number>>;
  /** At most twice T1, which is the default. */
  readonly t2?: Readonly<Record<string, number>>;
  /** The mean level at the start: 0.1 is level 1 with a chance of a tenth. By default 0. */
  readonly populations?: Readonly<Record<string, number>>;
}

interface Shape {
  readonly duration: number;
  readonly at: (t: number) => Complex;
  /** The longest step that cannot miss a feature. */
  readonly maxStep: number;
  /** Where it jumps, besides its ends. */
  readonly jumps?: readonly number[];
}

export interface Timeline {
  readonly envelopes: Envelopes;
  readonly breakpoints: readonly number[];
  readonly maxStep: number;
  readonly end: number;
}

const FIELDS: Readonly<Record<string, readonly string[]>> = {
  square: ['duration'],
  gaussian: ['duration', 'sigma'],
  drag: ['duration', 'sigma', 'beta'],
  samples: ['dt', 'samples'],
  formula: ['duration', 'formula', 'parameters'],
};
export const STEPS_PER_FORMULA = 100;

function amplitudeOf(value: Amplitude, name: string): Complex {
  return Array.isArray(value) && value.length === 2
    ? { re: finite(value[0], name), im: finite(value[1], name) }
    : { re: finite(value, name), im: 0 };
}

function shapeOf(pulse: Pulse, name: string): Shape {
  if (pulse.shape === 'samples') {
    const dt = positive(pulse.dt, `${name}'s dt`);
    const samples =
      Array.isArray(pulse.samples) && pulse.samples.length > 0
        ? pulse.samples.map((one) => amplitudeOf(one, `${name}'s samples`))
        : refuse(`${name} needs samples.`);
    return {
      duration: samples.length * dt,
      at: (t) => samples[Math.floor(t / dt)] ?? samples.at(-1)!,
      maxStep: Infinity,
      jumps: samples.map((_, k) => k * dt),
    };
  }
  const duration = positive(pulse.duration, `${name}'s duration`);
  if (pulse.shape === 'square') return { duration, at: () => ({ re: 1, im: 0 }), maxStep: Infinity };
  if (pulse.shape === 'formula') {
    const formula = parseFormula(String(pulse.formula));
    const bindings = new Map(
      fieldsOf(pulse.parameters, `${name}'s parameters`).map(([key, value]) => [key, finite(value, key)]),
    );
    for (const used of parametersOf(formula))
      if (used !== 't' && !bindings.has(used)) refuse(`${name}'s formula uses "${used}", which has no value.`);
    return {
      duration,
      at: (t) => ({ re: evaluateAngle(formula, bindings.set('t', t)), im: 0 }),
      maxStep: duration / STEPS_PER_FORMULA,
    };
  }
  const [sigma, beta] = [
    positive(pulse.sigma, `${name}'s sigma`),
    pulse.shape === 'drag' ? finite(pulse.beta, `${name}'s beta`) : 0,
  ];
  const at = (t: number): Complex => {
    const bell = Math.exp(-((t - duration / 2) ** 2) / (2 * sigma ** 2));
    return { re: bell, im: (-beta * bell * (t - duration / 2)) / sigma ** 2 };
  };
  return { duration, at, maxStep: sigma };
}

/** Places the instructions in time. Pulses that overlap add up. */
export function timelineOf(schedule: readonly PulseInstruction[], channels: readonly string[]): Timeline {
  if (!Array.isArray(schedule)) refuse('schedule must be a list.');
  const tracks = new Map(
    channels.map((channel) => [
      channel,
      { end: 0, turns: [] as [number, number][], pulses: [] as (Shape & { start: number; weight: Complex })[] },
    ]),
  );
  schedule.forEach((instruction: PulseInstruction, i) => {
    const name = `Instruction ${i + 1}`;
    const track =
      tracks.get(instruction?.channel) ??
      refuse(`${name} needs one of the Hamiltonian's channels: ${channels.join(', ') || 'it has none'}.`);
    const start = finite(instruction.start ?? track.end, `${name}'s start`);
    if (start < 0) refuse(`${name} starts before time 0.`);
    if ('frameChange' in instruction) {
      fieldsOf(instruction, name, ['channel', 'start', 'frameChange']);
      return void track.turns.push([start, finite(instruction.frameChange, `${name}'s frameChange`)]);
    }
    if (!Object.hasOwn(FIELDS, instruction.shape))
      refuse(`${name} needs a frameChange, or a shape: ${Object.keys(FIELDS).join(', ')}.`);
    fieldsOf(instruction, name, ['channel', 'start', 'shape', 'amplitude', ...FIELDS[instruction.shape]!]);
    const shape = shapeOf(instruction, name);
    track.pulses.push({ ...shape, start, weight: amplitudeOf(instruction.amplitude ?? 1, `${name}'s amplitude`) });
    track.end = start + shape.duration;
  });
  const envelopes = new Map<string, (time: number) => Complex>();
  for (const [channel, { pulses, turns }] of tracks) {
    if (pulses.length === 0) continue;
    envelopes.set(channel, (time) => {
      const sum = { re: 0, im: 0 };
      for (const { start, duration, at, weight } of pulses) {
        if (time < start || time >= start + duration) continue;
        const { re, im } = times(weight, at(time - start));
        [sum.re, sum.im] = [sum.re + re, sum.im + im];
      }
      return times(sum, phase(turns.reduce((angle, [start, change]) => (start <= time ? angle + change : angle), 0)));
    });
  }
  const pulses = [...tracks.values()].flatMap((track) => track.pulses);
  const edges = pulses.flatMap(({ start, duration, jumps = [] }) =>
    [0, duration, ...jumps].map((offset) => start + offset),
  );
  return {
    envelopes,
    breakpoints: [...edges, ...[...tracks.values()].flatMap(({ turns }) => turns.map(([start]) => start))],
    maxStep: pulses.reduce((least, { maxStep }) => Math.min(least, maxStep), Infinity),
    end: edges.reduce((a, b) => Math.max(a, b), 0),
  };
}
