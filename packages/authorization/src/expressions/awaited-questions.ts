import { abandon, andThen } from '../../../polar/src/index.js';
import { RuleError } from '../decisions/rule-error.js';
import type { CallerContext } from './rule-context.js';

/**
 * Calls a function of the application's, and refuses its answer unless it waited for every `hasPermission` that it
 * asked. A promise is truthy, so `hasPermission(a) && hasPermission(b)` would grant on the second alone.
 */
export function askAwaiting<Context extends CallerContext>(
  context: Context,
  ask: (context: Context) => unknown,
): unknown {
  let unheard: Set<object> | undefined;
  const hasPermission: CallerContext['hasPermission'] = (...question) => {
    const answer = context.hasPermission(...question);
    abandon(answer);
    (unheard ??= new Set()).add(answer);
    return whenAwaited(answer, () => unheard?.delete(answer));
  };
  return andThen(ask({ ...context, hasPermission }), (answer) => {
    if (!unheard?.size) return answer;
    throw new RuleError('rule_failed', 'hasPermission returns a promise, and the rule did not await it');
  });
}

function whenAwaited<T>(promise: Promise<T>, notice: () => void): Promise<T> {
  const original = promise.then.bind(promise);
  const then: Promise<T>['then'] = (...handlers) => {
    notice();
    return original(...handlers);
  };
  // `await` calls no `then` of a promise whose constructor is Promise.
  return Object.assign(promise, { constructor: undefined, then });
}
