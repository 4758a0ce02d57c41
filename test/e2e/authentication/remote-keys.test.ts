import { generateKeyPairSync } from 'node:crypto';
import { once } from 'node:events';
import type { RequestListener } from 'node:http';
import { gzipSync } from 'node:zlib';
import { ExecutionContextHost } from '@nestjs/core/helpers/execution-context-host.js';
import { auditLog, JwtAuthGuard, SecurityModule } from 'nest-portcullis';
import { createSecurity } from 'nest-portcullis/express';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { startProvider } from '../../support/oidc-provider.js';
import { secret, serve, Users } from '../support/authentication.js';
import { ecPair, HOSTS, issuerKey, replaceFetch, rsa, startApi, startIssuer, stopClock } from '../support/issuers.js';

const down: RequestListener = (_request, response) => void response.writeHead(500).end();

async function start(options: object = {}, host?: (typeof HOSTS)[number]) {
  const wait = stopClock();
  const issuer = await startIssuer();
  return { wait, issuer, ...(await startApi({ jwt: { jwksUri: issuer.jwksUri, ...options } }, host)) };
}

describe('jwksUri', () => {
  it.each(HOSTS)('needs no other option and fetches once, on %s', async (host) => {
    const { issuer, who, status } = await start({}, host);
    const caller = await who(issuer.sign({ roles: ['ADMIN'] }));
    expect(caller).toMatchObject({ name: 'ana', principal: { id: 'ana' }, authorities: ['ROLE_ADMIN'] });
    expect(await status(issuer.sign({ sub: 'bo', iss: undefined }))).toBe(200);
    expect(await status(issuerKey().sign({}, { kid: issuer.key.kid }))).toBe(401);
    expect(issuer.requests).toEqual(['/keys']);
  });

  it('admits a token that it has seen without waiting', async () => {
    const issuer = await startIssuer();
    const { app } = await serve({ imports: [SecurityModule.forRoot({ jwt: { jwksUri: issuer.jwksUri } })] });
    const headers = { authorization: `Bearer ${issuer.sign()}` };
    const activate = () =>
      app.get(JwtAuthGuard).canActivate(new ExecutionContextHost([{ headers }, { setHeader() {} }], Users, down));
    await activate();
    expect(activate()).toBe(true);
  });

  it('takes up a new key at once, with one fetch for all who ask', async () => {
    const { issuer, status } = await start();
    const next = issuerKey();
    issuer.keys.push(next.jwk);
    const tokens = Array.from({ length: 20 }, (_, index) => next.sign({ sub: `user${index}` }));
    expect(new Set(await Promise.all(tokens.map(status)))).toEqual(new Set([200]));
    expect(issuer.requests).toHaveLength(2);
  });

  it('fetches once in each cool-down, however many unknown keys are named', async () => {
    const { issuer, status, wait } = await start({ keySet: { coolDown: '30' } });
    for (let count = 0; count < 10; count++) expect(await status(issuerKey().sign())).toBe(401);
    const next = issuerKey();
    issuer.keys.push(next.jwk);
    wait(29);
    expect(await status(next.sign())).toBe(401);
    expect(issuer.requests).toHaveLength(2);
    wait(1);
    expect(await status(next.sign())).toBe(200);
  });

  it.each([
    ['is removed', () => []],
    ['is replaced under the same kid', (kid: string) => [{ ...issuerKey().jwk, kid }]],
  ])('refuses a remembered token within maxAge when its key %s', async (_, keys) => {
    const { issuer, status, wait } = await start({ keySet: { maxAge: '1m' } });
    const token = issuer.sign();
    issuer.keys = keys(issuer.key.kid);
    wait(29);
    expect(await status(token)).toBe(200);
    wait(31);
    expect(await status(token)).toBe(401);
  });

  it('refreshes ahead of time without making a request wait', async () => {
    const { issuer, status, wait } = await start({ keySet: { timeout: 60 } });
    const token = issuer.sign();
    issuer.answer = () => {};
    wait(300);
    const asked = once(issuer.server, 'request');
    expect([await status(token), await status(token)]).toEqual([200, 200]);
    const [, response] = await asked;
    Object.assign(issuer, { answer: undefined, keys: [] });
    response.end('{"keys":[]}');
    await expect.poll(() => status(token)).toBe(401);
  });

  it('skips the keys that are not fit to verify, and uses the rest', async () => {
    const { issuer, status, wait } = await start();
    const leaked = ecPair();
    const unfit = [
      issuerKey(ecPair(), { use: 'enc' }),
      issuerKey(ecPair(), { key_ops: ['deriveKey'] }),
      issuerKey(ecPair(), { x: 'broken' }),
      issuerKey(leaked, leaked.privateKey.export({ format: 'jwk' })),
      issuerKey(rsa, { alg: 'RSA-OAEP' }),
      issuerKey(generateKeyPairSync('rsa', { modulusLength: 1024 })),
    ];
    issuer.keys = [null, 'key', { kty: 'new' }, ...unfit.map(({ jwk }) => jwk), issuer.key.jwk];
    wait(600);
    for (const key of unfit) expect(await status(key.sign())).toBe(401);
    expect(await status(issuer.sign())).toBe(200);
  });

  it('tries each key that fits when a token has no kid', async () => {
    const { issuer, status, wait } = await start();
    issuer.keys.unshift(issuerKey().jwk);
    wait(600);
    expect(await status(issuer.sign({}, { kid: undefined }))).toBe(200);
    expect(await status(issuerKey().sign({}, { kid: undefined }))).toBe(401);
  });

  it.each([
    [undefined, undefined, 'RS256'],
    ['PS384', undefined, 'PS384'],
    [undefined, 'PS256', 'PS256'],
    ['RS256', 'PS256', undefined],
  ])('pins an RSA key with alg %s, under the option %s, to %s', async (alg, algorithm, pinned) => {
    const { issuer, status } = await start({ algorithm });
    const key = issuerKey(rsa, { alg });
    issuer.keys = [key.jwk];
    for (const each of ['RS256', 'PS256', 'PS384']) {
      expect(await status(key.sign({}, { alg: each }))).toBe(each === pinned ? 200 : 401);
    }
  });

  it('fetches no address that a token names, and uses no key that it carries', async () => {
    const { status } = await start();
    const other = await startIssuer();
    const header = { jku: other.jwksUri, x5u: other.jwksUri, jwk: other.key.jwk };
    expect(await status(other.sign({}, header))).toBe(401);
    expect(await status(other.sign({}, { ...header, kid: other.jwksUri }))).toBe(401);
    expect(other.requests).toEqual([]);
  });
});

describe('an outage', () => {
  it.each(HOSTS)('pitfall 33: is 503 where an unknown kid is 401, and ends by itself, on %s', async (host) => {
    const { issuer, status, call, wait } = await start({}, host);
    const token = issuer.sign();
    expect([await status(token), await status(issuerKey().sign())]).toEqual([200, 401]);
    issuer.answer = down;
    wait(600);
    const refused = await call('/who', token);
    expect(refused).toMatchObject({ status: 503, body: { code: 'store_unavailable' } });
    expect(JSON.stringify(refused.body)).not.toContain('127.0.0.1');
    issuer.answer = undefined;
    wait(1);
    expect([await status(token), await status(issuerKey().sign())]).toEqual([200, 401]);
  });

  it('leaves known keys working until maxAge, asks once a second, and is reported', async () => {
    const { issuer, status, wait, events } = await start();
    const lines: string[] = [];
    auditLog(events, { write: (line) => lines.push(line) });
    issuer.answer = down;
    for (let count = 0; count < 5; count++) expect(await status(issuerKey().sign())).toBe(503);
    expect(issuer.requests).toHaveLength(2);
    expect(lines.map((line) => JSON.parse(line))).toMatchObject([
      { type: 'keySetFailure', uri: issuer.jwksUri, reason: `${issuer.jwksUri} answered 500` },
    ]);
    wait(599);
    expect(await status(issuer.sign())).toBe(200);
    wait(1);
    expect(await status(issuer.sign())).toBe(503);
  });

  const huge = JSON.stringify({ keys: [], padding: ' '.repeat(600_000) });
  it.each<[string, string, RequestListener]>([
    ['hangs up', 'fetch failed: ', (request) => request.socket.destroy()],
    ['never answers', 'timeout', () => {}],
    ['stops half way', 'timeout', (_, response) => response.write('{"keys":')],
    ['sends a page', 'did not send a JSON object', (_, response) => response.end('<html>')],
    ['sends other JSON', 'no key set', (_, response) => response.end('{"keys":{}}')],
    ['has none', 'no key set', (_, response) => response.writeHead(404).end()],
    ['redirects', 'answered 302', (_, response) => response.writeHead(302, { location: '/moved' }).end()],
    ['sends too much', 'more than', (_, response) => response.write(huge)],
    ['zips too much', 'more than', (_, response) => response.setHeader('content-encoding', 'gzip').end(gzipSync(huge))],
  ])('includes an issuer that %s', async (_, reason, answer) => {
    const { issuer, status, wait, events } = await start({ keySet: { timeout: 1 } });
    const reasons: string[] = [];
    events.on('keySetFailure', (event) => reasons.push(event.reason));
    issuer.answer = answer;
    wait(600);
    expect(await status(issuer.sign())).toBe(503);
    expect(reasons).toEqual([expect.stringContaining(reason)]);
    expect(issuer.requests).not.toContain('/moved');
  });

  it.each(['jwksUri', 'issuerUri'] as const)('at boot is a warning and then 503, with %s', async (option) => {
    const wait = stopClock();
    const issuer = await startIssuer();
    issuer.answer = down;
    const { status } = await startApi({ jwt: { [option]: issuer[option] } }, 'plain Express');
    expect(vi.mocked(console.warn).mock.calls).toEqual([['[Portcullis]', expect.stringContaining('answered 500')]]);
    expect([await status(issuer.sign()), await status('nonsense')]).toEqual([503, 401]);
    issuer.answer = undefined;
    wait(1);
    expect(await status(issuer.sign())).toBe(200);
  });
});

describe('issuerUri', () => {
  it.each(['', '/', '/realms/one'])('pitfall 30: always enforces the issuer, at the path "%s"', async (path) => {
    const issuer = await startIssuer(path);
    const { status } = await startApi({ jwt: { issuerUri: issuer.issuerUri } });
    expect(await status(issuer.sign())).toBe(200);
    for (const iss of [undefined, `${issuer.issuerUri}/`, `${issuer.issuerUri}/other`, [issuer.issuerUri]]) {
      expect(await status(issuer.sign({ iss }))).toBe(401);
    }
    expect(issuer.requests).toEqual([issuer.metadataPath, '/keys']);
  });

  it('finds an OAuth server that is no OpenID provider', async () => {
    const issuer = await startIssuer('/tenant');
    issuer.metadataPath = '/.well-known/oauth-authorization-server/tenant';
    expect(await (await startApi({ jwt: { issuerUri: issuer.issuerUri } })).status(issuer.sign())).toBe(200);
  });

  it.each(HOSTS)('stops the boot if the issuer calls itself something else, on %s', async (host) => {
    const { issuerUri } = await startIssuer();
    await expect(startApi({ jwt: { issuerUri: `${issuerUri}/` } }, host)).rejects.toThrow(`itself "${issuerUri}"`);
  });

  it('admits nobody if that only comes out after the boot', async () => {
    const issuer = await startIssuer();
    issuer.answer = down;
    const { status } = await startApi({ jwt: { issuerUri: issuer.issuerUri } });
    Object.assign(issuer, { answer: undefined, metadata: { ...issuer.metadata, issuer: 'another' } });
    expect([await status(issuer.sign()), await status(issuer.sign({ iss: 'another' }))]).toEqual([503, 401]);
    expect(issuer.requests).not.toContain('/keys');
  });

  it('follows keys that have moved', async () => {
    const wait = stopClock();
    const [issuer, home] = [await startIssuer(), await startIssuer()];
    const { status } = await startApi({ jwt: { issuerUri: issuer.issuerUri } });
    issuer.answer = ({ url }, response) =>
      response
        .writeHead(url === '/keys' ? 404 : 200)
        .end(JSON.stringify({ ...issuer.metadata, jwks_uri: home.jwksUri }));
    const token = home.sign({ iss: issuer.issuerUri });
    expect(await status(token)).toBe(503);
    wait(1);
    expect(await status(token)).toBe(200);
  });
});

describe('addresses', () => {
  const issuerUri = 'https://id.invalid';
  const jwksUri = `${issuerUri}/keys`;

  it.each([
    ['must use https', { jwksUri: 'http://id.invalid/keys' }],
    ['must use https', { issuerUri: 'http://127.0.0.1.id.invalid' }],
    ['must use https', { issuerUri: 'http://localhost@id.invalid' }],
    ['must use https', { jwksUri: 'data:application/json,{}' }],
    ['must be a URL', { jwksUri: '' }],
    ['must be a URL', { issuerUri: `${issuerUri}\n` }],
    ['username or password', { jwksUri: 'https://ana:word@id.invalid' }],
    ['the issuer itself', { issuerUri: `${issuerUri}/.well-known/openid-configuration` }],
    ['differs from issuerUri', { issuerUri, issuer: 'another' }],
    ['not both', { issuerUri, jwksUri }],
    ['not both', { jwksUri, secret }],
    ['does not fit published keys', { jwksUri, algorithm: 'HS256' }],
    ['a bare number is seconds', { jwksUri, keySet: { timeout: 5000 } }],
    ['coolDown must be', { jwksUri, keySet: { coolDown: 0 } }],
    ['coolDown must be', { jwksUri, keySet: { coolDown: 30_000 } }],
    ['maxAge must be', { jwksUri, keySet: { maxAge: 600_000 } }],
    ['did you mean `maxAge`', { jwksUri, keySet: { maxage: 1 } }],
    ['environment variable', { jwksUri: undefined }],
  ])('stop the boot before any fetch, saying "%s" (%#)', async (message, jwt) => {
    const fetch = replaceFetch();
    await expect(createSecurity({ jwt: jwt as object })).rejects.toThrow(message);
    expect(fetch).not.toHaveBeenCalled();
  });

  it.each([
    ['must use https', 'http://id.invalid/keys'],
    ['must not be on loopback', 'http://localhost/keys'],
    ['must be a URL', undefined],
  ])('from discovery are checked too: "%s"', async (message, address) => {
    const fetch = replaceFetch({ issuer: issuerUri, jwks_uri: address });
    await expect(createSecurity({ jwt: { issuerUri } })).rejects.toThrow(message);
    expect(fetch).toHaveBeenCalledOnce();
  });
});

describe('a real OpenID provider', () => {
  const redirect_uri = 'https://app.invalid/callback';
  async function startBoth(audienceOf: (provider: { audience: string; clientId: string }) => string | string[]) {
    const provider = await startProvider({ redirectUris: [redirect_uri], jwtForUsers: true });
    onTestFinished(() => provider.close());
    return { provider, ...(await startApi({ jwt: { issuerUri: provider.issuer, audience: audienceOf(provider) } })) };
  }

  it('is followed through a rotation and a withdrawal', async () => {
    const wait = stopClock();
    const { provider, who, status } = await startBoth(({ audience }) => audience);
    const first = await provider.clientToken('read write');
    expect(await who(first)).toMatchObject({ name: provider.clientId, authorities: ['SCOPE_read', 'SCOPE_write'] });
    provider.rotateKey();
    expect([await status(await provider.clientToken()), await status(first)]).toEqual([200, 200]);
    provider.rotateKey({ retire: true });
    wait(300);
    expect([await status(await provider.clientToken()), await status(first)]).toEqual([200, 401]);
  });

  it('has its access token accepted and its ID token refused, even with both audiences allowed', async () => {
    const { provider, who } = await startBoth(({ audience, clientId }) => [audience, clientId]);
    const code_verifier = 'v'.repeat(43);
    const code_challenge = Buffer.from(await crypto.subtle.digest('SHA-256', Buffer.from(code_verifier)));
    const query = new URLSearchParams({
      client_id: provider.clientId,
      response_type: 'code',
      scope: 'openid read',
      nonce: 'once',
      redirect_uri,
      code_challenge: code_challenge.toString('base64url'),
      code_challenge_method: 'S256',
    });
    const code = (await provider.signIn(`${provider.issuer}/auth?${query}`, 'ana')).searchParams.get('code')!;
    const response = await fetch(`${provider.issuer}/token`, {
      method: 'POST',
      headers: { authorization: `Basic ${btoa(`${provider.clientId}:${encodeURIComponent(provider.clientSecret)}`)}` },
      body: new URLSearchParams({ grant_type: 'authorization_code', code, code_verifier, redirect_uri }),
    });
    const tokens = await response.json();
    expect((await who(tokens.access_token)).name).toBe('ana');
    expect((await who(tokens.id_token)).message).toBe('The token is not an access token');
  });
});
