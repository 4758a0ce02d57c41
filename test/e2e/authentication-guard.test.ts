import { createSecretKey, generateKeyPairSync } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import {
  Controller,
  Get,
  Next,
  Post,
  Req,
  Sse,
  UseGuards,
  UseInterceptors,
  type ExecutionContext,
} from '@nestjs/common';
import { APP_GUARD } from '@nestjs/core';
import { ExecutionContextHost } from '@nestjs/core/helpers/execution-context-host.js';
import { FileInterceptor } from '@nestjs/platform-express';
import jwt from 'jsonwebtoken';
import {
  createAuthentication,
  CurrentUser,
  JwtAuthGuard,
  PreAuthorize,
  Public,
  SecurityContext,
  SecurityModule,
  type Principal,
  type SecurityModuleOptions,
} from 'nest-portcullis';
import { map, timer } from 'rxjs';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { mint, PLATFORMS, secret, serve, Users } from './support/authentication.js';

@Controller()
class Routes {
  @Get('who')
  async who() {
    await sleep(1);
    return SecurityContext.authentication;
  }

  @Public()
  @Get('open')
  open(@CurrentUser() user: Principal, @CurrentUser('id') id: string, @Req() request: { user?: unknown }) {
    return { name: SecurityContext.authentication.name, user, id, requestUser: request.user };
  }

  @Get('tamper')
  tamper(@CurrentUser('roles') roles: string[]) {
    return { changed: Reflect.set(roles, 0, 'ADMIN') };
  }

  @Sse('events')
  events() {
    return timer(1).pipe(map(() => ({ data: SecurityContext.authentication.name })));
  }

  @UseGuards(JwtAuthGuard)
  @Get('guarded')
  guarded() {
    return SecurityContext.authentication;
  }
}

@Controller()
class Ruled {
  @PreAuthorize("hasRole('ADMIN')")
  @Get('admin')
  admin() {
    return 'granted';
  }

  @PreAuthorize('permitAll()')
  @Get('anyone')
  anyone() {
    return 'granted';
  }

  @Public()
  @PreAuthorize('denyAll()')
  @Get('nobody')
  nobody() {
    return 'granted';
  }
}

const moduleWith = (options: SecurityModuleOptions = { jwt: { secret } }) => ({
  imports: [SecurityModule.forRoot(options)],
  controllers: [Routes, Ruled],
});
const encode = (text: string) => Buffer.from(text).toString('base64url');

afterEach(() => vi.useRealTimers());

describe.each(PLATFORMS)('the guard on %s', (platform) => {
  it('challenges a caller with no bearer token, without naming an error', async () => {
    const { get, send } = await serve(moduleWith(), { platform });
    const expected = { status: 401, challenge: 'Bearer' };
    expect(await get('/who')).toMatchObject({ ...expected, body: { code: 'authentication_required' } });
    expect(await send('/who', { method: 'HEAD' })).toMatchObject(expected);
    expect(await send('/who', { headers: { authorization: 'Basic YTpi' } })).toMatchObject(expected);
  });

  it.each([undefined, Users])("names another issuer's caller by sub, whatever they claim (%#)", async (users) => {
    const { get } = await serve(moduleWith({ jwt: { secret }, users }), { platform });
    const token = mint({ sub: 'ana', id: 'bo', username: 'bo', sid: 's', roles: ['ADMIN'], scope: 'read write' });
    expect((await get('/who', token)).body).toMatchObject({
      name: 'ana',
      principal: { id: 'ana' },
      authorities: ['ROLE_ADMIN', 'SCOPE_read', 'SCOPE_write'],
    });
  });

  it('lets anyone reach a public route, knows them if it can, and still refuses a bad token', async () => {
    const { get } = await serve(moduleWith(), { platform });
    expect((await get('/open')).body).toEqual({ name: 'anonymousUser' });
    const user = { id: 'ana', team: 'red' };
    const known = await get('/open', mint({ sub: 'ana', team: 'red' }));
    expect(known.body).toMatchObject({ name: 'ana', id: 'ana', user, requestUser: user });
    expect((await get('/open', 'stale')).status).toBe(401);
  });

  it('decides route rules: 401 for a stranger, 403 for a known caller', async () => {
    const { get } = await serve(moduleWith(), { platform });
    expect((await get('/admin', mint({ sub: 'ana', roles: ['ADMIN'] }))).status).toBe(200);
    const denied = await get('/admin', mint({ sub: 'bo' }));
    expect(denied).toMatchObject({ status: 403, challenge: expect.stringContaining('error="insufficient_scope"') });
    expect(JSON.stringify(denied.body)).not.toContain('ADMIN');
    expect((await get('/anyone')).status).toBe(200);
    expect(await get('/nobody')).toMatchObject({ status: 401, challenge: 'Bearer' });
  });

  it('pitfall 17: never shows one request the identity of another on kept-alive connections', async () => {
    const { get } = await serve(moduleWith(), { platform });
    const names = Array.from({ length: 20 }, (_, index) => `user${index}`);
    const answers = await Promise.all(names.map((sub) => get('/who', mint({ sub }))));
    expect(answers.map(({ body }) => body.name)).toEqual(names);
    expect((await get('/open')).body.name).toBe('anonymousUser');
  });

  it('keeps the identity inside an Observable', async () => {
    const { get } = await serve(moduleWith(), { platform });
    expect((await get('/events', mint({ sub: 'ana' }))).body).toContain('data: ana');
  });
});

describe('token verification', () => {
  const issuer = 'https://issuer.example';
  const valid = { sub: 'ana', iss: issuer, aud: 'api' };
  const header = (fields: object) => ({ header: { alg: 'HS256', ...fields } });
  const unsigned = `${encode('{"alg":"none"}')}.${encode(JSON.stringify({ ...valid, exp: 2 ** 32 }))}.`;

  it.each(
    Object.entries({
      'that has expired': mint(valid, { expiresIn: -1 }),
      'that is not valid yet': mint(valid, { notBefore: 30 }),
      'signed with another secret': mint(valid, {}, `${secret}!`),
      'signed with another algorithm': mint(valid, { algorithm: 'HS512' }),
      'that is unsigned': unsigned,
      'with no exp': jwt.sign(valid, secret),
      'with an infinite exp': jwt.sign(JSON.stringify(valid).replace('{', '{"exp":1e999,'), secret),
      'with no sub': mint({ iss: issuer, aud: 'api' }),
      'with an empty sub': mint({ ...valid, sub: '' }),
      'with a numeric sub': mint({ ...valid, sub: 7 }),
      "with the anonymous caller's name": mint({ ...valid, sub: 'anonymousUser' }),
      'from another issuer': mint({ ...valid, iss: 'https://other.example' }),
      'with no issuer': mint({ sub: 'ana', aud: 'api' }),
      'for another audience': mint({ ...valid, aud: 'other' }),
      'of another type': mint(valid, header({ typ: 'logout+jwt' })),
      'with a critical extension': mint(valid, header({ crit: ['x'] })),
      'bound to a key': mint({ ...valid, cnf: { jkt: 'x' } }),
      'with a string for a payload': jwt.sign('ana', secret),
      'with null for a payload': jwt.sign('null', secret, header({ typ: 'JWT' })),
      'with a broken payload': `${encode('{"alg":"HS256","typ":"JWT"}')}.${encode('{')}.x`,
      'with a second word': `${mint(valid)} more`,
      'past the length limit': mint({ ...valid, padding: 'x'.repeat(10_000) }),
    }),
  )('refuses a token %s', async (_, token) => {
    const { get } = await serve(moduleWith({ jwt: { secret, issuer, audience: ['api', 'web'] } }));
    expect((await get('/who', mint(valid))).status).toBe(200);
    const refused = await get('/who', token);
    expect(refused).toMatchObject({ status: 401, body: { code: 'invalid_token' } });
    expect(refused.challenge).toMatch(/^Bearer error="invalid_token", error_description="[^"]+", error_uri="[^"]+"$/);
    expect(refused.challenge).not.toContain(issuer);
  });

  it.each([0, 30])('stops accepting a remembered token when it expires, with %i s of leeway', async (leeway) => {
    vi.useFakeTimers({ toFake: ['Date'], now: 1_800_000_000_000 });
    const { get } = await serve(moduleWith({ jwt: { secret, clockTolerance: leeway } }));
    const token = mint({ sub: 'ana' });
    vi.advanceTimersByTime((59 + leeway) * 1000);
    expect((await get('/who', token)).status).toBe(200);
    vi.advanceTimersByTime(1000);
    expect((await get('/who', token)).body.message).toBe('The token has expired');
  });

  it('does not let a handler change the principal that later requests get', async () => {
    const { get } = await serve(moduleWith());
    expect((await get('/tamper', mint({ sub: 'ana', roles: ['USER'] }))).body).toEqual({ changed: false });
  });

  it.each([
    ['RS256', generateKeyPairSync('rsa', { modulusLength: 2048 })],
    ['ES384', generateKeyPairSync('ec', { namedCurve: 'P-384' })],
  ] as const)('verifies %s with a public key, and never takes that key for a secret', async (algorithm, keys) => {
    const publicKey = keys.publicKey.export({ type: 'spki', format: 'pem' });
    const { get } = await serve(moduleWith({ jwt: { publicKey } }));
    expect((await get('/who', mint({ sub: 'ana' }, { algorithm }, keys.privateKey))).status).toBe(200);
    expect((await get('/who', mint({ sub: 'ana' }, {}, createSecretKey(Buffer.from(publicKey))))).status).toBe(401);
  });

  it.each([
    [{}, { scp: ['a'] }, 'ana', ['SCOPE_a']],
    [{}, { scope: 'a', scp: 'b' }, 'ana', ['SCOPE_a']],
    [{}, { roles: [7, { ADMIN: true }, ''], scope: true, authorities: ['ROLE_ADMIN'] }, 'ana', []],
    [{ roles: 'realm.roles', name: 'nick' }, { realm: { roles: ['A'] }, roles: ['B'], nick: 'an' }, 'an', ['ROLE_A']],
    [{ roles: 'https://a.example/r', rolePrefix: '' }, { 'https://a.example/r': ['ROLE_A'] }, 'ana', ['ROLE_A']],
    [{ scopes: 'permissions', scopePrefix: 'CAN_' }, { permissions: ['read'] }, 'ana', ['CAN_read']],
  ])('maps claims with %j from %j', async (claims, payload, name, authorities) => {
    const { get } = await serve(moduleWith({ jwt: { secret, claims } }));
    expect((await get('/who', mint({ sub: 'ana', ...payload }))).body).toMatchObject({ name, authorities });
  });

  it('pitfall 25: shares nothing between two applications', async () => {
    const [first, second] = [await serve(moduleWith()), await serve(moduleWith({ jwt: { secret: `${secret}2` } }))];
    const token = mint({ sub: 'ana' });
    expect((await first.get('/who', token)).status).toBe(200);
    expect((await second.get('/who', token)).status).toBe(401);
  });
});

describe('the guard', () => {
  it('pitfall 16: leaves the identity in place after an upload', async () => {
    @Controller()
    class Uploads {
      @Post('upload')
      @UseInterceptors(FileInterceptor('file'))
      upload() {
        return SecurityContext.authentication.name;
      }
    }
    const { send } = await serve({ ...moduleWith(), controllers: [Uploads] });
    const body = new FormData();
    body.set('file', new Blob([Buffer.alloc(1_000_000)]));
    const headers = { authorization: `Bearer ${mint({ sub: 'ana' })}` };
    expect((await send('/upload', { method: 'POST', body, headers })).body).toBe('ana');
  });

  it('refuses a transport that it cannot authenticate, even if the message looks like a request', async () => {
    const guard = (await serve(moduleWith())).app.get(JwtAuthGuard);
    const message = { headers: { authorization: `Bearer ${mint({ sub: 'ana' })}` } };
    const contextFor = (handler: () => unknown) => {
      const context = new ExecutionContextHost([message], Routes, handler);
      context.setType('carrier-pigeon');
      return context;
    };
    expect(() => guard.canActivate(contextFor(Routes.prototype.who))).toThrow('Authentication is required');
    expect(guard.canActivate(contextFor(Routes.prototype.open as () => unknown))).toBe(true);
  });

  it('answers without waiting for a token that it has seen', async () => {
    const guard = (await serve(moduleWith())).app.get(JwtAuthGuard);
    const headers = { authorization: `Bearer ${mint({ sub: 'ana' })}` };
    const activate = () =>
      guard.canActivate(new ExecutionContextHost([{ headers }, { setHeader() {} }], Routes, Routes.prototype.who));
    await activate();
    expect(activate()).toBe(true);
  });

  it('pitfall 26: can be overridden in a test, without switching rules off', async () => {
    const { get } = await serve(moduleWith(), {
      override: (builder) => builder.overrideProvider(JwtAuthGuard).useValue({ canActivate: () => true }),
    });
    expect((await get('/who')).status).toBe(200);
    expect((await get('/admin')).status).toBe(401);
  });
});

describe('globalGuard: false', () => {
  const headerGuard = {
    canActivate(context: ExecutionContext) {
      const request = context.switchToHttp().getRequest();
      if (request.headers['x-user']) request.user = { login: request.headers['x-user'] };
      return true;
    },
  };
  const withHeaderGuard = (options: SecurityModuleOptions) =>
    serve({ ...moduleWith(options), providers: [{ provide: APP_GUARD, useValue: headerGuard }] });
  const as = (login: string) => ({ headers: { 'x-user': login } });

  it('guards only the routes that ask', async () => {
    const { get } = await serve(moduleWith({ jwt: { secret }, globalGuard: false }));
    expect((await get('/who', mint({ sub: 'ana' }))).body.authenticated).toBe(false);
    expect((await get('/guarded')).status).toBe(401);
    expect((await get('/guarded', mint({ sub: 'ana' }))).body.name).toBe('ana');
  });

  it("applies rules to the identity mapped from another guard's user", async () => {
    const { send, get } = await withHeaderGuard({
      globalGuard: false,
      mapUser: async ({ login }: { login: string }) =>
        createAuthentication({ name: login, roles: login === 'ana' ? ['ADMIN'] : [] }),
    });
    expect((await send('/open', as('ana'))).body).toMatchObject({ name: 'ana', id: 'ana' });
    expect((await send('/admin', as('ana'))).status).toBe(200);
    expect((await send('/admin', as('bo'))).status).toBe(403);
    expect((await get('/admin')).status).toBe(401);
  });

  it('trusts no request.user without a mapping, and no mapping that gives something else', async () => {
    const unmapped = await withHeaderGuard({ globalGuard: false });
    expect((await unmapped.send('/who', as('ana'))).body.authenticated).toBe(false);
    const mistaken = await withHeaderGuard({ globalGuard: false, mapUser: (user) => user as never });
    expect((await mistaken.send('/who', as('ana'))).status).toBe(500);
  });
});

describe('controllers that inherit', () => {
  class Pages {
    page: string | undefined;

    @Get('page')
    serve(@Req() request: { res: { send(body: string): void } }, @Next() next: () => void) {
      if (this.page) request.res.send(this.page);
      else next();
    }
  }

  @Public()
  @Controller()
  class PublicPages extends Pages {}

  @Controller()
  class PrivatePages extends Pages {
    override page = 'private';
  }

  it('each admit a request for themselves, even when one passes it on to the same handler in the other', async () => {
    const { get } = await serve({ ...moduleWith(), controllers: [PublicPages, PrivatePages] });
    expect((await get('/page')).status).toBe(401);
    expect((await get('/page', mint({ sub: 'ana' }))).body).toBe('private');
  });
});
