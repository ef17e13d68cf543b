import { QError } from '@q/core';
import type { Price } from '@q/core';

/** What some jobs use up. */
export interface Spending {
  /** Absent where the vendor decides, as its estimator does for a precision. */
  readonly shots?: number;
  /** Absent if the device states no price, or charges by time. */
  readonly price?: { readonly amount: number; readonly currency: string };
}

/** The price of circuits and shots at a device's rates. */
export function spendingOf(rates: Price | undefined, circuits: number, shots: number | undefined): Spending {
  if (!rates || rates.perSecond || shots === undefined) return shots === undefined ? {} : { shots };
  return {
    shots,
    price: { amount: circuits * (rates.perCircuit ?? 0) + shots * (rates.perShot ?? 0), currency: rates.currency },
  };
}

/** The sum of jobs on one device. A figure that any of them lacks is left out. */
export function totalSpending(parts: readonly Spending[]): Spending {
  const shots = parts.reduce((sum, part) => sum + (part.shots ?? NaN), 0);
  const amount = parts.reduce((sum, part) => sum + (part.price?.amount ?? NaN), 0);
  const currency = parts[0]?.price?.currency;
  return {
    ...(shots >= 0 && { shots }),
    ...(amount >= 0 && currency !== undefined && { price: { amount, currency } }),
  };
}

/** The most that a budget lets through. */
export interface BudgetLimits {
  readonly maxShots?: number;
  /** In `currency`. A job whose price cannot be known beforehand is then refused. */
  readonly maxCost?: number;
  /** By default that of the first device charged. */
  readonly currency?: string;
}

/** A limit on spending, which several devices may share. Failed jobs count, since they may have been billed. */
export class Budget {
  #shots = 0;
  #cost = 0;
  #currency: string | undefined;

  constructor(private readonly limits: BudgetLimits) {
    for (const name of ['maxShots', 'maxCost'] as const) {
      if (!((limits[name] ?? 0) >= 0))
        throw new QError('INVALID_ARGUMENT', `${name} must be at least 0, not ${limits[name]}.`);
    }
    this.#currency = limits.currency;
  }

  get spent(): { shots: number; cost: number } {
    return { shots: this.#shots, cost: this.#cost };
  }

  /** @internal Refuses with `BUDGET_EXCEEDED` unless this much more fits. */
  check(backend: string, { shots, price }: Spending): void {
    const { maxShots, maxCost } = this.limits;
    const refuse = (reason: string): never => {
      throw new QError('BUDGET_EXCEEDED', `${reason}. Ask for less, or change the budget.`, { details: this.spent });
    };
    if (maxShots !== undefined) {
      if (shots === undefined) refuse(`${backend} would choose the shots itself, so a budget cannot limit them`);
      else if (this.#shots + shots > maxShots) {
        refuse(
          `${backend} would take ${shots} shots, and the budget has ${maxShots - this.#shots} of ${maxShots} left`,
        );
      }
    }
    if (maxCost === undefined) return;
    if (!price)
      return refuse(`The price on ${backend} is not known beforehand, so only a budget of shots can limit it`);
    const { amount, currency } = price;
    if (currency !== (this.#currency ?? currency))
      refuse(`${backend} charges in ${currency}, and the budget is in ${this.#currency}`);
    // Sums of prices carry rounding errors.
    if (this.#cost + amount > maxCost * (1 + 1e-12)) {
      const left = (maxCost - this.#cost).toFixed(2);
      refuse(`${backend} would cost ${amount.toFixed(2)} ${currency}, and the budget has ${left} of ${maxCost} left`);
    }
  }

  /** @internal Takes the spending out of the budget, and returns a function that puts it back. */
  charge(backend: string, spending: Spending): () => void {
    this.check(backend, spending);
    const { shots = 0, price } = spending;
    this.#currency ??= price?.currency;
    const add = (sign: number): void => {
      this.#shots += sign * shots;
      if (price?.currency === this.#currency) this.#cost += sign * (price?.amount ?? 0);
    };
    add(1);
    return () => add(-1);
  }
}

/** A budget for the `budget` option. It counts what this process submits. */
export function createBudget(limits: BudgetLimits): Budget {
  return new Budget(limits);
}
