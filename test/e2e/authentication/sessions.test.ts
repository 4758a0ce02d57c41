import { MemoryStore } from 'nest-portcullis';
import { createSecurity } from 'nest-portcullis/express';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { mint, passwordEncoder, secret, Users } from '../support/authentication.js';
import { ana, bo, HOSTS, interrupt, NEW_PASSWORD, restoreEverything, site } from './accounts-site.js';

const MINUTE = 60_000;
const BARS = ['disabled', 'locked', 'expired'];

afterEach(restoreEverything);

describe.each(HOSTS)("a user's sessions on %s", (host) => {
  it('are listed with their devices, and ended singly by their owner alone', async () => {
    const { login, send, statuses, refresh, heard } = await site({}, host);
    const phone = await login(ana, { 'user-agent': 'x'.repeat(1000) });
    const laptop = await login(ana, { 'user-agent': 'laptop' });
    const other = await login(bo);
    const { items } = (await send('/auth/sessions', { token: laptop.accessToken })).body;
    const time = expect.stringMatching(/Z$/);
    const common = {
      id: expect.any(String),
      createdAt: time,
      refreshedAt: time,
      expiresAt: time,
      address: '127.0.0.1',
    };
    expect(items).toEqual([
      { ...common, userAgent: 'x'.repeat(256), current: false },
      { ...common, userAgent: 'laptop', current: true },
    ]);

    const end = (id: string, token?: string) => send(`/auth/sessions/${id}`, { method: 'DELETE', token });
    expect((await end(items[0].id)).status).toBe(401);
    for (const id of [items[0].id, '0'.repeat(32), '%00']) {
      expect(await end(id, other.accessToken)).toMatchObject({ status: 404, body: { message: 'Not Found' } });
    }
    expect(await statuses(phone)).toEqual([200]);
    expect((await end(items[0].id, laptop.accessToken)).status).toBe(204);
    expect(await statuses(phone, laptop, other)).toEqual([401, 200, 200]);
    expect((await refresh(phone)).status).toBe(401);
    expect(heard('sessionEnd')).toMatchObject([{ userId: '1', sessionId: items[0].id, cause: 'user' }]);
  });

  it('are ended together, with or without the current one', async () => {
    const { login, send, statuses } = await site({}, host);
    const logins = [await login(), await login(), await login(bo)];
    const end = async (query: string) =>
      (await send(`/auth/sessions${query}`, { method: 'DELETE', token: logins[0].accessToken })).status;
    expect([await end('?keep=curent'), await statuses(...logins)]).toEqual([400, [200, 200, 200]]);
    expect([await end('?keep=current'), await statuses(...logins)]).toEqual([204, [200, 401, 200]]);
    expect([await end(''), await statuses(...logins)]).toEqual([204, [401, 401, 200]]);
  });

  it('are listed and ended by an administrator', async () => {
    const { login, accounts, statuses } = await site({}, host);
    const logins = [await login(), await login(), await login(bo)];
    const [first] = await accounts.listSessions(1);
    expect([await accounts.endSession(2, first!.id), await accounts.endSession(1, first!.id)]).toEqual([false, true]);
    expect(await statuses(...logins)).toEqual([401, 200, 200]);
    await expect(accounts.endAllSessions(undefined as never)).rejects.toThrow('userId must be');
    await accounts.endAllSessions('1');
    expect(await statuses(...logins)).toEqual([401, 401, 200]);
  });
});

describe('the session routes', () => {
  it("are closed to a token that has a user's id and no session", async () => {
    const { login, send, post, statuses } = await site();
    const own = await login();
    const token = mint({ sub: '1' });
    for (const method of ['GET', 'DELETE']) expect((await send('/auth/sessions', { method, token })).status).toBe(400);
    const change = await post('password/change', { currentPassword: ana.password, password: NEW_PASSWORD }, token);
    expect(change.body.field).toBe('authorization');
    expect(await statuses(own)).toEqual([200]);
  });

  it('can be switched off', async () => {
    const { login, send } = await site({ endpoints: { sessions: false } });
    expect((await send('/auth/sessions', { token: (await login()).accessToken })).status).toBe(404);
  });
});

describe('limits on sessions', () => {
  it('end the oldest beyond the maximum, however many logins race', async () => {
    const { login, statuses, accounts, heard } = await site({ sessions: { maxPerUser: 2 } });
    const [oldest, other] = [await login(), await login(bo)];
    await Promise.all([login(), login(), login()]);
    expect(await statuses(oldest, other)).toEqual([401, 200]);
    expect(await accounts.listSessions(1)).toHaveLength(2);
    expect(heard('sessionEnd')).toMatchObject([{ cause: 'limit' }, { cause: 'limit' }]);
  });

  it('keep a user who pauses for just under the idle time-out, until the absolute end', async () => {
    vi.useFakeTimers({ toFake: ['Date'] });
    const { login, refresh, statuses } = await site({ sessions: { idleTimeout: '30m', lifetime: '2h' } });
    let tokens = await login();
    for (const expected of [200, 200, 401]) {
      vi.advanceTimersByTime(15 * MINUTE - 1000);
      expect(await statuses(tokens)).toEqual([200]);
      vi.advanceTimersByTime(30 * MINUTE - 1000);
      const answer = await refresh(tokens);
      expect(answer.status).toBe(expected);
      tokens = answer.body;
    }
  });

  it('end an idle session', async () => {
    vi.useFakeTimers({ toFake: ['Date'] });
    const { login, refresh, accounts } = await site({ sessions: { idleTimeout: '30m' } });
    const tokens = await login();
    vi.advanceTimersByTime(45 * MINUTE + 10_000);
    expect(await accounts.listSessions(1)).toEqual([]);
    expect((await refresh(tokens)).status).toBe(401);
  });
});

describe('a barred account', () => {
  async function twoProcesses(sessions = {}) {
    const store = new MemoryStore();
    const first = await site({ store, sessions });
    const second = await site({ store, sessions, users: first.users }, 'Nest on Express');
    const tokens = await first.login();
    const everywhere = async () => [...(await first.statuses(tokens)), ...(await second.statuses(tokens))];
    expect(await everywhere()).toEqual([200, 200]);
    return { ...first, tokens, everywhere };
  }

  it('loses its cached token in every process at endAllSessions', async () => {
    const { users, accounts, everywhere } = await twoProcesses();
    users.change('1', { disabled: true });
    await accounts.endAllSessions(1);
    expect(await everywhere()).toEqual([401, 401]);
  });

  it.each(BARS)('loses it at once with reloadUser, and for good, when %s', async (bar) => {
    const { users, everywhere } = await twoProcesses({ reloadUser: true });
    users.change('1', { [bar]: 1 });
    expect(await everywhere()).toEqual([401, 401]);
    users.change('1', { [bar]: 0 });
    expect(await everywhere()).toEqual([401, 401]);
  });

  it.each(BARS)('otherwise loses all its sessions at the first refresh, when %s', async (bar) => {
    const { users, login, refresh, everywhere } = await twoProcesses();
    const another = await login();
    users.change('1', { [bar]: true });
    expect((await refresh(another)).status).toBe(401);
    expect(await everywhere()).toEqual([401, 401]);
  });

  it('can be shut out from a service that has the store and no users', async () => {
    const store = new MemoryStore();
    const { login, statuses } = await site({ store });
    const tokens = await login();
    await (await createSecurity({ jwt: { secret }, store })).accounts.endAllSessions(1);
    expect(await statuses(tokens)).toEqual([401]);
    await expect((await createSecurity({ jwt: { secret } })).accounts.endAllSessions(1)).rejects.toThrow('no sessions');
  });
});

describe('reloadUser', () => {
  it('gives an old token the roles and claims that a new one would have', async () => {
    const { login, me, users } = await site({ sessions: { reloadUser: true } });
    users.change('1', { authorities: ['audit'], claims: { team: 'red' } });
    const old = await login();
    const claims = { desks: [7] };
    users.change('1', { username: 'anna', roles: ['ADMIN'], authorities: [], claims });
    const { body } = await me(old);
    expect(body).toMatchObject({ name: 'anna', authorities: ['ROLE_ADMIN'], principal: { id: '1', desks: [7] } });
    expect(body.principal).not.toHaveProperty('team');
    expect(Object.isFrozen(claims.desks)).toBe(false);
  });

  it('answers 503 while the user store fails or hangs, and 401 once the user is gone', async () => {
    const { login, statuses, users } = await site({ sessions: { reloadUser: true }, storeTimeout: '20ms' }, HOSTS[0]);
    const tokens = await login();
    vi.spyOn(users, 'loadUserById')
      .mockRejectedValueOnce(new Error('down') as never)
      .mockReturnValueOnce(new Promise(() => {}) as never);
    for (const expected of [503, 503, 200]) expect(await statuses(tokens)).toEqual([expected]);
    users.rows.delete('1');
    expect(await statuses(tokens)).toEqual([401]);
  });
});

type Site = Awaited<ReturnType<typeof site>>;

describe.each([
  ['the password is set', ({ accounts }: Site) => accounts.setPassword(1, NEW_PASSWORD)],
  [
    'the account is disabled',
    ({ users, accounts }: Site) => {
      users.change('1', { disabled: true });
      return accounts.endAllSessions(1);
    },
  ],
])('when %s', (_, shutOut) => {
  it.each([
    ['login', 'after', 'loadUserByUsername'],
    ['login', 'before', 'create'],
    ['login', 'after', 'create'],
    ['login', 'after', 'loadUserById'],
    ['refresh', 'after', 'find'],
    ['refresh', 'after', 'loadUserById'],
    ['refresh', 'after', 'swap'],
  ] as const)('during a %s, %s %s, no session is left', async (route, when, method) => {
    const store = new MemoryStore();
    const app = await site({ store });
    const earlier = await app.login();
    interrupt(method in app.users ? app.users : store.sessions, method, when, () => shutOut(app));
    const { status, body } = await (route === 'login' ? app.tryLogin() : app.refresh(earlier));
    expect(status === 200 ? await app.statuses(body) : [status]).toEqual([401]);
    expect(await app.accounts.listSessions(1)).toEqual([]);
  });
});

describe('the boot', () => {
  const deliver = () => {};
  it.each([
    ['idleTimeout must be at least jwt.expiresIn', { sessions: { idleTimeout: '5m' } }],
    ['maxPerUser must be a whole number', { sessions: { maxPerUser: 0 } }],
    ['reloadUser must be a boolean', { sessions: { reloadUser: 'no' } }],
    ['no updatePassword method', { endpoints: { changePassword: true } }],
    ['no loadUserByEmail method', { passwordReset: { deliver } }],
    ['methods deliver', { passwordReset: {} }],
    ['perEmail.limit must be', { rateLimits: { forgotPassword: { perEmail: { limit: 0 } } } }],
    ['passwordPolicy must be a function', { passwordPolicy: /.{12}/ }],
    ['accepts a wrong password', { passwordEncoder: { hash: async () => 'x', matches: async () => true } }],
    ['browser must be an object', { browser: 'yes' }],
    ['must be an origin', { browser: { origins: ['https://app.example.com/'] } }],
    ['must be an origin', { browser: { origins: ['https://*.example.com'] } }],
    ['must be an origin', { browser: { origins: ['null'] } }],
    ['list it in `origins`', { browser: { sameSite: 'none' } }],
    ['cookieName must be', { browser: { cookieName: 'a;b' } }],
    ['`browser` option needs the `users`', { browser: true, users: undefined, passwordEncoder: undefined }],
    [
      'reloadUser needs the `users`',
      { sessions: { reloadUser: true }, store: new MemoryStore(), users: undefined, passwordEncoder: undefined },
    ],
  ])('stops, saying "%s" (%#)', async (message, options) => {
    const base = { jwt: { secret }, users: new Users(), passwordEncoder };
    await expect(createSecurity({ ...base, ...options } as never)).rejects.toThrow(message);
  });
});
