import { copyFile, readFile } from 'node:fs/promises';
import { sql } from 'kysely';
import { MemoryStore } from 'nest-portcullis';
import { RedisStore } from 'nest-portcullis/redis';
import { SqlStore, storeMigration } from 'nest-portcullis/sql';
import { afterEach, beforeEach, describe, expect, it, onTestFinished, vi } from 'vitest';
import { sign } from '../e2e/authentication/signing.js';
import { connect, createDatabase, hasServer, REDIS_URL } from '../support/databases.js';
import { redisPrefix } from '../support/redis.js';
import { startApp } from './store-app.js';

const fileOf = (name) => new URL(`v1/${name}`, import.meta.url);
const read = (name) => readFile(fileOf(name), 'utf8');

const v1 = JSON.parse(await read('store.json'));
const { live, rotated, successor, revoked } = v1.sessions;
const [zoe] = v1.users;
const NEW_PASSWORD = 'a new password';
const MINUTE = 60_000;

const SESSIONS = [
  {
    id: '5444a6b12a8e44bb57de4f153cf9bbd1',
    createdAt: new Date('2026-12-21T06:08:35Z'),
    refreshedAt: new Date('2026-12-21T06:08:35Z'),
    expiresAt: new Date('2027-01-20T06:08:35Z'),
    userAgent: `O'Brien's "laptop" \\ 1.0`,
    address: '127.0.0.1',
  },
  {
    id: '9cada01a759418d47462d90b9365cf7f',
    createdAt: new Date('2026-12-21T06:08:36Z'),
    refreshedAt: new Date('2026-12-21T06:08:38Z'),
    expiresAt: new Date('2027-01-20T06:08:36Z'),
    userAgent: 'phone',
    address: '127.0.0.1',
  },
];

async function restoreSql(dialect, name) {
  const { url, drop } = await createDatabase(dialect, { isShared: true });
  if (dialect === 'sqlite') await copyFile(fileOf(name), url);
  const db = connect(dialect, url);
  onTestFinished(() => db.destroy().then(drop));
  const statements = dialect === 'sqlite' ? [] : (await read(name)).split(/;\r?\n/).filter(Boolean);
  for (const statement of statements) await sql.raw(statement).execute(db);
  await storeMigration.up(db);
  return new SqlStore(db);
}

async function restoreRedis() {
  const { prefix, client } = redisPrefix();
  for (const line of (await read('store.redis.jsonl')).trim().split('\n')) {
    const [command, key, ...rest] = JSON.parse(line);
    await client.call(command, prefix + key, ...rest);
  }
  return new RedisStore(client, { prefix });
}

const STORES = [
  ['SQLite', true, () => restoreSql('sqlite', 'store.sqlite')],
  ['PostgreSQL', hasServer('postgres'), () => restoreSql('postgres', 'store.postgres.sql')],
  ['MariaDB', hasServer('mysql'), () => restoreSql('mysql', 'store.mariadb.sql')],
  ['Redis', Boolean(REDIS_URL), restoreRedis],
];

// It is always a minute after the files were written: past the grace of a rotation, and before anything expires.
beforeEach(() => void vi.useFakeTimers({ toFake: ['Date'], now: Date.parse(v1.writtenAt) + MINUTE }));
afterEach(() => void vi.useRealTimers());

const statusesOf = async (...requests) => (await Promise.all(requests)).map(({ status }) => status);

for (const [name, isAvailable, restore] of STORES) {
  describe.skipIf(!isAvailable)(`a store of format 1 in ${name}`, () => {
    it('keeps live sessions alive and revoked ones dead, and catches the reuse of a rotated token', async () => {
      const { me, refresh, post, security } = await startApp(await restore(), v1);
      const reuses = [];
      security.events.on('refreshTokenReuse', ({ userId }) => reuses.push(userId));

      const { body } = await me(live);
      expect(body).toMatchObject({ name: 'zoe', principal: { id: zoe.id, tenant: 'north' } });
      expect(body.authorities).toEqual(['ROLE_ADMIN', 'reports.read']);
      expect(await security.accounts.listSessions(zoe.id)).toEqual(SESSIONS);
      expect(await statusesOf(me(revoked), refresh(revoked))).toEqual([401, 401]);

      expect([await statusesOf(me(successor)), reuses]).toEqual([[200], []]);
      expect([await statusesOf(refresh(rotated)), reuses]).toEqual([[401], [zoe.id]]);
      expect(await statusesOf(me(successor), refresh(successor))).toEqual([401, 401]);

      const inCookie = await post('refresh', {}, { headers: { cookie: `__Host-refresh=${live.refreshToken}` } });
      expect(await statusesOf(inCookie, me(inCookie.body))).toEqual([200, 200]);
      await security.accounts.endAllSessions(zoe.id);
      expect(await statusesOf(me(live), me(inCookie.body))).toEqual([401, 401]);
    });

    it('finishes a rotation that is within its grace, and ends sessions at their time', async () => {
      const { refresh } = await startApp(await restore(), v1);
      vi.setSystemTime(Date.parse(v1.writtenAt) + 1000);
      expect((await refresh(rotated)).body.refreshToken).toBe(successor.refreshToken);
      vi.setSystemTime(Date.parse(v1.writtenAt) + 29 * 24 * 60 * MINUTE);
      expect((await refresh(successor)).status).toBe(200);
      vi.setSystemTime(Date.parse(v1.writtenAt) + 30 * 24 * 60 * MINUTE);
      expect((await refresh(live)).status).toBe(401);
    });

    it('keeps its reset token, its spent nonce and its counts', async () => {
      const { post, send } = await startApp(await restore(), v1);
      const reset = async () =>
        (await post('password/reset', { token: v1.reset.token, password: NEW_PASSWORD })).status;
      expect([await reset(), await reset()]).toEqual([204, 400]);
      expect((await post('login', { username: 'bo', password: NEW_PASSWORD })).status).toBe(200);

      expect((await send('/signed', { headers: v1.signedHeaders })).body.message).toBe('The nonce has been used');
      expect((await send('/signed', sign('/signed', { key: v1.secrets.signature }))).status).toBe(200);

      const guess = async () => (await post('login', { username: 'cy', password: 'wrong' })).status;
      expect([await guess(), await guess()]).toEqual([401, 429]);
      const forgot = async () => (await post('password/forgot', { email: 'bo@example.com' })).status;
      expect([await forgot(), await forgot(), await forgot()]).toEqual([202, 202, 429]);
    });

    it('refuses the records of a later format by name, leaves them as they are, and can still end them', async () => {
      const store = await restore();
      const sessions = (await store.sessions.list(zoe.id)).map((session) => ({ ...session, format: 1000 }));
      for (const session of sessions) await store.sessions.swap(session, session.tokenHash);
      const ticket = JSON.stringify({ ...JSON.parse(await store.tickets.take(v1.reset.key)), format: 1000 });
      await store.tickets.put(v1.reset.key, ticket, Date.now() + 10 * MINUTE);

      const { me, refresh, post, errors, security } = await startApp(store, v1);
      const reset = post('password/reset', { token: v1.reset.token, password: NEW_PASSWORD });
      expect(await statusesOf(me(live), refresh(live), refresh(rotated), reset)).toEqual([503, 503, 503, 503]);
      expect(errors.map(({ cause }) => cause.message)).toEqual(Array(4).fill(expect.stringContaining('format 1000')));
      for (const session of sessions) expect(await store.sessions.find(session.id)).toEqual(session);
      expect(await store.tickets.take(v1.reset.key)).toBe(ticket);

      await security.accounts.endAllSessions(zoe.id);
      expect((await me(live)).status).toBe(401);
    });
  });
}

describe('what an application keeps of format 1', () => {
  it.each(Object.entries(v1.passwords))("verifies %s's password, and no longer one", async (username, password) => {
    const { post } = await startApp(new MemoryStore(), v1);
    expect((await post('login', { username, password: `${password}!` })).status).toBe(401);
    expect((await post('login', { username, password })).status).toBe(200);
  });

  it("accepts a service account's secret and its token", async () => {
    const { clientToken, me } = await startApp(new MemoryStore(), v1);
    const { client } = v1.secrets;
    expect(await statusesOf(clientToken(client), clientToken(`${client}x`))).toEqual([200, 401]);
    const { body } = await me({ accessToken: v1.clientToken });
    expect(body).toMatchObject({ name: '~client:billing', authorities: ['SCOPE_invoices'] });
  });
});
