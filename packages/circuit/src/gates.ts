import type { Angle, GateName, Matrix } from '@q/core';
import { addAngles, divideAngles, negateAngle, subtractAngles } from './angle.js';
import { GATE_SHAPES } from './gate-shapes.js';
import type { GateShape } from './gate-shapes.js';
import { controlledMatrix, matrixFrom, pauliRotationMatrix } from './matrix.js';
import type { MatrixEntry } from './matrix.js';

/** A standard gate applied to some of another gate's operands. */
export type GateStep = readonly [name: GateName, operands: readonly number[], ...params: Angle[]];

/** All that is known of a standard gate. */
export interface GateInfo extends GateShape, GateMaths {}

interface GateMaths {
  /** Operand j is bit j of an index. */
  readonly matrix: (...params: number[]) => Matrix;
  /** The one gate that undoes it. Absent if the gate undoes itself. */
  readonly inverse?: (...params: Angle[]) => GateStep;
  /** The same unitary, global phase included, in simpler gates. Absent for gphase, rx, ry, rz and cx. */
  readonly decomposition?: (...params: Angle[]) => readonly GateStep[];
  /** Set if the gate is exp(−iθP/2) for this Pauli string P. */
  readonly rotation?: string;
}

const { PI, SQRT1_2: R, cos, sin } = Math;

const polar = (modulus: number, angle: number): MatrixEntry => [modulus * cos(angle), modulus * sin(angle)];
const half = (angle: Angle): Angle => divideAngles(angle, 2);
const matrix2 = (a: MatrixEntry, b: MatrixEntry, c: MatrixEntry, d: MatrixEntry): Matrix =>
  matrixFrom([
    [a, b],
    [c, d],
  ]);

function uMatrix(theta: number, phi: number, lambda: number, gamma = 0): Matrix {
  const [c, s] = [cos(theta / 2), sin(theta / 2)];
  return matrix2(polar(c, gamma), polar(-s, lambda + gamma), polar(s, phi + gamma), polar(c, phi + lambda + gamma));
}

/** The entries of a rotation by θ about the axis at azimuth φ: the diagonal, then above it, then below it. */
function equatorial(theta: number, phi: number): [MatrixEntry, MatrixEntry, MatrixEntry] {
  const s = sin(theta / 2);
  return [cos(theta / 2), [-s * sin(phi), -s * cos(phi)], [s * sin(phi), -s * cos(phi)]];
}

function rMatrix(theta: number, phi: number): Matrix {
  const [diagonal, above, below] = equatorial(theta, phi);
  return matrix2(diagonal, above, below, diagonal);
}

/** Rotates within span{|00⟩, |11⟩} by `even` and within span{|01⟩, |10⟩} by `odd`, each given as (θ, φ). */
function parityMatrix(even: [number, number], odd: [number, number]): Matrix {
  const [a, b, c] = equatorial(...even);
  const [d, e, f] = equatorial(...odd);
  return matrixFrom([
    [a, 0, 0, b],
    [0, d, e, 0],
    [0, f, d, 0],
    [c, 0, 0, a],
  ]);
}

type Decomposition = GateInfo['decomposition'];

function fixed(rows: MatrixEntry[][], steps: GateStep[], inverse?: GateStep): GateMaths {
  return {
    matrix: () => matrixFrom(rows),
    decomposition: () => steps,
    ...(inverse && { inverse: () => inverse }),
  };
}

function rotation(name: GateName, paulis: string, decomposition?: Decomposition): GateMaths {
  return {
    matrix: (theta) => pauliRotationMatrix(paulis, theta),
    inverse: (theta) => [name, paulis.length === 1 ? [0] : [0, 1], negateAngle(theta)],
    decomposition,
    rotation: paulis,
  };
}

// prettier-ignore
function gateTable(): Readonly<Record<GateName, GateInfo>> {
  const [a, b, c, ab, ba] = [[0], [1], [2], [0, 1], [1, 0]];
  const i: MatrixEntry = [0, 1];
  const minusI: MatrixEntry = [0, -1];

  const phase = (entry: MatrixEntry, angle: number, inverse?: GateName): GateMaths =>
    fixed([[1, 0], [0, entry]], [['p', a, angle]], inverse && [inverse, a]);
  const rootX = (sign: number, inverse: GateName): GateMaths =>
    fixed([[[0.5, sign / 2], [0.5, -sign / 2]], [[0.5, -sign / 2], [0.5, sign / 2]]],
      [['rx', a, (sign * PI) / 2], ['gphase', [], (sign * PI) / 4]], [inverse, a]);
  const control = (base: GateName, decomposition?: Decomposition, inverse?: GateName): GateMaths => ({
    decomposition,
    matrix: (...params) => controlledMatrix(table[base].matrix(...params), [1]),
    ...(inverse && { inverse: (...params) => [inverse, ab, ...params.map(negateAngle)] }),
  });
  const controlledRotation = (base: GateName, name: GateName, decomposition: Decomposition): GateMaths =>
    control(base, decomposition, name);
  const halves = (name: GateName, theta: Angle): GateStep[] =>
    [[name, b, half(theta)], ['cx', ab], [name, b, negateAngle(half(theta))], ['cx', ab]];
  /** rxx(θ/2)·ryy(±θ/2) with two cx, between Z rotations of the first operand by ∓`turn`. */
  const exchange = (theta: Angle, sign: 1 | -1, turn: Angle): GateStep[] => [
    ['rz', a, negateAngle(turn)], ['rx', a, PI / 2], ['rx', b, PI / 2], ['cx', ab],
    ['rx', a, half(theta)], ['rz', b, divideAngles(theta, 2 * sign)],
    ['cx', ab], ['rx', a, -PI / 2], ['rx', b, -PI / 2], ['rz', a, turn],
  ];

  const table: Record<GateName, GateMaths> = {
    gphase: {
      matrix: (gamma) => matrixFrom([[polar(1, gamma)]]),
      inverse: (gamma) => ['gphase', [], negateAngle(gamma)],
    },

    id: fixed([[1, 0], [0, 1]], []),
    x: fixed([[0, 1], [1, 0]], [['rx', a, PI], ['gphase', [], PI / 2]]),
    y: fixed([[0, minusI], [i, 0]], [['ry', a, PI], ['gphase', [], PI / 2]]),
    z: phase(-1, PI),
    h: fixed([[R, R], [R, -R]], [['z', a], ['ry', a, PI / 2]]),
    // (Y + Z)/√2: it exchanges the Y and Z axes as h does X and Z.
    k: fixed([[R, [0, -R]], [[0, R], -R]], [['z', a], ['rx', a, -PI / 2]]),
    s: phase(i, PI / 2, 'sdg'),
    sdg: phase(minusI, -PI / 2, 's'),
    t: phase([R, R], PI / 4, 'tdg'),
    tdg: phase([R, -R], -PI / 4, 't'),
    sx: rootX(1, 'sxdg'),
    sxdg: rootX(-1, 'sx'),

    p: {
      matrix: (lambda) => matrix2(1, 0, 0, polar(1, lambda)),
      inverse: (lambda) => ['p', a, negateAngle(lambda)],
      decomposition: (lambda) => [['rz', a, lambda], ['gphase', [], half(lambda)]],
    },
    rx: rotation('rx', 'X'),
    ry: rotation('ry', 'Y'),
    rz: rotation('rz', 'Z'),
    r: {
      matrix: rMatrix,
      inverse: (theta, phi) => ['r', a, negateAngle(theta), phi],
      decomposition: (theta, phi) => [['rz', a, negateAngle(phi)], ['rx', a, theta], ['rz', a, phi]],
    },
    u: {
      matrix: uMatrix,
      inverse: (theta, phi, lambda) => ['u', a, negateAngle(theta), negateAngle(lambda), negateAngle(phi)],
      decomposition: (theta, phi, lambda) =>
        [['rz', a, lambda], ['ry', a, theta], ['rz', a, phi], ['gphase', [], half(addAngles(phi, lambda))]],
    },
    // IonQ's native gates, here in radians: gpi(φ) = cos φ·X + sin φ·Y, and gpi2(φ) = r(π/2, φ).
    gpi: {
      matrix: (phi) => matrix2(0, polar(1, -phi), polar(1, phi), 0),
      decomposition: (phi) => [['r', a, PI, phi], ['gphase', [], PI / 2]],
    },
    gpi2: {
      matrix: (phi) => rMatrix(PI / 2, phi),
      inverse: (phi) => ['gpi2', a, addAngles(phi, PI)],
      decomposition: (phi) => [['r', a, PI / 2, phi]],
    },

    cx: control('x'),
    cy: control('y', () => [['sdg', b], ['cx', ab], ['s', b]]),
    cz: control('z', () => [['h', b], ['cx', ab], ['h', b]]),
    ch: control('h', () => [['ry', b, PI / 4], ['cx', ab], ['ry', b, -PI / 4]]),
    cs: control('s', () => [['cp', ab, PI / 2]], 'csdg'),
    csdg: control('sdg', () => [['cp', ab, -PI / 2]], 'cs'),
    csx: control('sx', () => [['h', b], ['cs', ab], ['h', b]], 'csxdg'),
    csxdg: control('sxdg', () => [['h', b], ['csdg', ab], ['h', b]], 'csx'),
    cp: controlledRotation('p', 'cp', (lambda) => [['p', a, half(lambda)], ...halves('p', lambda)]),
    crx: controlledRotation('rx', 'crx', (theta) => [['h', b], ['crz', ab, theta], ['h', b]]),
    cry: controlledRotation('ry', 'cry', (theta) => halves('ry', theta)),
    crz: controlledRotation('rz', 'crz', (theta) => halves('rz', theta)),
    cu: {
      matrix: (theta, phi, lambda, gamma) => controlledMatrix(uMatrix(theta, phi, lambda, gamma), [1]),
      inverse: (theta, phi, lambda, gamma) => ['cu', ab, negateAngle(theta), negateAngle(lambda), negateAngle(phi), negateAngle(gamma)],
      decomposition: (theta, phi, lambda, gamma) => [
        ['p', a, addAngles(gamma, half(addAngles(lambda, phi)))], ['rz', b, half(subtractAngles(lambda, phi))], ['cx', ab],
        ['rz', b, negateAngle(half(addAngles(phi, lambda)))], ['ry', b, negateAngle(half(theta))], ['cx', ab],
        ['ry', b, half(theta)], ['rz', b, phi],
      ],
    },

    swap: fixed([[1, 0, 0, 0], [0, 0, 1, 0], [0, 1, 0, 0], [0, 0, 0, 1]], [['cx', ab], ['cx', ba], ['cx', ab]]),
    iswap: fixed([[1, 0, 0, 0], [0, 0, i, 0], [0, i, 0, 0], [0, 0, 0, 1]],
      [['s', a], ['s', b], ['h', a], ['dcx', ab], ['h', b]], ['xx_plus_yy', ab, PI, 0]),
    dcx: fixed([[1, 0, 0, 0], [0, 0, 0, 1], [0, 1, 0, 0], [0, 0, 1, 0]], [['cx', ab], ['cx', ba]], ['dcx', ba]),
    ecr: fixed([[0, R, 0, [0, R]], [R, 0, [0, -R], 0], [0, [0, R], 0, R], [[0, -R], 0, R, 0]],
      [['s', a], ['sx', b], ['cx', ab], ['x', a], ['gphase', [], -PI / 4]]),
    rxx: rotation('rxx', 'XX', (theta) => [['cx', ab], ['rx', a, theta], ['cx', ab]]),
    ryy: rotation('ryy', 'YY', (theta) => [['s', a], ['s', b], ['rxx', ab, theta], ['sdg', a], ['sdg', b]]),
    rzz: rotation('rzz', 'ZZ', (theta) => [['cx', ab], ['rz', b, theta], ['cx', ab]]),
    rzx: rotation('rzx', 'ZX', (theta) => [['h', b], ['rzz', ab, theta], ['h', b]]),
    xx_plus_yy: {
      matrix: (theta, beta) => parityMatrix([0, 0], [theta, beta]),
      inverse: (theta, beta) => ['xx_plus_yy', ab, negateAngle(theta), beta],
      decomposition: (theta, beta) => exchange(theta, 1, negateAngle(beta)),
    },
    xx_minus_yy: {
      matrix: (theta, beta) => parityMatrix([theta, beta], [0, 0]),
      inverse: (theta, beta) => ['xx_minus_yy', ab, negateAngle(theta), beta],
      decomposition: (theta, beta) => exchange(theta, -1, beta),
    },
    // The Mølmer–Sørensen gate ms(φ0, φ1, θ) = exp(−iθ/2 · gpi(φ0) ⊗ gpi(φ1)), with φ0 on the first operand.
    ms: {
      matrix: (phi0, phi1, theta) => parityMatrix([theta, phi0 + phi1], [theta, phi1 - phi0]),
      inverse: (phi0, phi1, theta) => ['ms', ab, phi0, phi1, negateAngle(theta)],
      decomposition: (phi0, phi1, theta) =>
        [['rz', a, negateAngle(phi0)], ['rz', b, negateAngle(phi1)], ['rxx', ab, theta], ['rz', a, phi0], ['rz', b, phi1]],
    },

    ccx: control('cx', () => [['h', c], ['ccz', [0, 1, 2]], ['h', c]]),
    ccz: control('cz', () => [
      ['cx', [1, 2]], ['tdg', c], ['cx', [0, 2]], ['t', c], ['cx', [1, 2]], ['tdg', c], ['cx', [0, 2]], ['t', c],
      ['t', b], ['cx', ab], ['t', a], ['tdg', b], ['cx', ab],
    ]),
    cswap: control('swap', () => [['cx', [2, 1]], ['ccx', [0, 1, 2]], ['cx', [2, 1]]]),
  };
  const entries = Object.entries(table).map(([name, maths]) => [name, { ...GATE_SHAPES[name as GateName], ...maths }]);
  return Object.fromEntries(entries) as Record<GateName, GateInfo>;
}

/** Each standard gate's record. Names and matrices are Qiskit's. */
export const GATES: Readonly<Record<GateName, GateInfo>> = /* @__PURE__ */ gateTable();
