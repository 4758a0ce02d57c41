import { checkMethods, checkOptions, checkType } from '../../authentication/src/index.js';
import type { CounterStore, SessionStore, Store, TicketStore } from '../../authentication/src/index.js';
import { ConfigurationError } from '../../polar/src/index.js';
import { Connection, type RedisClient } from './connection.js';
import { msUntil, RedisSessions } from './redis-sessions.js';
import { ADD_TO_COUNTER, PUT_TICKET, TAKE_TICKET } from './scripts.js';

/** The options of `RedisStore`. */
export interface RedisStoreOptions {
  /** Starts every key. Applications with the same prefix share their logins. Defaults to `portcullis:`. */
  readonly prefix?: string;
}

/**
 * A store on the application's ioredis client, which the application closes. The server must not evict keys.
 *
 * @example
 * SecurityModule.forRoot({ jwt, users, store: new RedisStore(new Redis(url)) });
 */
export class RedisStore implements Store {
  readonly sessions: SessionStore;
  readonly tickets: TicketStore;
  readonly counters: CounterStore;

  constructor(client: RedisClient, options: RedisStoreOptions = {}) {
    checkClient(client);
    checkOptions('RedisStore', options, ['prefix']);
    checkType('RedisStore.prefix', options.prefix, 'string');
    const redis = new Connection(client, options.prefix ?? 'portcullis:');
    this.sessions = new RedisSessions(redis);
    this.tickets = redisTickets(redis);
    this.counters = redisCounters(redis);
  }
}

function checkClient(client: RedisClient): void {
  if (typeof client?.status !== 'string') throw new ConfigurationError('RedisStore needs an ioredis client');
  checkMethods("RedisStore's client", client, ['mget', 'eval', 'time']);
  if (client.isCluster) {
    throw new ConfigurationError("RedisStore does not work on Redis Cluster: a user's sessions must change together");
  }
}

function redisTickets(redis: Connection): TicketStore {
  return {
    put: async (key, value, expiresAt, deadline) =>
      Number(await redis.runOnce(PUT_TICKET, [key, value, msUntil(expiresAt)], deadline)) === 1,
    take: async (key, deadline) => (await redis.runOnce<string | null>(TAKE_TICKET, [key], deadline)) ?? undefined,
  };
}

function redisCounters(redis: Connection): CounterStore {
  return {
    async add(key, amount, windowMs, deadline) {
      const [count, msLeft] = await redis.runOnce<unknown[]>(ADD_TO_COUNTER, [key, amount, windowMs], deadline);
      return { count: Number(count), msLeft: Number(msLeft) };
    },
  };
}
