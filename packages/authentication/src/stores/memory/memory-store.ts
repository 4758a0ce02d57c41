import { checkInteger, checkOptions } from '../../options/check-options.js';
import type { CounterStore, SessionStore, Store, TicketStore } from '../store.js';
import { MemorySessions } from './memory-sessions.js';
import { Shelves } from './shelves.js';

/** The options of `MemoryStore`. */
export interface MemoryStoreOptions {
  /** How many sessions it holds, and how many tickets or counters of each kind. Defaults to 100,000. */
  readonly capacity?: number;
}

/** Keeps everything in this process, so a restart logs everyone out and no other process sees any of it. */
export class MemoryStore implements Store {
  readonly sessions: SessionStore;
  readonly tickets: TicketStore;
  readonly counters: CounterStore;

  constructor(options: MemoryStoreOptions = {}) {
    checkOptions('MemoryStore', options, ['capacity']);
    const { capacity = 100_000 } = options;
    checkInteger('MemoryStore.capacity', capacity, 1, 2 ** 23);
    this.sessions = new MemorySessions(capacity);
    this.tickets = memoryTickets(new Shelves(capacity));
    this.counters = memoryCounters(new Shelves(capacity));

    if (process.env.NODE_ENV === 'production') {
      const problem =
        'Sessions, nonces and rate limits are in memory: a restart forgets them, and no process shares them.';
      process.emitWarning(`${problem} Set \`store\` to a SqlStore or a RedisStore.`, {
        code: 'PORTCULLIS_MEMORY_STORE',
      });
    }
  }
}

function memoryTickets(tickets: Shelves<{ value: string; expiresAt: number }>): TicketStore {
  return {
    put(key, value, expiresAt) {
      if (tickets.find(key)) return false;
      tickets.add(key, { value, expiresAt });
      return true;
    },
    take(key) {
      const ticket = tickets.find(key);
      tickets.delete(key);
      return ticket?.value;
    },
  };
}

function memoryCounters(counters: Shelves<{ count: number; expiresAt: number }>): CounterStore {
  return {
    add(key, amount, windowMs) {
      const now = Date.now();
      const counter = counters.find(key) ?? counters.add(key, { count: 0, expiresAt: now + windowMs });
      counter.count = Math.max(0, counter.count + amount);
      return { count: counter.count, msLeft: counter.expiresAt - now };
    },
  };
}
