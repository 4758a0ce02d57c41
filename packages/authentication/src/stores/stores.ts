import { toTimeoutMs } from '../../../polar/src/index.js';
import { checkMethods } from '../options/check-options.js';
import { MemoryStore } from './memory/memory-store.js';
import { counted } from './store-answers.js';
import { StoreCalls } from './store-calls.js';
import type { StoreOptions } from './store-options.js';
import type { Count, Store } from './store.js';
import { StoredSessions } from './stored-sessions.js';
import { Tickets } from './tickets.js';

/** Adds to one counter. */
export type AddToCounter = (key: string, amount: number, windowMs: number) => Promise<Count>;

/** The one way to an application's store. Every call has a time-out, and fails only with `StoreUnavailableError`. */
export class Stores {
  readonly #calls: StoreCalls;
  #store: Store | undefined;

  constructor({ store, storeTimeout = '2s' }: StoreOptions) {
    if (store !== undefined) {
      checkMethods('store.sessions', store?.sessions, ['create', 'find', 'swap', 'delete', 'list', 'deleteAll']);
      checkMethods('store.tickets', store.tickets, ['put', 'take']);
      checkMethods('store.counters', store.counters, ['add']);
    }
    this.#store = store;
    this.#calls = new StoreCalls(toTimeoutMs('storeTimeout', storeTimeout));
  }

  sessions(): StoredSessions {
    return new StoredSessions(this.#open().sessions, this.#calls);
  }

  /** `kind` is a fixed word in lower case, such as `reset`. */
  tickets<Value>(kind: string): Tickets<Value> {
    return new Tickets(kind, this.#open().tickets, this.#calls);
  }

  counters(): AddToCounter {
    const { counters } = this.#open();
    return (key, amount, windowMs) =>
      this.#calls.write('counter store', async (deadline) =>
        counted(await counters.add(key, amount, windowMs, deadline)),
      );
  }

  /** An application that stores nothing gets no memory store, and so no warning about one. */
  #open(): Store {
    return (this.#store ??= new MemoryStore());
  }
}
