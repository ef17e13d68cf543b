import type { Angle, UnaryFunction } from '@q/core';
import { addAngles, binary, divideAngles, multiplyAngles, negateAngle, subtractAngles, unary } from './angle.js';

const OUTER_DERIVATIVES: Readonly<Record<UnaryFunction, (x: Angle) => Angle>> = {
  neg: () => -1,
  sin: (x) => unary('cos', x),
  cos: (x) => negateAngle(unary('sin', x)),
  tan: (x) => binary('**', unary('cos', x), -2),
  asin: (x) => binary('**', subtractAngles(1, multiplyAngles(x, x)), -0.5),
  acos: (x) => negateAngle(binary('**', subtractAngles(1, multiplyAngles(x, x)), -0.5)),
  atan: (x) => divideAngles(1, addAngles(1, multiplyAngles(x, x))),
  exp: (x) => unary('exp', x),
  ln: (x) => divideAngles(1, x),
  sqrt: (x) => divideAngles(0.5, unary('sqrt', x)),
};

/** The derivative of `angle` by the parameter `name`. It is the number 0 if the angle does not hold that parameter. */
export function derivative(angle: Angle, name: string): Angle {
  if (typeof angle === 'number') return 0;
  if (angle.kind === 'parameter') return angle.name === name ? 1 : 0;
  if (angle.kind === 'unary')
    return multiplyAngles(OUTER_DERIVATIVES[angle.op](angle.operand), derivative(angle.operand, name));
  const { left, right } = angle;
  const dLeft = derivative(left, name);
  const dRight = derivative(right, name);
  if (dLeft === 0 && dRight === 0) return 0;
  switch (angle.op) {
    case '+':
    case '-':
      return binary(angle.op, dLeft, dRight);
    case '*':
      return addAngles(multiplyAngles(dLeft, right), multiplyAngles(left, dRight));
    case '/':
      return divideAngles(subtractAngles(dLeft, multiplyAngles(angle, dRight)), right);
    case '**': {
      // Each part is left out when it vanishes: ln(left) may not exist for a constant exponent.
      const byBase =
        dLeft === 0 ? 0 : multiplyAngles(multiplyAngles(right, binary('**', left, subtractAngles(right, 1))), dLeft);
      return dRight === 0
        ? byBase
        : addAngles(byBase, multiplyAngles(multiplyAngles(angle, unary('ln', left)), dRight));
    }
  }
}
