// Answers of a store that must not be acted on.
import { ConfigurationError, StoreUnavailableError } from '../../../polar/src/index.js';
import type { Count } from './store.js';

/** A driver's result is truthy even if it changed no row, and would let every nonce be replayed. */
export function yesOrNo(answer: boolean): boolean {
  if (typeof answer === 'boolean') return answer;
  throw new ConfigurationError("A store's `put` and `swap` must return true or false");
}

/** rate-limiter-flexible takes a missing count for zero, which no limit refuses. */
export function counted(answer: Count): Count {
  if (Number.isFinite(answer?.count) && Number.isFinite(answer.msLeft)) return answer;
  throw new ConfigurationError("A store's `add` must return { count, msLeft }, as numbers");
}

/** An outage and not a refusal: during a rolling upgrade, a newer process can still serve this caller. */
export function unknownFormat(what: 'session' | 'ticket', found: unknown, known: number): StoreUnavailableError {
  const cause = new ConfigurationError(`A ${what} has format ${String(found)}, and this release reads only ${known}`);
  return new StoreUnavailableError(`${what} store`, { cause });
}
