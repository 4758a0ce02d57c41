import { createHash } from 'node:crypto';
import bcrypt from 'bcrypt';
import { MemoryStore } from 'nest-portcullis';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { mint } from '../support/authentication.js';
import { ana, HOSTS, interrupt, restoreEverything, site } from './accounts-site.js';

afterEach(restoreEverything);

describe.each(HOSTS)('on %s', (host) => {
  it('pitfall 35: a stale token stands in the way of no login, refresh or reset', async () => {
    const { post, statuses } = await site({}, host);
    const accessToken = mint({ sub: '1' }, { expiresIn: -1 });
    expect(await statuses({ accessToken })).toEqual([401]);
    const { body } = await post('login', ana, accessToken);
    expect((await post('refresh', body, accessToken)).status).toBe(200);
    expect((await post('password/forgot', ana, accessToken)).status).toBe(202);
  });
});

describe('passwords', () => {
  it('pitfall 36: two passwords that share 72 bytes do not both match', async () => {
    const { post, tryLogin } = await site();
    const cy = { username: 'cy', email: 'cy@example.com', password: 'é'.repeat(36) };
    const longer = { ...cy, password: `${cy.password}x` };
    expect((await post('register', longer)).body.message).toBe('password must be at most 72 bytes long');
    expect((await post('register', cy)).status).toBe(201);
    expect([(await tryLogin(cy)).status, (await tryLogin(longer)).status]).toEqual([200, 401]);
  });

  it('pitfall 37: an existing long password still works, and costs one comparison whoever it is tried for', async () => {
    const { tryLogin, users } = await site();
    const password = 'long '.repeat(20);
    users.change('1', { passwordHash: `{bcrypt}${await bcrypt.hash(password, 4)}` });
    users.change('2', { disabled: true });
    const compare = vi.spyOn(bcrypt, 'compare');
    for (const [username, status] of Object.entries({ ana: 200, bo: 401, nobody: 401 })) {
      compare.mockClear();
      expect((await tryLogin({ username, password })).status).toBe(status);
      expect(compare).toHaveBeenCalledOnce();
    }
  });

  it('pitfall 38: imported hashes match and are upgraded, and a password that is not a string is 400', async () => {
    const { tryLogin, users } = await site();
    for (const start of ['$2a', '$2y', '{bcrypt}$2a']) {
      users.change('1', { passwordHash: start + (await bcrypt.hash(ana.password, 4)).slice(3) });
      expect((await tryLogin({ ...ana, password: 'wrong' })).status).toBe(401);
      expect((await tryLogin()).status).toBe(200);
      expect(users.rows.get('1')!.passwordHash).toMatch(/^\$2b\$/);
    }
    for (const password of [undefined, null, 7, [ana.password], {}]) {
      expect(await tryLogin({ ...ana, password })).toMatchObject({ status: 400, body: { field: 'password' } });
    }
  });
});

describe('refresh tokens', () => {
  it('pitfall 39: only the SHA-256 of the current one is stored, so an old one does not match', async () => {
    const store = new MemoryStore();
    const { login, refresh } = await site({ store, sessions: { reuseGrace: 0 } });
    const old = await login();
    const { refreshToken } = (await refresh(old)).body;
    const stored = await store.sessions.list('1');
    expect(stored).toMatchObject([{ tokenHash: createHash('sha256').update(refreshToken).digest('hex') }]);
    expect(JSON.stringify(stored)).not.toContain(refreshToken.slice(0, 16));
    expect((await refresh(old)).status).toBe(401);
  });

  it('pitfall 40: rotation within one second changes both tokens', async () => {
    vi.useFakeTimers({ toFake: ['Date'] });
    const { login, refresh } = await site();
    const first = await login();
    const { body: second } = await refresh(first);
    const { body: third } = await refresh(second);
    const tokens = [first, second, third].flatMap(({ accessToken, refreshToken }) => [accessToken, refreshToken]);
    expect(new Set(tokens).size).toBe(6);
  });

  it('pitfall 41: two tabs get one successor, no refusal clears the cookie, and later reuse ends the family', async () => {
    vi.useFakeTimers({ toFake: ['Date'] });
    const { send, tryLogin, statuses, heard } = await site({ browser: true });
    const cookie = (await tryLogin()).headers['set-cookie']![0]!.split(';')[0]!;
    const refresh = () =>
      send('/auth/refresh', { method: 'POST', headers: { cookie, 'sec-fetch-site': 'same-origin' } });
    const [first, second] = await Promise.all([refresh(), refresh()]);
    expect(second.headers['set-cookie']).toEqual(first.headers['set-cookie']);
    expect(await statuses(first.body, second.body)).toEqual([200, 200]);

    vi.advanceTimersByTime(10_000);
    const late = await refresh();
    expect([late.status, late.headers['set-cookie']]).toEqual([401, undefined]);
    expect(await statuses(first.body, second.body)).toEqual([401, 401]);
    expect(heard('refreshTokenReuse')).toMatchObject([{ userId: '1' }]);
  });

  it('pitfall 42: two processes that have both read the session strand no token', async () => {
    const store = new MemoryStore();
    const one = await site({ store });
    const two = await site({ store, users: one.users });
    const tokens = await one.login();
    let winner = { refreshToken: '' };
    interrupt(store.sessions, 'swap', 'before', async () => (winner = (await two.refresh(tokens)).body));
    const { body: loser } = await one.refresh(tokens);
    expect(loser.refreshToken).toBe(winner.refreshToken);
    expect((await two.refresh(loser)).status).toBe(200);
  });
});

it.each([{ tenant: 7n }, { constructor: 'x' }, { client_id: 'billing' }])(
  'names the mistake in claims that no token can hold, at login and on a reload (%#)',
  async (claims) => {
    const { login, tryLogin, me, users } = await site({ sessions: { reloadUser: true } });
    const before = await login();
    users.change('1', { claims });
    for (const { status, body } of [await tryLogin(), await me(before)]) {
      expect([status, body]).toEqual([500, expect.stringContaining('UserDetails.claims must')]);
    }
  },
);
