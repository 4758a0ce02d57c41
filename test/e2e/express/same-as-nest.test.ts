import { readFileSync } from 'node:fs';
import { Controller, Get } from '@nestjs/common';
import { PreAuthorize, SecurityModule } from 'nest-portcullis';
import { describe, expect, it } from 'vitest';
import { mint, passwordEncoder, serve, Users } from '../support/authentication.js';
import { admin, ana, clientOf, MAJORS, ok, secret } from './support.js';

const credentials = { username: 'ana', password: 'correct horse' };
const registration = { ...credentials, email: 'ana@example.com' };

@Controller()
class AdminController {
  @Get('admin')
  @PreAuthorize("hasRole('ADMIN')")
  admin() {
    return {};
  }
}

/** A session from start to end, with each way to fail; what differs from run to run is left out. */
async function transcript(send: ReturnType<typeof clientOf>) {
  const answers: unknown[] = [];
  const record = async (...request: Parameters<typeof send>) => {
    const { status, body, challenge, headers } = await send(...request);
    const succeeded = status! < 400;
    answers.push([request[0], status, challenge, succeeded ? [Object.keys(body), headers['cache-control']] : body]);
    return body;
  };
  const stale = mint({ sub: 'ana' }, { expiresIn: -1 });
  for (const token of [undefined, ana, admin, stale, 'a b']) await record('/admin', { token });
  await record('/auth/register', { body: { ...registration, email: 'none' } });
  await record('/auth/register', { body: registration });
  await record('/auth/register', { body: registration });
  await record('/auth/login', { method: 'POST' });
  await record('/auth/login', { body: { ...credentials, password: 'wrong' } });
  const form = { 'content-type': 'application/x-www-form-urlencoded' };
  await record('/auth/login', { body: String(new URLSearchParams(credentials)), headers: form });
  const { refreshToken } = await record('/auth/login', { body: credentials, token: stale });
  const { accessToken } = await record('/auth/refresh', { body: { refreshToken }, token: stale });
  for (const token of [undefined, stale, accessToken]) await record('/auth/me', { token });
  for (const token of [undefined, accessToken]) await record('/auth/logout', { method: 'POST', token });
  await record('/admin', { token: accessToken });
  await record('/auth/refresh', { body: { refreshToken } });
  return answers;
}

describe.each(MAJORS)('the /auth router on Express $major', ({ express, library, setUp }) => {
  const options = () => {
    const users = new Users();
    const create = users.createUser.bind(users);
    // Each major has its own copy of the library, and so of its errors.
    users.createUser = (user) => {
      if (users.loadUserByUsername(user.username)) throw new library.DuplicateUserError('username');
      return create(user);
    };
    return { users, passwordEncoder };
  };

  it.each(['before', 'after'])("gives Nest's answers when mounted %s authenticate()", async (where) => {
    const module = SecurityModule.forRoot({ jwt: { secret }, users: new Users(), passwordEncoder });
    const nest = await serve({ imports: [module], controllers: [AdminController] });
    const expected = await transcript(clientOf(nest.app.getHttpServer().address().port));

    const { app, security, start } = await setUp(options());
    if (where === 'before') app.use(security.router(), security.authenticate());
    else app.use(security.authenticate(), security.public(express.json()), security.router());
    app.get('/admin', security.preAuthorize("hasRole('ADMIN')"), (_request, response) => void response.json({}));
    expect(await transcript(await start())).toEqual(expected);
  });

  it('opens only the endpoints that are switched on, under their prefix', async () => {
    const { app, security, start } = await setUp({ ...options(), endpoints: { prefix: 'session', register: false } });
    app.use(security.authenticate());
    app.use('/api', security.router());
    app.use(ok);
    const send = await start();
    expect((await send('/api/session/login', { body: credentials })).body.code).toBe('bad_credentials');
    for (const path of ['/api/session/register', '/api/session/login/x', '/api/session/login/../x', '/session/login']) {
      expect((await send(path, { body: registration })).body.code).toBe('authentication_required');
    }
    expect((await send('/api/session/login')).status).toBe(401);
  });

  it('refuses a malformed or oversized body without quoting it', async () => {
    const { app, security, start } = await setUp(options());
    app.use(security.router());
    const send = await start();
    const malformed = await send('/auth/login', { body: '{"password": SECRET}' });
    expect(malformed).toMatchObject({ status: 400, body: { code: 'invalid_input', field: 'body' } });
    expect(malformed.everything).not.toContain('SECRET');
    expect((await send('/auth/login', { body: { password: 'x'.repeat(200_000) } })).status).toBe(413);
  });
});

it('exports the same shared names as the Nest entry point', () => {
  const [nest, express] = ['nest', 'express'].map((name) => {
    const index = readFileSync(new URL(`../../../packages/${name}/src/index.ts`, import.meta.url), 'utf8');
    return index.slice(0, index.search(/^\/\/ \w+ only\.$/m));
  });
  expect(nest).toContain('PortcullisError');
  expect(express).toBe(nest);
});
