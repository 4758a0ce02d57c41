import { Kysely, MysqlDialect, sql } from 'kysely';
import { RedisStore } from 'nest-portcullis/redis';
import { SqlStore, storeMigration } from 'nest-portcullis/sql';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { site } from '../e2e/authentication/accounts-site.js';
import { describeDatabases, mysqlPool, REDIS_URL } from '../support/databases.js';
import { redisClient, redisPrefix } from '../support/redis.js';

describe.skipIf(!REDIS_URL)('a command that ioredis sends again, since its answer was lost', () => {
  function open() {
    const client = redisClient(REDIS_URL, { retryStrategy: () => 1 });
    const loseNextAnswer = () =>
      vi.spyOn(client, 'eval').mockImplementationOnce((...args) => {
        const { stream } = client;
        stream.removeAllListeners('data').once('data', () => stream.destroy());
        return client.eval(...args);
      });
    return { store: new RedisStore(client, { prefix: redisPrefix().prefix }), loseNextAnswer };
  }

  it('is not taken for the reuse of a refresh token', async () => {
    const { store, loseNextAnswer } = open();
    const { login, refresh, heard } = await site({ store, storeTimeout: '30s', sessions: { reuseGrace: 0 } });
    const first = await login();
    loseNextAnswer();
    const second = await refresh(first);
    expect([second.status, heard('refreshTokenReuse')]).toEqual([200, []]);
    expect((await refresh(second.body)).status).toBe(200);
    expect((await refresh(first)).status).toBe(401);
  });

  it('takes no second attempt off a count', async () => {
    const { store, loseNextAnswer } = open();
    await store.counters.add('limit:a', 3, 60_000);
    loseNextAnswer();
    await expect(store.counters.add('limit:a', -1, 60_000)).rejects.toThrow('answer was lost');
    expect((await store.counters.add('limit:a', 0, 60_000)).count).toBe(2);
  });

  it('is an outage, and does not pass for a spent nonce or token', async () => {
    const { store, loseNextAnswer } = open();
    await store.tickets.put('reset:a', 'value', Date.now() + 60_000);
    loseNextAnswer();
    await expect(store.tickets.put('nonce:a', 'value', Date.now() + 60_000)).rejects.toThrow('answer was lost');
    loseNextAnswer();
    await expect(store.tickets.take('reset:a')).rejects.toThrow('answer was lost');
  });
});

describeDatabases(
  'SqlStore',
  (on) => {
    it('keeps text as text under NO_BACKSLASH_ESCAPES, though mysql2 escapes it in the client', async () => {
      const pool = mysqlPool(on.url).on('connection', (each) => each.query("set sql_mode = 'NO_BACKSLASH_ESCAPES'"));
      const db = new Kysely({ dialect: new MysqlDialect({ pool }) });
      onTestFinished(() => db.destroy());
      await storeMigration.up(db);
      const { sessions, tickets } = new SqlStore(db);
      const [userAgent, expiresAt] = [`o'brien \\ "é"`, Date.now() + 60_000];
      const session = { format: 1, id: 'a', userId: 'ana', tokenHash: 'b', userAgent, expiresAt };
      await sessions.create(session);
      await tickets.put('reset:a', userAgent, expiresAt);
      expect([await sessions.find('a'), await tickets.take('reset:a')]).toEqual([session, userAgent]);
    });
  },
  ['mysql'],
);

describeDatabases('storeMigration', (on) => {
  it('finishes a run that was cut short, and keeps what is there', async () => {
    await storeMigration.up(on.db);
    const { tickets, counters } = new SqlStore(on.db);
    await tickets.put('reset:a', 'value', Date.now() + 60_000);
    await sql`drop table portcullis_counters`.execute(on.db);
    await storeMigration.up(on.db);
    expect([await tickets.take('reset:a'), (await counters.add('limit:a', 1, 60_000)).count]).toEqual(['value', 1]);
  });
});
