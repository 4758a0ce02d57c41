import { Cluster } from 'ioredis';
import { CamelCasePlugin } from 'kysely';
import { MemoryStore } from 'nest-portcullis';
import { createSecurity } from 'nest-portcullis/express';
import { RedisStore } from 'nest-portcullis/redis';
import { SqlStore, storeMigration } from 'nest-portcullis/sql';
import { afterEach, beforeAll, describe, expect, it, vi } from 'vitest';
import { Stores } from '../../packages/authentication/src/stores/stores.js';
import { passwordEncoder, secret, Users } from '../e2e/support/authentication.js';
import { describeDatabases, REDIS_URL } from '../support/databases.js';
import { redisClient, redisPrefix } from '../support/redis.js';

const FAR = 4_102_444_800_000;
const session = (id, changes = {}) => ({ format: 1, id, userId: 'ana', tokenHash: 'ab', expiresAt: FAR, ...changes });

// What release 0.1 writes. Later releases must read it, so these never change.
const STORED = {
  session: session('0a', { userId: 'zoë' }),
  json: '{"format":1,"id":"0a","userId":"zo\\u00eb","tokenHash":"ab","expiresAt":4102444800000}',
  user: '41b49787f585a2faf72fb738793ef4be8d77a61d5886b28327fbf745f1735f22',
  ticketKey: 'reset:3d872b2ab22a2475ca9ba197dc3cc954d8c991e44284994557fbcaf873cdb73f',
  ticket: '{"format":1,"expiresAt":4102444800000,"value":{"userId":"7"}}',
};

async function readsStoredData(store) {
  const stores = new Stores({ store });
  expect(await stores.sessions().find('0a')).toEqual(STORED.session);
  expect(await stores.sessions().list('zoë')).toEqual([STORED.session]);
  expect(await stores.sessions().swap(STORED.session, 'ab')).toBe(true);
  expect(await stores.tickets('reset').take('token')).toEqual({ userId: '7' });
  expect((await store.counters.add('limit:a', 1, 1000)).count).toBe(4);
}

afterEach(() => {
  vi.useRealTimers();
  vi.unstubAllEnvs();
  vi.restoreAllMocks();
});

describe('MemoryStore', () => {
  it('logs out the longest idle session when it is full', () => {
    const { sessions } = new MemoryStore({ capacity: 2 });
    for (const id of ['a', 'b']) sessions.create(session(id));
    sessions.find('a');
    sessions.create(session('c'));
    expect(sessions.list('ana').map(({ id }) => id)).toEqual(['a', 'c']);
  });

  it('refuses a flood rather than forget a nonce or a count, and has room again once it expires', () => {
    vi.useFakeTimers();
    const { tickets, counters } = new MemoryStore({ capacity: 2 });
    const flood = (key) => [() => tickets.put(key, '', Date.now() + 5000), () => counters.add(key, 1, 5000)];
    for (const write of [...flood('one:a'), ...flood('one:b')]) write();
    for (const write of flood('one:c')) expect(write).toThrow('is full');
    expect(flood('one:a').map((write) => write())).toEqual([false, { count: 2, msLeft: 5000 }]);
    expect(flood('other:c').map((write) => write())).toEqual([true, { count: 1, msLeft: 5000 }]);
    expect(vi.getTimerCount()).toBe(0);
    vi.advanceTimersByTime(5000);
    expect(flood('one:c').map((write) => write())).toEqual([true, { count: 1, msLeft: 5000 }]);
  });

  it('sweeps expired sessions', () => {
    vi.useFakeTimers();
    const { sessions } = new MemoryStore();
    sessions.create(session('a', { expiresAt: Date.now() + 1 }));
    vi.advanceTimersByTime(60_000);
    sessions.create(session('b'));
    expect(sessions.list('ana')).toEqual([session('b')]);
  });

  it('warns in production, and only an application that stores something', async () => {
    const warn = vi.spyOn(process, 'emitWarning').mockImplementation(() => undefined);
    const withUsers = { jwt: { secret }, users: new Users(), passwordEncoder };
    await createSecurity(withUsers);
    vi.stubEnv('NODE_ENV', 'production');
    const verifier = await createSecurity({ jwt: { secret } });
    expect(warn).not.toHaveBeenCalled();
    verifier.rateLimit({ limit: 1, window: 1 });
    await createSecurity(withUsers);
    expect(warn.mock.calls.map(([, { code }]) => code)).toEqual(Array(2).fill('PORTCULLIS_MEMORY_STORE'));
  });
});

describe('calls to a store', () => {
  it('are refused at once while it is silent, but for one at a time', async () => {
    vi.useFakeTimers();
    const store = new MemoryStore();
    const find = vi.spyOn(store.sessions, 'find').mockReturnValue(new Promise(() => undefined));
    const sessions = new Stores({ store, storeTimeout: '100ms' }).sessions();
    const ask = async () => sessions.find('a');
    const outage = { code: 'store_unavailable' };

    const first = expect(ask()).rejects.toMatchObject(outage);
    await vi.advanceTimersByTimeAsync(101);
    await first;
    const probe = expect(ask()).rejects.toMatchObject(outage);
    await expect(ask()).rejects.toMatchObject(outage);
    expect(find).toHaveBeenCalledTimes(2);
    await vi.advanceTimersByTimeAsync(101);
    await probe;

    find.mockResolvedValue(session('a'));
    await ask();
    expect(await Promise.all([ask(), ask()])).toEqual([session('a'), session('a')]);
    expect(vi.getTimerCount()).toBe(0);
  });

  it('take a ticket in a later format for an outage, and leave it for a later release', async () => {
    const store = new MemoryStore();
    const later = STORED.ticket.replace('"format":1', '"format":2');
    store.tickets.put(STORED.ticketKey, later, FAR);
    await expect(new Stores({ store }).tickets('reset').take('token')).rejects.toThrow('ticket store is unavailable');
    expect(store.tickets.take(STORED.ticketKey)).toBe(later);
  });

  it.each([
    ['counters', 'add', (stores) => stores.counters()('limit:a', 1, 1000)],
    ['tickets', 'put', (stores) => stores.tickets('nonce').put('a', true, FAR)],
    ['sessions', 'swap', (stores) => stores.sessions().swap(session('a'), 'ab')],
  ])("take a driver's result, from %s.%s, for an outage and not for a yes", async (part, method, call) => {
    const store = new MemoryStore();
    store[part][method] = async () => ({ rowCount: 0 });
    await expect(call(new Stores({ store }))).rejects.toMatchObject({ code: 'store_unavailable' });
  });

  it.each([
    [{ store: null }, 'store.sessions must be'],
    [{ store: { ...new MemoryStore(), counters: {} } }, 'store.counters must be'],
    [{ storeTimeout: 2000 }, 'a bare number is seconds'],
  ])('are checked at start-up (%#)', async (options, message) => {
    await expect(createSecurity({ jwt: { secret }, ...options })).rejects.toThrow(message);
  });
});

describeDatabases('SqlStore', (on) => {
  beforeAll(() => storeMigration.up(on.db));
  const insert = (table, rows) => on.db.insertInto(`portcullis_${table}`).values(rows).execute();

  it('reads what release 0.1 wrote, whatever plugins Kysely has', async () => {
    await insert('sessions', {
      id: '0a',
      user_digest: STORED.user,
      token_hash: 'ab',
      data: STORED.json,
      expires_at: FAR,
    });
    await insert('tickets', { id: STORED.ticketKey, data: STORED.ticket, expires_at: FAR });
    await insert('counters', { id: 'limit:a', points: 3, expires_at: FAR });
    await readsStoredData(new SqlStore(on.db.withPlugin(new CamelCasePlugin())));
  });

  it('finds a session in one statement', async () => {
    on.queries.length = 0;
    await new SqlStore(on.db).sessions.find('0b');
    expect(on.queries.filter(({ parameters }) => parameters.includes('0b'))).toHaveLength(1);
  });

  it('sweeps expired rows, and only those, after a write', async () => {
    const cells = {
      sessions: { user_digest: '', token_hash: '', data: '' },
      tickets: { data: '' },
      counters: { points: 1 },
    };
    for (const [table, rest] of Object.entries(cells)) {
      const rows = Array.from({ length: 601 }, (_, n) => ({
        id: `sweep:${n}`,
        expires_at: n === 0 ? FAR : 1,
        ...rest,
      }));
      await insert(table, rows);
    }
    await new SqlStore(on.db).counters.add('limit:b', 1, 1000);
    for (const table of Object.keys(cells)) {
      const left = on.db.selectFrom(`portcullis_${table}`).select('expires_at').where('id', 'like', 'sweep:%');
      const expiries = async () => (await left.execute()).map((row) => Number(row.expires_at));
      await expect.poll(expiries, { timeout: 30_000 }).toEqual([FAR]);
    }
  });

  it('drops a write whose deadline has passed', async () => {
    const { tickets } = new SqlStore(on.db);
    await expect(tickets.put('late:a', 'value', FAR, performance.now() - 1)).rejects.toThrow('missed its deadline');
    expect(await tickets.put('late:a', 'value', FAR, performance.now() + 30_000)).toBe(true);
  });

  it('can undo its migration', async () => {
    await storeMigration.down(on.db);
    expect(await on.db.introspection.getTables()).toEqual([]);
  });
});

it('SqlStore needs transactions on MySQL', () => {
  expect(() => new SqlStore({ dialect: 'mysql', query: async () => [] })).toThrow('has `transaction`');
});

it('RedisStore refuses Cluster, and anything but an ioredis client', () => {
  expect(() => new RedisStore(new Cluster([], { lazyConnect: true }))).toThrow('does not work on Redis Cluster');
  expect(() => new RedisStore('redis://127.0.0.1')).toThrow('needs an ioredis client');
});

describe.skipIf(!REDIS_URL)('RedisStore', () => {
  it('reads what release 0.1 wrote', async () => {
    const { prefix, client } = redisPrefix();
    await client.set(`${prefix}session:0a`, `${STORED.user} ab ${STORED.json}`);
    await client.zadd(`${prefix}user:${STORED.user}`, 1, '0a');
    await client.set(`${prefix}ticket:${STORED.ticketKey}`, STORED.ticket);
    await client.set(`${prefix}count:limit:a`, 3, 'PX', 60_000);
    await readsStoredData(new RedisStore(client, { prefix }));
  });

  it("gives every key an end, and a user's list the latest of its sessions'", async () => {
    const { prefix, client, keys } = redisPrefix();
    const { sessions, tickets, counters } = new RedisStore(client, { prefix });
    const inMinutes = (count) => Date.now() + count * 60_000;
    await sessions.create(session('a', { expiresAt: inMinutes(1) }));
    await sessions.swap(session('a', { expiresAt: inMinutes(9) }), 'ab');
    await sessions.create(session('b', { expiresAt: inMinutes(2) }));
    await tickets.put('reset:a', '', inMinutes(3));
    await counters.add('limit:a', -1, 4 * 60_000);
    const minutes = await Promise.all((await keys()).map(async (key) => Math.round((await client.pttl(key)) / 60_000)));
    expect(minutes).toEqual([1, 1, 4, 9, 2, 3, 9]);
  });

  it('finds concurrent sessions with one command, and never answers from one that has been sent', async () => {
    const { prefix } = redisPrefix();
    const client = redisClient();
    const { sessions } = new RedisStore(client, { prefix });
    await sessions.create(session('a'));
    const commands = vi.spyOn(client, 'sendCommand');
    const found = await Promise.all(['a', 'b', 'a', 'c'].map((id) => sessions.find(id)));
    expect(found).toEqual([session('a'), undefined, session('a'), undefined]);
    expect(commands.mock.calls.map(([{ name, args }]) => [name, args.length])).toEqual([['mget', 3]]);

    const before = sessions.find('a');
    await new Promise(setImmediate);
    const [, after] = await Promise.all([sessions.delete('a'), sessions.find('a')]);
    expect([await before, after]).toEqual([session('a'), undefined]);
  });
});
