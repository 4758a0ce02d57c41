import { abandon } from '../../../polar/src/index.js';
import { RuleError } from '../decisions/rule-error.js';
import { after, type Evaluation, type Step } from './evaluation.js';

/**
 * For a rule that hands `hasPermission` to the application's code: it fails unless that code waited for every answer.
 * A promise is truthy, so `hasPermission(a) && hasPermission(b)` would grant on the second alone.
 */
export function requireAwaiting(rule: Step): Step {
  const checked = after(rule, (verdict, { unawaited }) => {
    if (!unawaited?.size) return verdict;
    throw new RuleError('rule_failed', 'hasPermission returns a promise, and the rule did not await it');
  });
  return (evaluation) => {
    evaluation.unawaited = new Set();
    return checked(evaluation);
  };
}

/** The answer as the application's code gets it. It counts as unawaited until something waits for it. */
export function watchAnswer(answer: Promise<boolean>, { unawaited }: Evaluation): Promise<boolean> {
  const watched = new WatchedAnswer((resolve) => resolve(answer));
  abandon(watched);
  watched.unawaited = unawaited?.add(watched);
  return watched;
}

// `await` skips the `then` of a plain promise, and giving one its own makes V8 slow down every promise in the process.
class WatchedAnswer extends Promise<boolean> {
  static override readonly [Symbol.species] = Promise;

  unawaited: Set<object> | undefined;

  override then<Fulfilled = boolean, Rejected = never>(
    onFulfilled?: ((granted: boolean) => Fulfilled | PromiseLike<Fulfilled>) | null,
    onRejected?: ((reason: unknown) => Rejected | PromiseLike<Rejected>) | null,
  ): Promise<Fulfilled | Rejected> {
    this.unawaited?.delete(this);
    return super.then(onFulfilled, onRejected);
  }
}
