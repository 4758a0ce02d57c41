import { isPromiseLike, PortcullisError, StoreUnavailableError, type Awaitable } from '../../../polar/src/index.js';

export const HOOK_TIMEOUT_MS = 5000;

/** Runs the application's own code, and reports its failure as an outage of `store`, unless it is meant for the caller. */
export function askStore<T>(store: string, ask: () => Awaitable<T>): Awaitable<T> {
  const fail = (cause: unknown): never => {
    throw isDeliberate(cause) ? cause : new StoreUnavailableError(store, { cause });
  };
  try {
    const answer = ask();
    return isPromiseLike(answer) ? answer.then(undefined, fail) : answer;
  } catch (error) {
    return fail(error);
  }
}

/** As `askStore`, and silence is an outage too. Only for what does no harm by finishing late. */
export function askInTime<T>(store: string, ask: () => Awaitable<T>): Awaitable<T> {
  return askStore(store, () => {
    const answer = ask();
    return isPromiseLike(answer) ? withinTime(Promise.resolve(answer)) : answer;
  });
}

/** One of our errors, or one that has chosen its HTTP status, as Nest's exceptions and `http-errors` do. */
export function isDeliberate(error: unknown): boolean {
  return error instanceof PortcullisError || (error instanceof Error && ('getStatus' in error || 'expose' in error));
}

function withinTime<T>(work: Promise<T>): Promise<T> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => reject(new Error(`No answer in ${HOOK_TIMEOUT_MS} ms`)), HOOK_TIMEOUT_MS);
    work.finally(() => clearTimeout(timer)).then(resolve, reject);
  });
}
