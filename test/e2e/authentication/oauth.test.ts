import { MemoryStore } from 'nest-portcullis';
import { afterAll, describe, expect, onTestFinished, test, vi } from 'vitest';
import { callbackOf, HOME, providerFor, registration, site } from './oauth-browser.js';
import { HOSTS } from './ways-in.js';

const [acme, other] = [await providerFor('acme', 'other'), await providerFor('other')];
afterAll(() => Promise.all([acme.close(), other.close()]));

const FAILED = `${HOME}?error=login_failed`;
const BARS = [{ disabled: true }, { locked: true }];

describe.each(HOSTS)('login through OpenID Connect, on %s', (host) => {
  test('ends in a code, which gives the tokens of an ordinary session, once', async () => {
    const { browser, send, heard, identities } = await site(host, acme);
    const [ana, logins] = [browser(), heard('login')];
    const back = await ana.logIn();
    expect(back).toMatchObject({ status: 302, headers: { 'cache-control': 'no-store' } });
    expect(back.location).toMatch(/^https:\/\/app\.example\/home\?code=[\w-]{43}$/);
    expect(identities).toMatchObject([
      { provider: 'acme', subject: 'ana', email: 'ana@example.com', claims: { name: 'Ana' } },
    ]);

    const { accessToken: token, refreshToken } = (await ana.exchange(back)).body;
    expect((await send('/who', { token })).body).toMatchObject({ name: 'ana', authorities: ['ROLE_USER'] });
    expect((await send('/auth/refresh', { body: { refreshToken } })).status).toBe(200);
    expect(logins).toMatchObject([{ userId: '1' }]);
    expect((await ana.exchange(back)).status).toBe(401);
  });

  test('in browser mode it ends in the cookie, with nothing in the address', async () => {
    const { browser, send } = await site(host, acme, {}, { browser: true });
    const ana = browser();
    const callback = await acme.signIn((await ana.visit('/auth/oauth/acme')).location, 'ana');
    const back = await ana.visit(callback, { headers: { 'sec-fetch-site': 'cross-site' } });
    expect(back).toMatchObject({
      location: HOME,
      body: '',
      headers: { 'set-cookie': [expect.stringContaining('HttpOnly')] },
    });
    const headers = { 'sec-fetch-site': 'same-origin' };
    const { accessToken: token } = (await ana.visit('/auth/refresh', { body: {}, headers })).body;
    expect((await send('/who', { token })).body.name).toBe('ana');
  });

  test('asks with PKCE, state and nonce, and for a callback that no header changes', async () => {
    const { browser } = await site(host, acme);
    const begun = await browser().begin({}, 'acme', { host: 'other.example', 'x-forwarded-host': 'other.example' });
    const random = expect.stringMatching(/^[\w-]{43}$/);
    expect(Object.fromEntries(new URL(begun.location).searchParams)).toEqual({
      client_id: acme.clientId,
      response_type: 'code',
      redirect_uri: callbackOf('acme'),
      scope: 'openid email profile',
      state: random,
      nonce: random,
      code_challenge: random,
      code_challenge_method: 'S256',
    });
    expect(begun.headers['set-cookie']).toEqual([
      expect.stringMatching(
        /^__Host-portcullis-oauth=[\w-]{43}; Max-Age=600; Path=\/; HttpOnly; Secure; SameSite=Lax$/,
      ),
    ]);
  });

  test('returns only to an address on the list', async () => {
    const ana = (await site(host, acme)).browser();
    const near = [
      '',
      '/home',
      `${HOME}/`,
      `${HOME}?a`,
      `${HOME}#a`,
      HOME.toUpperCase(),
      'https://app.example.other.example/home',
    ];
    for (const returnTo of near) expect((await ana.begin({ returnTo })).body.field, returnTo).toBe('returnTo');
    expect((await ana.visit(`/auth/oauth/acme?returnTo=${HOME}&returnTo=${HOME}`)).body.field).toBe('returnTo');
    const callback = await acme.signIn((await ana.begin({ returnTo: 'com.example.app:/done' })).location, 'ana');
    expect((await ana.visit(callback)).location).toMatch(/^com\.example\.app:\/done\?code=/);
  });

  test('state works once, and only in the browser that began', async () => {
    const { browser, heard } = await site(host, acme);
    const [ana, fresh, busy, failures] = [browser(), browser(), browser(), heard('oauthFailure')];
    const callback = await ana.authorize();
    await busy.begin();
    for (const stranger of [fresh, busy]) expect((await stranger.visit(callback)).status).toBe(400);
    expect((await ana.visit(`${callback.pathname}?code=x`)).status).toBe(400);
    const answers = await Promise.all([ana.visit(callback), ana.visit(callback)]);
    expect(answers.map(({ status }) => status).sort()).toEqual([302, 400]);
    expect(failures.map(({ cause }) => cause)).toEqual(Array(4).fill('invalid_state'));
  });

  test('each step may be served by another process', async () => {
    const store = new MemoryStore();
    const [first, second] = [await site(host, acme, {}, { store }), await site(host, acme, {}, { store })];
    const ana = first.browser();
    const callback = await ana.authorize();
    ana.app = second;
    const back = await ana.visit(callback);
    ana.app = first;
    expect((await ana.exchange(back)).status).toBe(200);
  });

  test("a provider's outage is 503, and service resumes", async () => {
    const ana = (await site(host, acme)).browser();
    acme.intercept((request) => request.socket.destroy());
    expect((await ana.begin()).status).toBe(503);
    for (const path of ['/token', '/jwks', '/me']) {
      acme.intercept((request, response, proceed) =>
        request.url === path ? response.writeHead(502).end() : proceed(),
      );
      expect((await ana.logIn()).status, path).toBe(503);
    }
    acme.intercept();
    expect((await ana.exchange(await ana.logIn())).status).toBe(200);
  });
});

describe('a login through OpenID Connect', () => {
  test('gives the hook no unverified address, under any name', async () => {
    const { browser, identities, heard } = await site('Express', acme);
    const failures = heard('oauthFailure');
    expect((await browser().logIn('eve')).location).toBe(FAILED);
    expect(identities).toMatchObject([{ subject: 'eve', email: undefined, claims: { name: 'Eve' } }]);
    expect(JSON.stringify(identities)).not.toContain('@');
    expect(failures).toMatchObject([{ provider: 'acme', cause: 'no_user', detail: 'eve' }]);
  });

  test('says when the user declines', async () => {
    expect((await (await site('Express', acme)).browser().logIn(null)).location).toBe(`${HOME}?error=access_denied`);
  });

  test('may be under way in two tabs', async () => {
    const ana = (await site('Express', acme)).browser();
    for (const callback of [await ana.authorize(), await ana.authorize()]) {
      expect((await ana.exchange(await ana.visit(callback))).status).toBe(200);
    }
  });

  test.each(BARS)('is refused to an account that is %j', async (bar) => {
    for (const browser of [false, true]) {
      const app = await site('Express', acme, {}, { browser });
      const [ana, failures] = [app.browser(), app.heard('loginFailure')];
      app.users.rows.set('1', { ...app.users.rows.get('1')!, ...bar });
      const back = await ana.logIn();
      if (browser) expect([back.location, back.headers['set-cookie']]).toEqual([FAILED, undefined]);
      else expect((await ana.exchange(back)).status).toBe(401);
      expect(failures).toMatchObject([{ userId: '1', cause: Object.keys(bar)[0] }]);
    }
  });

  test('gives a code that only the front end that began can use', async () => {
    const { browser } = await site('Express', acme);
    const ana = browser();
    expect((await ana.visit('/auth/oauth/acme')).body.field).toBe('codeChallenge');
    const back = await ana.logIn();
    expect((await browser().exchange(back)).status).toBe(401);
    expect((await ana.visit('/auth/oauth/exchange', { body: { code: ['x'] } })).status).toBe(400);
    expect((await ana.exchange(back)).status).toBe(200);
  });

  test('has a minute for its code, and ten for its state', async () => {
    const ana = (await site('Express', acme)).browser();
    const [back, callback] = [await ana.logIn(), await ana.authorize()];
    vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + 61_000 });
    onTestFinished(() => void vi.useRealTimers());
    expect((await ana.exchange(back)).status).toBe(401);
    vi.setSystemTime(Date.now() + 540_000);
    expect((await ana.visit(callback)).status).toBe(400);
  });

  test("refuses another login's code, and an ID token with another nonce", async () => {
    const { browser, identities, heard } = await site('Express', acme);
    const [ana, eve, failures] = [browser(), browser(), heard('oauthFailure')];
    const callback = await eve.authorize('eve');
    callback.searchParams.set('code', (await ana.authorize()).searchParams.get('code')!);
    expect((await eve.visit(callback)).location).toBe(FAILED);

    const asked = new URL((await ana.begin()).location);
    asked.searchParams.set('nonce', 'another');
    expect((await ana.visit(await acme.signIn(asked, 'ana'))).location).toBe(FAILED);
    expect(failures.map(({ detail }) => detail)).toEqual([
      expect.stringMatching('invalid_grant'),
      expect.stringMatching('nonce'),
    ]);
    expect(identities).toEqual([]);
  });

  test('refuses an ID token that the published keys did not sign, and userinfo about someone else', async () => {
    const wrong = { '/jwks': await (await fetch(other.jwksUri)).text(), '/me': '{"sub":"bob"}' };
    for (const [path, answer] of Object.entries(wrong)) {
      const { browser, identities } = await site('Express', acme);
      acme.intercept((request, response, proceed) =>
        request.url === path ? response.writeHead(200, { 'content-type': 'application/json' }).end(answer) : proceed(),
      );
      expect([(await browser().logIn()).location, identities]).toEqual([FAILED, []]);
    }
  });

  test('never mixes two providers up', async () => {
    const providers = { acme: registration(acme, 'acme'), other: registration(other, 'other') };
    const { browser, identities } = await site('Express', acme, { providers });
    const ana = browser();
    const viaOther = async () => other.signIn((await ana.begin({}, 'other')).location, 'ana');
    expect((await ana.visit(await viaOther())).location).toBe(FAILED);
    expect(identities).toMatchObject([{ provider: 'other', subject: 'ana' }]);

    // `other` passes the browser on to `acme`, hoping to be sent the code.
    const passedOn = new URL((await ana.begin({}, 'other')).location.replace(other.issuer, acme.issuer));
    const callback = await acme.signIn(passedOn, 'ana');
    other.requests.length = 0;
    expect((await ana.visit(`${callbackOf('acme')}${callback.search}`)).status).toBe(400);
    expect((await ana.visit(callback)).location).toBe(FAILED);
    expect(other.requests).toEqual([]);
  });

  test('is 503 if the provider stalls, or reports an outage, or the hook fails', async () => {
    const ana = (
      await site('Express', acme, { timeout: '1100ms', findUser: () => Promise.reject(new Error('down')) })
    ).browser();
    expect((await ana.logIn()).status).toBe(503);

    const reported = await ana.authorize(null);
    reported.searchParams.set('error', 'temporarily_unavailable');
    expect((await ana.visit(reported)).status).toBe(503);

    const callback = await ana.authorize();
    acme.intercept((_request, response) => response.writeHead(200).write('{'));
    expect((await ana.visit(callback)).status).toBe(503);
  });

  test('can be begun only so often from one address', async () => {
    const ana = (
      await site('Express', acme, {}, { rateLimits: { oauth: { perAddress: { limit: 2, window: '1m' } } } })
    ).browser();
    expect([(await ana.begin()).status, (await ana.begin()).status, (await ana.begin()).status]).toEqual([
      302, 302, 429,
    ]);
  });
});
