import { QError } from '@q/core';
import type { SourceLocation, Warning } from '@q/core';
import { parseExpression } from './parser.js';
import { AGGREGATES, FIGURES, formulaError, reads } from './syntax.js';
import type { Figure, Formula } from './syntax.js';

/** A model as people write it, with the keys of its JSON file. */
export interface QosModelSpec {
  /** It is minimised. */
  readonly objective: string;
  readonly constraints?: readonly string[];
  /** Names for numbers. */
  readonly weights?: Readonly<Record<string, number>>;
  /** The shots to place, where the caller gives none. */
  readonly total_shots?: number;
}

/** A parsed model. It is plain data, and fits any backends. */
export interface QosModel {
  readonly objective: Formula;
  readonly constraints: readonly Formula[];
  readonly totalShots?: number;
  readonly warnings: readonly Warning[];
}

/** A model: written out, wrapped in `params`, as JSON text, or already parsed. */
export type QosModelInput = QosModelSpec | { readonly params: QosModelSpec } | string | QosModel;

const KEYS = ['objective', 'constraints', 'weights', 'total_shots'];
const RESERVED: readonly string[] = [...FIGURES, ...AGGREGATES, 'total_shots'];

/** Parses and checks a model. Errors point into JSON text if that was given, and otherwise into the formula. */
export function parseQosModel(input: QosModelInput, { file }: { readonly file?: string } = {}): QosModel {
  const json = typeof input === 'string' ? input.replace(/^\uFEFF/, '') : undefined;
  const refuse = (reason: string): never => {
    throw new QError(json === undefined ? 'INVALID_ARGUMENT' : 'INVALID_FILE', `${file ?? 'The model'} ${reason}`);
  };
  const outer = json === undefined ? input : parseJson(json, file);
  if (!isRecord(outer)) return refuse('must be an object with "constraints" and an "objective".');
  if (json === undefined && isRecord(outer.objective) && 'syntax' in outer.objective) return input as QosModel;

  const { params, ...top } = outer;
  if (params !== undefined && !isRecord(params)) refuse('must hold an object under "params".');
  const twice = Object.keys(params ?? {}).find((key) => Object.hasOwn(top, key));
  if (twice) refuse(`has "${twice}" both inside and outside "params".`);
  const spec = { ...top, ...(params as object | undefined) } as Record<string, unknown>;
  const { objective, constraints = [], weights = {}, total_shots: totalShots } = spec;
  const unknown = Object.keys(spec).filter((key) => !KEYS.includes(key));

  if (typeof objective !== 'string') {
    return refuse(`needs an "objective", such as "sum(cost)".${'qasm' in spec ? ' This looks like a circuit.' : ''}`);
  }
  if (unknown.length > 0 && !('constraints' in spec)) refuse(`has no "constraints", but has "${unknown[0]}".`);
  if (!Array.isArray(constraints) || !constraints.every((text) => typeof text === 'string')) {
    return refuse('must list its "constraints" as strings.');
  }
  if (totalShots !== undefined && !(Number.isSafeInteger(totalShots) && (totalShots as number) > 0)) {
    refuse(`must give "total_shots" as a positive whole number, not ${JSON.stringify(totalShots)}.`);
  }
  if (!isRecord(weights)) return refuse('must give its "weights" as names with numbers.');
  for (const [name, value] of Object.entries(weights)) {
    if (!Number.isFinite(value)) refuse(`must give the weight "${name}" as a number, not ${JSON.stringify(value)}.`);
    if (RESERVED.includes(name)) refuse(`has a weight "${name}", which is a word of the language. Rename it.`);
  }

  const numbers = new Map(Object.entries(weights as Record<string, number>));
  const parse = (label: string, key: string, text: string): Formula => {
    const offset = json?.indexOf(JSON.stringify(text), json.indexOf(`"${key}"`)) ?? -1;
    const source = { label, text, ...(offset >= 0 && { origin: locate(json!, offset, file) }) };
    return { ...source, syntax: parseExpression(source, numbers) };
  };
  return {
    constraints: constraints.map((text, i) => checkConstraint(parse(`constraint ${i + 1}`, 'constraints', text))),
    objective: checkObjective(parse('the objective', 'objective', objective)),
    ...(totalShots !== undefined && { totalShots: totalShots as number }),
    warnings: unknown.map((key) => ({ code: 'UNKNOWN_SETTING', message: `The model's key "${key}" has no effect.` })),
  };
}

/** The figures that the model's formulas read. */
export function figuresRead({ objective, constraints }: QosModel): Figure[] {
  return FIGURES.filter((figure) => [objective, ...constraints].some(({ syntax }) => reads(syntax, [figure])));
}

function checkConstraint(formula: Formula): Formula {
  if (formula.syntax.kind === 'comparison') return formula;
  throw formulaError('PARSE_ERROR', formula, formula.text.length, 'a constraint needs a comparison, such as <= or >=.');
}

function checkObjective(formula: Formula): Formula {
  const { syntax } = formula;
  if (syntax.kind === 'comparison') {
    throw formulaError('PARSE_ERROR', formula, syntax.at, 'a comparison belongs among the constraints.');
  }
  if (!reads(syntax, ['shots', 'used'], true)) return formula;
  throw formulaError('PARSE_ERROR', formula, 0, 'shots and used need an index, or sum, min or max around them.');
}

function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

function parseJson(json: string, file: string | undefined): unknown {
  try {
    return JSON.parse(json);
  } catch (cause) {
    const message = (cause as Error).message.replace(/\s+/g, ' ');
    const position = /position (\d+)/.exec(message)?.[1];
    if (position === undefined)
      throw new QError('PARSE_ERROR', `${file ?? 'The model'} is not valid JSON: ${message}.`, { cause });
    const location = locate(json, Number(position), file);
    throw new QError('PARSE_ERROR', `The model is not valid JSON: ${message}.`, { cause, location });
  }
}

function locate(text: string, offset: number, file: string | undefined): SourceLocation {
  const lines = text.slice(0, offset).split(/\r\n?|\n/);
  return { ...(file !== undefined && { file }), line: lines.length, column: lines.at(-1)!.length + 1 };
}
