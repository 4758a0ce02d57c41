import type { Authentication } from '../../../authentication/src/index.js';
import { isPromiseLike, type Awaitable } from '../../../polar/src/index.js';
import type { Budget } from './values/budget.js';

/** A `hasPermission` that did not hold. */
export interface Refusal {
  readonly target: unknown;
  readonly permission: string;
}

/** Everything that one run of a rule can see. */
export interface Evaluation {
  readonly authentication: Authentication;
  /** The object whose method is guarded. */
  readonly target: unknown;
  readonly args: readonly unknown[];
  /** `returnObject` or `filterObject`. */
  readonly subject: unknown;
  /** `#this`, inside a selection or projection. */
  readonly element: unknown;
  /** Shared by a selection or projection and those inside it. */
  readonly budget?: Budget;
  /** Kept to choose between 403 and 404. */
  refusals: Refusal[] | undefined;
  /** The answers of `hasPermission` that the application's code has asked for, and not waited for. */
  unawaited?: Set<object>;
}

export function createEvaluation(
  authentication: Authentication,
  target: unknown,
  args: readonly unknown[],
  subject?: unknown,
): Evaluation {
  return { authentication, target, args, subject, element: undefined, refusals: undefined };
}

/** A compiled piece of an expression. It returns a promise only when something in it had to wait. */
export type Step = (evaluation: Evaluation) => unknown;

export function after(step: Step, next: (value: unknown, evaluation: Evaluation) => unknown): Step {
  return (evaluation) => {
    const value = step(evaluation);
    return isPromiseLike(value)
      ? Promise.resolve(value).then((settled) => next(settled, evaluation))
      : next(value, evaluation);
  };
}

export function afterBoth(left: Step, right: Step, next: (a: unknown, b: unknown) => unknown): Step {
  return after(left, (a, evaluation) => {
    const b = right(evaluation);
    return isPromiseLike(b) ? Promise.resolve(b).then((settled) => next(a, settled)) : next(a, b);
  });
}

export function afterAll(steps: readonly Step[], next: (values: unknown[], evaluation: Evaluation) => unknown): Step {
  return after(
    (evaluation) => mapInTurn(steps, (step) => step(evaluation)),
    next as (values: unknown, evaluation: Evaluation) => unknown,
  );
}

/** Maps one item at a time, staying synchronous until a result has to be waited for. */
export function mapInTurn<T, R>(items: readonly T[], map: (item: T) => Awaitable<R>): Awaitable<R[]> {
  const results: R[] = [];
  const finish = async (pending: PromiseLike<R>): Promise<R[]> => {
    results.push(await pending);
    while (results.length < items.length) results.push(await map(items[results.length]!));
    return results;
  };
  for (const item of items) {
    const result = map(item);
    if (isPromiseLike(result)) return finish(result);
    results.push(result);
  }
  return results;
}
