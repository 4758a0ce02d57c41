import { Controller, Get, Injectable, Module, Scope } from '@nestjs/common';
import { MessagePattern } from '@nestjs/microservices';
import { Query, Resolver } from '@nestjs/graphql';
import { DocumentBuilder, SwaggerModule } from '@nestjs/swagger';
import { SubscribeMessage, WebSocketGateway } from '@nestjs/websockets';
import { MemoryStore, Public, RateLimit, SecurityEvents, SecurityModule } from 'nest-portcullis';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { MAJORS, ok } from '../express/support.js';
import { mint, passwordEncoder, PLATFORMS, secret, serve, Users } from '../support/authentication.js';

const password = 'correct horse battery';
const times = (count, value) => Array(count).fill(value);
const tally = (statuses) => statuses.reduce((all, status) => ({ ...all, [status]: (all[status] ?? 0) + 1 }), {});

async function inTurn(items, send) {
  const statuses = [];
  for (const item of items) statuses.push((await send(item)).status);
  return statuses;
}

afterEach(() => void vi.useRealTimers());

describe('failed logins', () => {
  async function start(options = {}, { trustProxy = true, platform } = {}) {
    const users = new Users();
    const passwordHash = await passwordEncoder.hash(password);
    for (const username of ['ana', 'bo']) users.createUser({ username, email: username, passwordHash });
    const module = SecurityModule.forRoot({ jwt: { secret }, users, passwordEncoder, ...options });
    const configure = (app) => trustProxy && app.set('trust proxy', 'loopback');
    const { app, send } = await serve({ imports: [module] }, { configure, platform });
    const logIn = (username, from = '192.0.2.1', given = password) =>
      send('/auth/login', {
        method: 'POST',
        headers: { 'content-type': 'application/json', 'x-forwarded-for': from },
        body: JSON.stringify({ username, password: given }),
      });
    return { app, users, logIn, guess: (username, from) => logIn(username, from, 'wrong') };
  }
  const only = (name, limit) => ({
    rateLimits: {
      login: { perAccountAndAddress: false, perAccount: false, perAddress: false, [name]: { limit, window: '1m' } },
    },
  });

  it('stop at 5 in 5 minutes for an account and address, even with the right password', async () => {
    vi.useFakeTimers({ toFake: ['Date'] });
    const { app, users, logIn, guess } = await start();
    const events = [];
    app.get(SecurityEvents).on('rateLimited', (event) => events.push(event));
    expect(await inTurn(times(5, 'ana'), guess)).toEqual(times(5, 401));

    vi.advanceTimersByTime(100_000);
    const lookUp = vi.spyOn(users, 'loadUserByUsername');
    const refused = await logIn('ana');
    expect([refused.status, refused.body.code, refused.headers.get('retry-after')]).toEqual([
      429,
      'rate_limited',
      '200',
    ]);
    expect(lookUp).not.toHaveBeenCalled();
    expect(events).toMatchObject([
      { limit: 'login.perAccountAndAddress', username: 'ana', clientAddress: '192.0.2.1' },
    ]);
    expect([(await logIn('bo')).status, (await logIn('ana', '192.0.2.2')).status]).toEqual([200, 200]);

    vi.advanceTimersByTime(200_000);
    expect((await logIn('ana')).status).toBe(200);
  });

  it('look the same for an account that does not exist', async () => {
    vi.useFakeTimers({ toFake: ['Date'] });
    const { guess } = await start();
    for (let attempt = 0; attempt < 7; attempt++) {
      const [known, unknown] = [await guess('ana'), await guess('nobody')].map(({ status, body, headers }) => [
        status,
        body,
        headers.get('retry-after'),
      ]);
      expect(unknown).toEqual(known);
    }
  });

  it('cannot pass a limit in parallel, on several processes', async () => {
    const store = new MemoryStore();
    const apps = [await start({ store }), await start({ store })];
    const burst = async (count, send) =>
      tally(await Promise.all(times(count).map(async (_, n) => (await send(apps[n % 2], n)).status)));
    expect(await burst(30, ({ guess }) => guess('ana'))).toEqual({ 401: 5, 429: 25 });
    expect(await burst(60, ({ guess }, n) => guess('bo', `198.51.100.${n}`))).toEqual({ 401: 50, 429: 10 });
    expect(await burst(110, ({ guess }, n) => guess(`user${n}`, '203.0.113.1'))).toEqual({ 401: 100, 429: 10 });
  });

  it('do not include correct ones, however many come at once', async () => {
    const { logIn, guess } = await start();
    await inTurn(times(4, 'ana'), guess);
    const answers = await Promise.all(times(12).map(() => logIn('ana')));
    expect(answers.map(({ status }) => status)).toEqual(times(12, 200));
  });

  it.each(['perAddress', 'perAccountAndAddress', 'perAccount'])('are not forgiven by a success (%s)', async (name) => {
    const { logIn, guess } = await start(only(name, 2));
    expect(await inTurn([guess, logIn, logIn, guess, guess], (send) => send('ana'))).toEqual([401, 200, 200, 401, 429]);
  });

  it('from one address cannot lock the owner out', async () => {
    const { logIn, guess } = await start({ rateLimits: { login: { perAccount: { limit: 6, window: '1m' } } } });
    await inTurn(times(10, 'ana'), guess);
    expect((await logIn('ana', '192.0.2.2')).status).toBe(200);
  });

  it('share a count between spellings of a name', async () => {
    const { guess } = await start(only('perAccount', 1));
    const spellings = ['STRASSE-İ', 'straße-ı', 'STRAẞE-I', 'ｓｔｒａｓｓｅ-i', 'stra\u0301sse-í', ' stras\u200bse-i '];
    expect(await inTurn(['strasse-i', ...spellings, 'strasse-j'], guess)).toEqual([401, ...times(6, 429), 401]);
    expect(await inTurn(['lodz-soren', 'Łódź-Søren'], guess)).toEqual([401, 429]);
  });

  it.each([
    ['192.0.2.1', ['::ffff:192.0.2.1', '::FFFF:c000:201', '192.0.2.1:4711', '10.0.0.9, 192.0.2.1'], '::ffff:192.0.2.2'],
    ['2001:db8:0:1::1', ['2001:DB8:0:1:ffff::2', '[2001:db8:0:1::3]:4711', '2001:db8:0:1::4%eth0'], '2001:db8:0:2::1'],
    ['nonsense', ['unknown', '999.1.1.1'], '192.0.2.1'],
  ])('take the forms of %s for one client', async (first, alike, other) => {
    const { guess } = await start(only('perAddress', 1));
    const statuses = await inTurn([first, ...alike, other], (from) => guess('ana', from));
    expect(statuses).toEqual([401, ...times(alike.length, 429), 401]);
  });

  it('take a wider IPv6 prefix if asked', async () => {
    const { guess } = await start({ rateLimits: { ...only('perAddress', 1).rateLimits, ipv6Prefix: 48 } });
    const addresses = ['2001:db8:0:1::', '2001:db8:0:2::', '2001:db8:1::'];
    expect(await inTurn(addresses, (from) => guess('ana', from))).toEqual([401, 429, 401]);
  });

  it.each(PLATFORMS)('ignore a forwarded address unless the proxy is trusted, on %s', async (platform) => {
    const { guess } = await start(only('perAddress', 1), { trustProxy: false, platform });
    expect(await inTurn(['192.0.2.1', '192.0.2.2'], (from) => guess('ana', from))).toEqual([401, 429]);
  });

  it('do not include an outage of the user store', async () => {
    const { users, logIn } = await start(only('perAccount', 1));
    vi.spyOn(users, 'loadUserByUsername').mockRejectedValueOnce(new Error('down'));
    expect(await inTurn(times(2, 'ana'), logIn)).toEqual([503, 200]);
  });

  it('do not each wait out a silent store in turn', async () => {
    const store = new MemoryStore();
    const add = vi.spyOn(store.counters, 'add').mockReturnValue(new Promise(() => undefined));
    const { logIn } = await start({ store, storeTimeout: '300ms' });
    const answers = await Promise.all(times(20).map(() => logIn('ana')));
    expect(answers.map(({ status }) => status)).toEqual(times(20, 503));
    expect(add.mock.calls.length).toBeLessThan(10);
  });

  it('stay counted when a flood fills the memory store', async () => {
    const { guess } = await start({ ...only('perAccount', 1), store: new MemoryStore({ capacity: 2 }) });
    expect(await inTurn(['ana', 'a', 'b', 'c', 'ana'], guess)).toEqual([401, 401, 503, 503, 429]);
  });

  it('can go unlimited', async () => {
    const { guess } = await start({ rateLimits: { login: false } });
    expect(await inTurn(times(7, 'ana'), guess)).toEqual(times(7, 401));
  });

  it.each([
    [{ logins: false }, 'has no option `logins`'],
    [{ login: true }, 'rateLimits.login must be an object'],
    [{ login: { perAccount: { limit: 0, window: '1m' } } }, 'perAccount.limit must be'],
    [{ login: { perAddress: { limit: 1 } } }, 'perAddress.window must be'],
    [{ oauth: { limit: 1, window: 1 } }, 'rateLimits.oauth has no option `limit`'],
    [{ ipv6Prefix: 129 }, 'ipv6Prefix must be'],
  ])('have their options checked at start-up (%#)', async (rateLimits, message) => {
    await expect(start({ rateLimits })).rejects.toThrow(message);
  });
});

describe('@RateLimit', () => {
  const [ana, bo] = ['ana', 'bo'].map((sub) => mint({ sub }, { expiresIn: 3600 }));
  const once = { limit: 1, window: '1m' };
  const boot = (metadata, setup, options = {}) =>
    serve({ imports: [SecurityModule.forRoot({ jwt: { secret }, ...options })], ...metadata }, setup);

  @Controller()
  class Routes {
    @Get('address')
    @RateLimit({ limit: 2, window: '1m' })
    address() {}

    @RateLimit({ ...once, key: 'user' })
    @Public()
    @Get('user')
    user() {}

    @Get('tenant')
    @RateLimit({ limit: 3, window: '1m' })
    @RateLimit({ ...once, key: ({ request }) => request.query.tenant })
    tenant() {}

    @Get('async')
    @RateLimit({ ...once, key: async () => 'key' })
    async() {}

    @Get('free')
    free() {}
  }

  @Controller({ path: 'shared', scope: Scope.REQUEST })
  @RateLimit({ limit: 2, window: '1m' })
  class Shared {
    @Get('a')
    a() {}

    @Get('b')
    b() {}
  }

  describe.each(PLATFORMS)('on %s', (platform) => {
    const start = () => boot({ controllers: [Routes, Shared] }, { platform });

    it('counts by address, refused requests too, and says when to come back', async () => {
      vi.useFakeTimers({ toFake: ['Date'] });
      const { get } = await start();
      expect(await inTurn(['forged', ana, bo], (token) => get('/address', token))).toEqual([401, 200, 429]);
      expect((await get('/address', ana)).headers.get('retry-after')).toBe('60');
      expect((await get('/free', ana)).status).toBe(200);
      vi.advanceTimersByTime(60_000);
      expect((await get('/address', ana)).status).toBe(200);
    });

    it('counts by user, and the anonymous by address', async () => {
      const { get } = await start();
      const tokens = [ana, bo, undefined, ana, undefined];
      expect(await inTurn(tokens, (token) => get('/user', token))).toEqual([200, 200, 200, 429, 429]);
    });

    it('counts by a key of its own, and stacks', async () => {
      const { get } = await start();
      expect(await inTurn([...'aabc'], (id) => get(`/tenant?tenant=${id}`, ana))).toEqual([200, 429, 200, 429]);
      expect((await get('/async', ana)).status).toBe(500);
    });

    it("shares one count between a controller's routes, also in parallel", async () => {
      const { get } = await start();
      const statuses = await Promise.all([...'ababab'].map(async (path) => (await get(`/shared/${path}`, ana)).status));
      expect(tally(statuses)).toEqual({ 200: 2, 429: 4 });
    });
  });

  it('holds without the global guard', async () => {
    const { get } = await boot({ controllers: [Routes] }, {}, { globalGuard: false });
    expect(await inTurn(times(3, '/address'), get)).toEqual([200, 200, 429]);
  });

  it('shows in OpenAPI, as the limit on logins does', async () => {
    const { app } = await boot({ controllers: [Routes, Shared] }, {}, { users: Users, passwordEncoder });
    const { paths } = SwaggerModule.createDocument(app, new DocumentBuilder().build());
    for (const operation of [paths['/user'].get, paths['/shared/a'].get, paths['/auth/login'].post]) {
      expect(operation.responses[429].headers).toHaveProperty('Retry-After');
      expect(operation.responses).toHaveProperty('200');
    }
    expect(paths['/free'].get.responses).not.toHaveProperty('429');
  });

  it('stops the start wherever it would do nothing', async () => {
    @Injectable()
    class Service {
      @RateLimit(once)
      work() {}
    }
    @WebSocketGateway()
    @RateLimit(once)
    class Gateway {
      @SubscribeMessage('ping')
      ping() {}
    }
    @Resolver()
    class Questions {
      @Query(() => String)
      @RateLimit(once)
      ask() {}
    }
    @Controller()
    @RateLimit(once)
    class Messages {
      @MessagePattern('ping')
      ping() {}
    }
    @Controller('other')
    class Overrides extends Routes {
      @Get()
      override address() {}
    }
    @Module({ providers: [Service, Questions, { provide: 'made', useFactory: () => new Gateway() }] })
    class Providers {}

    const imports = [SecurityModule.forRoot({ jwt: { secret } }), Providers];
    const failure = await serve({ imports, controllers: [Messages, Overrides] }).catch((error) => error);
    const places = [...failure.message.matchAll(/^@RateLimit on (\S+):/gm)].map(([, place]) => place);
    expect(places.sort()).toEqual(['Gateway', 'Messages', 'Overrides.address', 'Questions.ask', 'Service.work']);
  });

  it.each([
    [{ limit: 1 }, 'window must be'],
    [{ ...once, limit: 1.5 }, 'limit must be'],
    [{ ...once, key: 'ip' }, 'key must be'],
    [{ ...once, ttl: 1 }, 'has no option `ttl`'],
  ])('refuses bad options (%#)', (options, message) => {
    expect(() => RateLimit(options)).toThrow(message);
  });
});

describe.each(MAJORS)('rateLimit on Express $major', ({ setUp }) => {
  const [ana, bo] = ['ana', 'bo'].map((sub) => mint({ sub }, { expiresIn: 3600 }));

  it('counts by address, wherever it stands, and opens nothing', async () => {
    const { app, security, start } = await setUp();
    app.use(security.authenticate(), security.rateLimit({ limit: 3, window: '1m' }));
    app.get('/open', security.public(), ok);
    app.get('/closed', security.rateLimit({ limit: 9, window: '1m' }), ok);
    const send = await start();
    const requests = [['/open'], ['/closed'], ['/closed', { token: ana }], ['/open']];
    expect(await inTurn(requests, (args) => send(...args))).toEqual([200, 401, 200, 429]);
    expect(Number((await send('/closed', { token: ana })).headers['retry-after'])).toBeGreaterThan(0);
  });

  it('counts by user, even ahead of authenticate()', async () => {
    const { app, security, start } = await setUp();
    app.use(security.rateLimit({ limit: 1, window: '1m', key: 'user' }), security.authenticate()).get('/', ok);
    const send = await start();
    const tokens = [ana, bo, ana, 'forged', undefined];
    expect(await inTurn(tokens, (token) => send('/', { token }))).toEqual([200, 200, 429, 401, 429]);
  });

  it('shares a count only by name', async () => {
    const { app, security, start } = await setUp();
    const names = { a: undefined, b: undefined, c: 'mail', d: 'mail' };
    for (const [path, name] of Object.entries(names))
      app.get(`/${path}`, security.rateLimit({ limit: 1, window: 60, name }), ok);
    const send = await start();
    expect(await inTurn([...'abcd'], (path) => send(`/${path}`))).toEqual([200, 200, 200, 429]);
  });

  it('limits registrations if asked to', async () => {
    const rateLimits = { register: { perAddress: { limit: 2, window: '1h' } } };
    const { app, security, start } = await setUp({ users: new Users(), passwordEncoder, rateLimits });
    app.use(security.router());
    const send = await start();
    const register = (username) =>
      send('/auth/register', { body: { username, email: `${username}@a.test`, password } });
    expect(await inTurn([...'aab'], register)).toEqual([201, 409, 429]);
  });

  it('limits the logins of its router', async () => {
    const { app, security, start } = await setUp({ users: new Users(), passwordEncoder });
    app.use(security.router());
    const send = await start();
    const guess = () => send('/auth/login', { body: { username: 'ana', password } });
    expect(await inTurn(times(6), guess)).toEqual([...times(5, 401), 429]);
  });
});
