import { MemoryStore } from 'nest-portcullis';
import { RedisStore } from 'nest-portcullis/redis';
import { SqlStore, storeMigration } from 'nest-portcullis/sql';
import { storeContract } from 'nest-portcullis/testing';
import { beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { driver, drizzle, synchronousDrizzle, typeorm } from '../sql/adapters-clients.js';
import { describeDatabases, REDIS_URL } from '../support/databases.js';
import { redisClient, redisPrefix } from '../support/redis.js';

/** The names of the checks that a store fails, each with its reason. */
async function failuresOf(open) {
  const failures = {};
  for (const { name, run } of storeContract(open)) await run().catch((error) => (failures[name] = error.message));
  return failures;
}

describe('MemoryStore', () => {
  const store = new MemoryStore();
  for (const { name, run } of storeContract(() => store)) it(name, run);
});

describeDatabases(
  'SqlStore',
  (on) => {
    beforeAll(() => storeMigration.up(on.db));
    for (const { name, run } of storeContract(() => new SqlStore(on.db))) it(name, run);

    const libraries = { typeorm, drizzle, driver, ...(on.dialect === 'sqlite' && { synchronousDrizzle }) };
    it.each(Object.keys(libraries))('passes them all through %s', async (library) => {
      const { db, close } = await libraries[library](on);
      onTestFinished(async () => void (await close()));
      expect(await failuresOf(() => new SqlStore(db))).toEqual({});
    });
  },
  undefined,
  { isShared: true },
);

describe.skipIf(!REDIS_URL)('RedisStore', () => {
  let prefix;
  for (const { name, run } of storeContract(() => new RedisStore(redisClient(), { prefix }))) {
    it(name, () => {
      ({ prefix } = redisPrefix());
      return run();
    });
  }

  it.each([{ protocol: 2 }, { replyMapping: 'resp3' }])(
    "passes them all under the client's own prefix, and %j",
    async (protocol) => {
      const own = redisPrefix();
      const options = { keyPrefix: own.prefix, lazyConnect: true, stringNumbers: true, enableAutoPipelining: true };
      const client = redisClient(REDIS_URL, { ...options, ...protocol });
      expect(await failuresOf(() => new RedisStore(client))).toEqual({});
      expect((await own.keys()).some((key) => key.startsWith(`${own.prefix}portcullis:user:`))).toBe(true);
    },
  );
});

it('fails a store that reads and then writes, on every race and nothing else', async () => {
  const { sessions, tickets, counters } = new MemoryStore();
  const pause = () => new Promise(setImmediate);
  const careless = {
    sessions: {
      ...Object.fromEntries(
        ['find', 'delete', 'list', 'deleteAll'].map((name) => [name, sessions[name].bind(sessions)]),
      ),
      async create(session, most = Infinity) {
        const live = sessions.list(session.userId).filter(({ expiresAt }) => expiresAt > Date.now());
        const ended = live.slice(0, Math.max(0, live.length + 1 - most)).map(({ id }) => id);
        await pause();
        ended.forEach((id) => sessions.delete(id));
        sessions.create(session);
        return ended;
      },
      async swap(next, expectedHash) {
        if (sessions.find(next.id)?.tokenHash !== expectedHash) return false;
        await pause();
        sessions.create(next);
        return true;
      },
    },
    tickets: {
      async put(key, value, expiresAt) {
        const isFree = tickets.put(key, '', 0);
        await pause();
        if (isFree) tickets.put(key, value, expiresAt);
        return isFree;
      },
      async take(key) {
        const value = tickets.take(key);
        if (value !== undefined) tickets.put(key, value, Infinity);
        await pause();
        tickets.take(key);
        return value;
      },
    },
    counters: {
      async add(key, amount, windowMs) {
        counters.add(key, amount, windowMs);
        await pause();
        return counters.add(key, 0, windowMs);
      },
    },
  };
  const races = storeContract(() => careless).filter(({ name }) => /\brac(e|ing)/.test(name));
  expect(races).toHaveLength(6);
  expect(Object.keys(await failuresOf(() => careless))).toEqual(races.map(({ name }) => name));
});
