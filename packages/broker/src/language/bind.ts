import type { DispatchProblem, Offer } from '../contracts.js';
import { formulaError, reads } from './syntax.js';
import type { Comparison, Figure, Formula, FormulaSyntax } from './syntax.js';
import { apply, CONSTANT, SHARED } from './terms.js';
import type { AggregateTerm, BinaryOperator, BoundModel, Limit, Requirement, Term } from './terms.js';

type Node<Kind extends FormulaSyntax['kind']> = Extract<FormulaSyntax, { kind: Kind }>;

interface Scope {
  readonly formula: Formula;
  /** The backend that an unindexed figure means. */
  readonly backend?: number;
  readonly inAggregate?: boolean;
  /** The backends whose `shots` multiply this expression, which makes their cost and time count per shot. */
  readonly perShot?: readonly number[];
}

/** Spells a model out for its backends. This is where the language gets its meaning. */
export function bindModel({ model, offers, totalShots }: Omit<DispatchProblem, 'evaluate'>): BoundModel {
  const binder = new Binder(offers, totalShots);
  const requirements = model.constraints.flatMap((formula) => binder.requirements(formula));
  const objective = binder.bind(model.objective.syntax, { formula: model.objective });
  return { offers, totalShots, objective, requirements, terms: binder.terms, limits: binder.limits };
}

class Binder {
  readonly terms: Term[] = [];
  readonly limits: Limit[][];
  private readonly known = new Map<string, Term>();
  private readonly aggregates = new Map<FormulaSyntax, Term>();

  constructor(
    private readonly offers: readonly Offer[],
    private readonly totalShots: number,
  ) {
    this.limits = offers.map(() => []);
  }

  /** A constraint on `shots` or `used`, with no index or aggregate, holds for every backend. */
  requirements(formula: Formula): Requirement[] {
    const { ops, operands } = formula.syntax as Node<'comparison'>;
    const backends = reads(formula.syntax, ['shots', 'used'], true) ? [...this.offers.keys()] : [undefined];
    return backends.flatMap((backend) => {
      const sides = operands.map((operand) => this.bind(operand, { formula, backend }));
      return ops.map((op, i) => {
        const [left, right] = [sides[i]!, sides[i + 1]!];
        return { op, left, right, formula, isLocal: this.addLimits(op, left, right, formula) };
      });
    });
  }

  /** If the requirement comes down to a test of each backend alone, as `min(fidelity) >= 0.9` does, records those. */
  private addLimits(op: Comparison, left: Term, right: Term, formula: Formula): boolean {
    const test = (a: Term, b: Term): Term => this.binary(op, a, b, formula, formula.syntax.at);
    const owner = jointOwner(left, right);
    if (owner >= 0) this.limits[owner]!.push({ test: test(left, right), onlyIfUsed: false });
    if (owner !== SHARED) return owner >= 0;

    const [extreme, other] = left.owner === SHARED ? [left, right] : [right, left];
    if (other.owner !== CONSTANT || !isExtremeOfOwnParts(extreme) || op === '==' || op === '!=') return false;
    const isCapped = op.startsWith('<') === (extreme === left);
    if (isCapped !== (extreme.op === 'max')) return false;
    extreme.parts.forEach((part, backend) => {
      const partTest = extreme === left ? test(part, other) : test(other, part);
      this.limits[backend]!.push({ test: partTest, onlyIfUsed: extreme.usedOnly });
    });
    return true;
  }

  bind(syntax: FormulaSyntax, scope: Scope): Term {
    switch (syntax.kind) {
      case 'number':
        return this.constant(syntax.value);
      case 'totalShots':
        return this.constant(this.totalShots);
      case 'figure':
        return this.bindFigure(syntax, scope);
      case 'arithmetic':
        return this.bindArithmetic(syntax, scope);
      case 'aggregate':
        if (!this.aggregates.has(syntax)) this.aggregates.set(syntax, this.bindAggregate(syntax, scope.formula));
        return this.aggregates.get(syntax)!;
      case 'comparison': {
        const sides = syntax.operands.map((operand) => this.bind(operand, { ...scope, perShot: [] }));
        return syntax.ops
          .map((op, i) => this.binary(op, sides[i]!, sides[i + 1]!, scope.formula, syntax.at))
          .reduce((all, one) => this.binary('*', all, one, scope.formula, syntax.at));
      }
    }
  }

  private bindFigure(syntax: Node<'figure'>, scope: Scope): Term {
    const { figure, at } = syntax;
    const { formula, perShot = [] } = scope;
    const isAmount = figure === 'cost' || figure === 'execution_time';
    if (syntax.backend === undefined && !scope.inAggregate && figure !== 'shots' && figure !== 'used') {
      if (isAmount && perShot.length > 0) {
        const remedy = `Write sum(${figure} * shots), or give both the same index.`;
        throw formulaError('PARSE_ERROR', formula, at, `${figure} here is the total over all backends. ${remedy}`);
      }
      const op = figure === 'fidelity' ? 'min' : 'sum';
      return this.bindAggregate({ kind: 'aggregate', op, body: syntax, at }, formula);
    }
    const backend = this.backendOf(syntax, scope);
    const term = this.figure(figure, backend);
    if (!isAmount || !perShot.includes(backend)) return term;
    const quotient = this.binary('/', term, this.figure('shots', backend), formula, at);
    return this.binary('unlessIdle', quotient, this.figure('used', backend), formula, at);
  }

  private bindArithmetic({ op, left, right, at }: Node<'arithmetic'>, scope: Scope): Term {
    const outer = scope.perShot ?? [];
    let perShot = [outer, outer];
    if (op === '*') perShot = [right, left].map((other) => [...outer, ...this.shotFactors(other, scope)]);
    if (op === '/') perShot = [outer.filter((backend) => !this.shotFactors(right, scope).includes(backend)), []];
    if (op === '**') perShot = [[], []];
    const [a, b] = [left, right].map((side, i) => this.bind(side, { ...scope, perShot: perShot[i] }));
    const term = this.binary(op, a!, b!, scope.formula, at);
    if (!scope.inAggregate || !mayBeUndefined(term)) return term;
    return this.binary('unlessIdle', term, this.figure('used', scope.backend!), scope.formula, at);
  }

  /** The backends whose `shots` are a factor of the expression. */
  private shotFactors(syntax: FormulaSyntax, scope: Scope): number[] {
    if (syntax.kind === 'figure') return syntax.figure === 'shots' ? [this.backendOf(syntax, scope)] : [];
    if (syntax.kind !== 'arithmetic' || (syntax.op !== '*' && syntax.op !== '/')) return [];
    return [
      ...this.shotFactors(syntax.left, scope),
      ...(syntax.op === '*' ? this.shotFactors(syntax.right, scope) : []),
    ];
  }

  /** `min` and `max` range over the used backends, unless their body itself asks which are used. */
  private bindAggregate({ op, body }: Node<'aggregate'>, formula: Formula): Term {
    const parts = this.offers.map((_, backend) => this.bind(body, { formula, backend, inAggregate: true }));
    const usedOnly = op !== 'sum' && !reads(body, ['used'], true);
    if (parts.every((part) => part.kind === 'constant')) {
      return op === 'sum' ? this.constant(parts.length * parts[0]!.value) : parts[0]!;
    }
    const key = `${op} ${usedOnly} ${parts.map(({ id }) => id)}`;
    return this.intern(key, (id) => ({ id, owner: SHARED, kind: 'aggregate', op, parts, usedOnly }));
  }

  private backendOf({ backend: index, at }: Node<'figure'>, { backend, formula }: Scope): number {
    if (index === undefined) return backend!;
    const found = [...this.offers.keys()].filter((i) => i === index || this.offers[i]!.id === index);
    if (found.length === 1) return found[0]!;
    const fault = `${found.length === 0 ? 'there is no' : 'there is more than one'} backend ${JSON.stringify(index)}`;
    const ids = this.offers.map(({ id }) => id).join(', ');
    throw formulaError('UNKNOWN_BACKEND', formula, at, `${fault}. From position 0, the backends are ${ids}.`);
  }

  private binary(op: BinaryOperator, left: Term, right: Term, formula: Formula, at: number): Term {
    if (op === '/' && right.kind === 'constant' && right.value === 0) {
      throw formulaError('INVALID_ARGUMENT', formula, at, 'this divides by zero.');
    }
    if (left.kind === 'constant' && right.kind === 'constant') {
      const value = apply(op, left.value, right.value);
      if (Number.isFinite(value)) return this.constant(value);
      throw formulaError('INVALID_ARGUMENT', formula, at, `${left.value} ${op} ${right.value} is not a finite number.`);
    }
    const owner = jointOwner(left, right);
    return this.intern(`${left.id}${op}${right.id}`, (id) => ({
      id,
      owner,
      kind: 'binary',
      op,
      left,
      right,
      formula,
      at,
    }));
  }

  private figure(figure: Figure, owner: number): Term {
    return this.intern(`${figure} ${owner}`, (id) => ({ id, owner, kind: 'figure', figure }));
  }

  private constant(value: number): Term {
    return this.intern(`=${value}`, (id) => ({ id, owner: CONSTANT, kind: 'constant', value }));
  }

  private intern(key: string, make: (id: number) => Term): Term {
    let term = this.known.get(key);
    if (!term) {
      term = make(this.terms.length);
      this.terms.push(term);
      this.known.set(key, term);
    }
    return term;
  }
}

function jointOwner(left: Term, right: Term): number {
  if (left.owner === CONSTANT || left.owner === right.owner) return right.owner;
  return right.owner === CONSTANT ? left.owner : SHARED;
}

/** Whether the term can divide by zero or take a root of a negative number. */
export function mayBeUndefined(term: Term): boolean {
  return term.kind === 'binary' && (term.op === '**' || (term.op === '/' && term.right.kind !== 'constant'));
}

/** Whether the term is a `min` or `max` of which each part depends on its own backend alone. */
export function isExtremeOfOwnParts(term: Term): term is AggregateTerm {
  return term.kind === 'aggregate' && term.op !== 'sum' && term.parts.every(({ owner }, i) => owner === i);
}
