import { Controller, Get } from '@nestjs/common';
import { Public, RateLimit, SecurityModule } from 'nest-portcullis';
import { RedisStore } from 'nest-portcullis/redis';
import { SqlStore, storeMigration } from 'nest-portcullis/sql';
import pg from 'pg';
import { describe, expect, it, onTestFinished } from 'vitest';
import { passwordEncoder, secret, serve, Users } from '../e2e/support/authentication.js';
import { createDatabase, hasServer, REDIS_URL } from '../support/databases.js';
import { redisClient, redisPrefix } from '../support/redis.js';
import { startProxy } from '../support/tcp-proxy.js';

const STORE_TIMEOUT = 750;
const PATIENCE = { timeout: 30_000, interval: 25 };
const ana = { username: 'ana', email: 'ana@example.com', password: 'correct horse battery' };

/** `socketTimeout` is the driver's own limit on a connection's silence; `queued` counts the commands that it holds. */
const SERVERS = {
  async redis(socketTimeout) {
    const { prefix } = redisPrefix();
    const proxy = await startProxy(REDIS_URL, 6379);
    const client = redisClient(proxy.url, { socketTimeout, retryStrategy: () => 25 });
    const queued = () => client.commandQueue.length + client.offlineQueue.length;
    return { proxy, queued, store: new RedisStore(client, { prefix }) };
  },

  async postgres(socketTimeout) {
    const { url, drop } = await createDatabase('postgres');
    onTestFinished(drop);
    const proxy = await startProxy(url, 5432);
    const pool = new pg.Pool({ connectionString: proxy.url, max: 4, query_timeout: socketTimeout });
    pool.on('error', () => undefined).on('connect', (client) => client.on('error', () => undefined));
    onTestFinished(() => void pool.end());
    const db = { dialect: 'postgres', query: async ({ text, values }) => (await pool.query(text, values)).rows };
    await storeMigration.up(db);
    const queued = () => pool.waitingCount + pool.totalCount - pool.idleCount;
    return { proxy, queued, store: new SqlStore(db) };
  },
};

async function start(store) {
  const served = { count: 0 };
  @Controller()
  class Routes {
    @Get('guarded')
    guarded() {
      served.count++;
    }

    @Get('limited')
    @Public()
    @RateLimit({ limit: 1000, window: '1m' })
    limited() {
      served.count++;
    }

    @Get('open')
    @Public()
    open() {}
  }
  const options = { jwt: { secret }, users: Users, passwordEncoder, store, storeTimeout: `${STORE_TIMEOUT}ms` };
  const module = SecurityModule.forRoot({ ...options, sessions: { reuseGrace: 0 } });
  const app = await serve({ imports: [module], controllers: [Routes] });
  await app.post('/auth/register', ana);
  const logIn = async () => (await app.post('/auth/login', ana)).body;
  const [live, ended] = [await logIn(), await logIn()];
  expect((await app.post('/auth/logout', undefined, ended.accessToken)).status).toBe(204);
  expect((await app.get('/guarded', live.accessToken)).status).toBe(200);
  return { ...app, served, live, ended };
}

describe.each(Object.keys(SERVERS))('%s', (name) => {
  const test = it.skipIf(name === 'redis' ? !REDIS_URL : !hasServer(name));

  test.each([
    ['refuses connections', 'refuse', undefined],
    ['hangs, and then delivers late', 'hang', undefined],
    ['never answers on its old connections again', 'lose', 2 * STORE_TIMEOUT],
  ])('is 503 while it %s, admits nobody, and comes back by itself', async (_, fault, socketTimeout) => {
    const { proxy, queued, store } = await SERVERS[name](socketTimeout);
    const { get, post, served, live, ended } = await start(store);
    const requests = [
      () => get('/guarded', live.accessToken),
      () => get('/guarded', ended.accessToken),
      () => get('/limited'),
      () => post('/auth/login', ana),
      () => post('/auth/login', { ...ana, password: 'wrong' }),
      () => post('/auth/refresh', { refreshToken: live.refreshToken }),
    ];
    const clients = [...requests, ...requests];
    let toSend = 200;

    if (fault === 'lose') proxy.lose();
    proxy[fault === 'lose' ? 'hang' : fault]();
    await Promise.all(
      clients.map(async (request, index) => {
        while (toSend-- > 0) {
          const { status } = await request();
          expect(status, `request ${index}`).toBe(503);
        }
      }),
    );
    expect(served.count).toBe(1);
    // One for each client from before the silence was noticed, and a few to see if it had ended.
    expect(queued()).toBeLessThan(3 * clients.length);
    expect((await get('/open')).status).toBe(200);

    await proxy.mend();
    await expect.poll(async () => (await requests[0]()).status, PATIENCE).toBe(200);
    await expect.poll(queued, PATIENCE).toBe(0);
    await expect.poll(async () => (await requests[2]()).status, PATIENCE).toBe(200);
    const statuses = [];
    for (const request of requests) statuses.push((await request()).status);
    expect(statuses).toEqual([200, 401, 200, 200, 401, 200]);
  });

  test('drops the writes that reach it after their deadline, but not a logout', async () => {
    const { proxy, store } = await SERVERS[name]();
    const { sessions, tickets, counters } = store;
    const expiresAt = Date.now() + 60_000;
    const session = (id, userId = 'ana') => ({ format: 1, id, userId, tokenHash: 'old', expiresAt });
    await sessions.create(session('a'));
    await sessions.create(session('b', 'bo'));
    await tickets.put('reset:a', 'value', expiresAt, performance.now() + 60_000);

    proxy.hang();
    const deadline = performance.now() + 100;
    const late = Promise.allSettled([
      sessions.create(session('c'), 1, deadline),
      sessions.swap({ ...session('a'), tokenHash: 'new' }, 'old', deadline),
      sessions.deleteAll('ana', undefined, deadline),
      tickets.put('nonce:b', 'value', expiresAt, deadline),
      tickets.take('reset:a', deadline),
      counters.add('limit:a', 5, 60_000, deadline),
    ]);
    const logout = sessions.delete('b');
    await expect.poll(() => performance.now() > deadline + 10, PATIENCE).toBe(true);
    await proxy.mend();

    expect((await late).map(({ reason }) => /missed its deadline/.test(reason))).toEqual(Array(6).fill(true));
    await logout;
    expect([await sessions.list('ana'), await sessions.list('bo')]).toEqual([[session('a')], []]);
    expect([await tickets.take('reset:a'), await tickets.take('nonce:b')]).toEqual(['value', undefined]);
    expect((await counters.add('limit:a', 1, 60_000)).count).toBe(1);
  });
});
