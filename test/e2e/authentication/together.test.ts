import { generateClientSecret } from 'nest-portcullis';
import type { SecurityOptions } from 'nest-portcullis/express';
import { RedisStore } from 'nest-portcullis/redis';
import { SqlStore, storeMigration } from 'nest-portcullis/sql';
import { afterAll, beforeAll, describe, expect, test, vi } from 'vitest';
import { describeDatabases, REDIS_URL } from '../../support/databases.js';
import { redisClient, redisPrefix } from '../../support/redis.js';
import { mint, passwordEncoder, secret } from '../support/authentication.js';
import { Browser, HOME, providerFor, registration } from './oauth-browser.js';
import { sign, signatures } from './signing.js';
import { start } from './ways-in.js';
import { ana, Members, NEW_PASSWORD } from './accounts-site.js';

const acme = await providerFor('acme');
afterAll(() => acme.close());

const client = generateClientSecret();
const PARTNER = { issuer: 'https://partner.example', secret: 'a secret of the partner, and long enough' };
const FORM = { 'content-type': 'application/x-www-form-urlencoded' };

/** A Nest and an Express application with every way in switched on, which share their users and a store's server. */
async function twoApps(newStore: () => SecurityOptions['store']) {
  const users = new Members();
  const mail: string[] = [];
  const options = (): SecurityOptions => ({
    jwt: { secret, issuers: { partner: PARTNER } },
    users,
    passwordEncoder,
    store: newStore(),
    // The other suites may be keeping the server busy.
    storeTimeout: '20s',
    sessions: { maxPerUser: 2, idleTimeout: '1h', reloadUser: true },
    endpoints: { changePassword: true },
    passwordReset: { deliver: ({ token }) => mail.push(token) },
    oauth: { providers: { acme: registration(acme, 'acme') }, returnUrls: [HOME], findUser: () => ({ id: 1 }) },
    clients: { 1: { secretHash: client.secretHash, scopes: [] } },
    signatures,
  });
  return { users, mail, nest: await start('Nest on Express', options()), plain: await start('Express', options()) };
}

async function liveAnAccount(newStore: () => SecurityOptions['store']) {
  const { users, mail, nest, plain } = await twoApps(newStore);
  const login = (password = ana.password) => nest.send('/auth/login', { body: { ...ana, password } });
  const refresh = (app, { refreshToken }) => app.send('/auth/refresh', { body: { refreshToken } });
  const statuses = (...logins) =>
    Promise.all(logins.map(async ({ accessToken: token }) => (await plain.send('/auth/me', { token })).status));

  expect((await plain.send('/auth/register', { body: ana })).status).toBe(201);
  const [first, second] = [(await login()).body, (await login()).body];
  expect(await statuses(first, second)).toEqual([200, 200]);
  const browser = new Browser(plain, acme);
  const outside = (await browser.exchange(await browser.logIn())).body;
  expect(await statuses(first, second, outside)).toEqual([401, 200, 200]);

  const raced = await Promise.all([nest, plain, nest, plain].map((app) => refresh(app, second)));
  expect(raced.map(({ status, body }) => [status, body.refreshToken])).toEqual(
    Array(4).fill([200, raced[0].body.refreshToken]),
  );

  // Each of these has the subject 1, as ana does.
  const grant = `grant_type=client_credentials&client_id=1&client_secret=${client.secret}`;
  const strangers = [
    (await nest.send('/auth/token', { body: grant, headers: FORM })).body.access_token,
    mint({ sub: '1', portcullis: { sid: '0' } }, { issuer: PARTNER.issuer }, PARTNER.secret),
    mint({ sub: '1', username: 'ana' }),
  ];
  const change = { currentPassword: ana.password, password: NEW_PASSWORD };
  for (const token of strangers) {
    const answers = await Promise.all([
      nest.send('/auth/me', { token }),
      nest.send('/auth/sessions', { token }),
      plain.send('/auth/sessions', { token, method: 'DELETE' }),
      plain.send('/auth/logout', { token, method: 'POST' }),
      nest.send('/auth/password/change', { token, body: change }),
    ]);
    expect(answers.map(({ status }) => status)).toEqual([200, 400, 400, 400, 400]);
  }
  expect((await nest.send('/auth/sessions', sign('/auth/sessions'))).status).toBe(401);
  expect((await nest.send('/auth/sessions', { token: outside.accessToken })).body.items).toHaveLength(2);

  const changed = (await nest.send('/auth/password/change', { token: second.accessToken, body: change })).body;
  expect(await statuses(second, outside, changed)).toEqual([401, 401, 200]);

  await nest.send('/auth/password/forgot', { body: ana });
  const reset = { token: await vi.waitUntil(() => mail[0], 10_000), password: ana.password };
  const resets = await Promise.all([nest, plain].map((app) => app.send('/auth/password/reset', { body: reset })));
  expect(resets.map(({ status }) => status).sort()).toEqual([204, 400]);
  const last = (await login()).body;
  expect(await statuses(changed, last)).toEqual([401, 200]);

  users.change('1', { disabled: true });
  expect(await statuses(last)).toEqual([401]);
  expect((await browser.exchange(await browser.logIn())).status).toBe(401);
  users.change('1', { disabled: false });
  expect((await refresh(nest, last)).status).toBe(401);

  const guesses = Array.from({ length: 8 }, (_, n) =>
    (n % 2 ? nest : plain).send('/auth/login', { body: { ...ana, password: 'wrong' } }),
  );
  expect(
    (await Promise.all(guesses))
      .map(({ status }) => status)
      .sort()
      .join(),
  ).toBe('401,401,401,401,401,429,429,429');
}

const TITLE = 'an account lives its life on two applications with every feature on';

describeDatabases('the SQL store', (on) => {
  beforeAll(() => storeMigration.up(on.db));
  test(TITLE, () => liveAnAccount(() => new SqlStore(on.db)));
});

describe.skipIf(!REDIS_URL)('the Redis store', () => {
  test(TITLE, () => {
    const { prefix } = redisPrefix();
    return liveAnAccount(() => new RedisStore(redisClient(), { prefix }));
  });
});
