import type { Duration } from '../../../polar/src/index.js';
import type { Store } from './store.js';

export interface StoreOptions {
  /** Keeps sessions, single-use tickets and the counters of rate limits. Defaults to a `MemoryStore`. */
  readonly store?: Store;
  /** How long to wait for the store, and for a look-up in `users`, before answering 503. Defaults to 2 and 5 seconds. */
  readonly storeTimeout?: Duration;
}
