import { createPublicKey, createSecretKey, generateKeyPairSync, KeyObject } from 'node:crypto';
import jwt from 'jsonwebtoken';
import { MemoryStore, type JwtOptions } from 'nest-portcullis';
import { createSecurity } from 'nest-portcullis/express';
import { mintToken } from 'nest-portcullis/testing';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { mint, passwordEncoder, secret, Users } from '../support/authentication.js';
import { ecPair, HOSTS, issuerKey, rsa, startApi, startIssuer } from '../support/issuers.js';

const JWKS = '/.well-known/jwks.json';
const long = secret.repeat(2);
const pair = ecPair();
const publicPem = rsa.publicKey.export({ type: 'spki', format: 'pem' }) as string;
const privatePem = rsa.privateKey.export({ type: 'pkcs8', format: 'pem' }) as string;

const withLogins = (jwt: JwtOptions, host?: (typeof HOSTS)[number]) =>
  startApi({ jwt, users: new Users(), passwordEncoder }, host);
const boot = (jwt: object) => createSecurity({ jwt });
const headerOf = (token: string) => jwt.decode(token, { complete: true })!.header;
const encode = (text: string) => Buffer.from(text).toString('base64url');

describe('algorithms', () => {
  it.each([
    ...(['HS256', 'HS384', 'HS512'] as const).map((algorithm) => ({ algorithm, secret: long })),
    ...(['RS256', 'RS384', 'RS512', 'PS256', 'PS384', 'PS512'] as const).map((algorithm) => ({ algorithm, ...rsa })),
    { algorithm: 'ES256', ...pair },
    { algorithm: 'ES384', ...ecPair('P-384') },
    { algorithm: 'ES512', ...ecPair('P-521') },
  ] as const)('logs in with $algorithm, in a way that others can verify', async (options) => {
    const api = await withLogins(options);
    const { accessToken } = await api.login();
    expect(headerOf(accessToken).alg).toBe(options.algorithm);
    expect((await api.who(accessToken)).name).toBe('ana');
    const other = await startApi({ jwt: 'secret' in options ? options : { jwksUri: api.url + JWKS } });
    expect((await other.who(accessToken)).principal.id).toBe('1');
  });

  it('pins each key to its own, even where another key has the other', async () => {
    const otherKeys = [{ secret: long, algorithm: 'HS512', keyId: 'b' }] as const;
    const { status } = await startApi({ jwt: { secret: `${long}!`, keyId: 'a', otherKeys } });
    expect(await status(mint({ sub: 'ana' }, { algorithm: 'HS512' }, long))).toBe(200);
    expect(await status(mint({ sub: 'ana' }, { algorithm: 'HS256' }, long))).toBe(401);
    expect(await status(mint({ sub: 'ana' }, { algorithm: 'HS512', keyid: 'a' }, `${long}!`))).toBe(401);
    expect(await status(mint({ sub: 'ana' }, { algorithm: 'HS512', keyid: 'a' }, long))).toBe(401);
  });
});

describe('rotation', () => {
  it.each([
    ['secrets', { secret }, { secret: long }],
    ['key pairs', pair, ecPair()],
    ['a secret and a key pair', { secret }, rsa],
  ])('between %s logs nobody out, whichever two neighbouring steps run together', async (_, old, next) => {
    const verifying = ({ privateKey: _private, ...key }: JwtOptions) => key;
    const shared = { users: new Users(), passwordEncoder, store: new MemoryStore() };
    const steps = [old, { ...old, otherKeys: [verifying(next)] }, { ...next, otherKeys: [verifying(old)] }, next];
    const apis = await Promise.all(steps.map((jwt) => startApi({ jwt, ...shared })));
    const logins = [];
    for (const api of apis) logins.push(await api.login());

    const answers = logins.map(({ accessToken }) => Promise.all(apis.map(({ status }) => status(accessToken))));
    const [byOld, byNext] = [
      [200, 200, 200, 401],
      [401, 200, 200, 200],
    ];
    expect(await Promise.all(answers)).toEqual([byOld, byOld, byNext, byNext]);
    const kids = logins.map(({ accessToken }) => headerOf(accessToken).kid);
    expect(kids).toEqual([kids[0], kids[0], kids[3], kids[3]]);
    expect(kids[0]).not.toBe(kids[3]);

    const refreshed = await apis[3]!.call('/auth/refresh', undefined, { refreshToken: logins[0]!.refreshToken });
    expect(await apis[3]!.status(refreshed.body.accessToken)).toBe(200);
  });

  it('finds the key of a token that has no kid, or one that is not ours', async () => {
    const { status, who } = await startApi({ jwt: { secret: long, otherKeys: [{ secret }] } });
    expect(await status(mint({ sub: 'ana' }))).toBe(200);
    expect(await status(mint({ sub: 'ana' }, { keyid: 'theirs' }))).toBe(200);
    expect(await status(mint({ sub: 'ana' }, {}, `${secret}?`))).toBe(401);
    expect((await who(mint({ sub: 'ana' }, { expiresIn: -1 }, long))).message).toBe('The token has expired');
  });
});

describe('our key set', () => {
  it.each(HOSTS)('shows public parts only, on %s', async (host) => {
    const otherKeys = [{ secret }, { publicKey: pair.privateKey, keyId: 'last' }];
    const api = await withLogins({ privateKey: privatePem, keyId: 'now', otherKeys }, host);
    const { status, body, headers } = await api.call(JWKS, 'stale');
    expect([status, headers.get('cache-control')]).toEqual([200, 'public, max-age=300']);
    expect(body).toEqual({
      keys: [
        { ...rsa.publicKey.export({ format: 'jwk' }), kid: 'now', alg: 'RS256', use: 'sig' },
        { ...pair.publicKey.export({ format: 'jwk' }), kid: 'last', alg: 'ES256', use: 'sig' },
      ],
    });
  });

  it("is not served with only a secret, for another issuer's key, or when switched off", async () => {
    const issuers = { partner: { publicKey: publicPem, issuer: 'partner' } };
    const off = { jwt: pair, users: new Users(), endpoints: { jwks: false } };
    for (const api of [await withLogins({ secret, issuers }), await startApi(off)]) {
      expect((await api.call(JWKS)).status).toBe(404);
    }
  });
});

describe('PEM', () => {
  it.each<[string, (pem: string) => string | Buffer]>([
    ['literal \\n', (pem) => pem.replaceAll('\n', '\\n')],
    ['twice escaped line breaks', (pem) => pem.replaceAll('\n', '\\\\r\\\\n')],
    ['double quotes', (pem) => JSON.stringify(pem)],
    ['single quotes', (pem) => `'${pem.trim()}'`],
    ['CRLF', (pem) => pem.replaceAll('\n', '\r\n')],
    ['a byte order mark', (pem) => Buffer.from(`\ufeff${pem}`)],
    ['UTF-16', (pem) => Buffer.from(`\ufeff${pem}`, 'utf16le')],
    ['spaces for line breaks', (pem) => pem.replaceAll('\n', ' ')],
    ['indentation', (pem) => pem.replaceAll(/^/gm, '    ')],
    ['base64 around it', (pem) => btoa(pem)],
  ])('works with %s, and is still never taken for a secret', async (_, spoil) => {
    const token = mintToken({ privateKey: spoil(privatePem), publicKey: spoil(publicPem) });
    expect(jwt.verify(token, rsa.publicKey)).toMatchObject({ sub: 'user' });
    expect(headerOf(token).kid).toBe(headerOf(mintToken(rsa)).kid);
    await expect(boot({ secret: spoil(publicPem) })).rejects.toThrow('is a PEM key');
  });

  const encrypted = { format: 'pem', cipher: 'aes-128-cbc', passphrase: 'word' } as const;
  const body = privatePem.split('\n').slice(1, -2);
  it.each([
    ['it is empty', '""'],
    ['cut off at a line break', privatePem.split('\n')[0]],
    ['is damaged', privatePem.replace(body[1]!, '')],
    ['no BEGIN line', body.join('')],
    ['encrypted', rsa.privateKey.export({ type: 'pkcs8', ...encrypted })],
    ['encrypted', rsa.privateKey.export({ type: 'pkcs1', ...encrypted })],
    ["a file's name", './keys/private.pem'],
    ['a JWK', JSON.stringify(rsa.privateKey.export({ format: 'jwk' }))],
    ['OpenSSH', privatePem.replaceAll('PRIVATE', 'OPENSSH PRIVATE')],
    ['it is a public key', publicPem],
    ['it is a secret key', createSecretKey(Buffer.from(secret))],
    ['it is neither', 7],
  ])('says "%s" of a key that cannot work, without repeating it (%#)', async (cause, privateKey) => {
    const error = await boot({ privateKey }).catch((error) => error);
    expect(error.message).toMatch(/^jwt.privateKey must be a private key/);
    expect(error.message).toContain(cause);
    expect(error.message).not.toContain(body[0]);
  });
});

it.each([
  ['otherKeys must be a list', { secret, otherKeys: { secret: long } }],
  ['otherKeys[0] needs a secret', { secret, otherKeys: [{ secret: undefined }] }],
  ['otherKeys[0].secret must be at least 32', { secret, otherKeys: [{ secret: 'short' }] }],
  ['has no option `privateKey`', { secret, otherKeys: [pair] }],
  ['twice', { secret, otherKeys: [{ secret }] }],
  ['twice', { secret, keyId: 'a', otherKeys: [{ secret: long, keyId: 'a' }] }],
  ['keyId must be printable ASCII', { secret, keyId: '' }],
  ['are not a pair', { privateKey: pair.privateKey, publicKey: rsa.publicKey }],
  ['or EC on P-256', generateKeyPairSync('ed25519')],
  ['keySet needs jwksUri', { secret, keySet: {} }],
])('stops the boot, saying "%s" (%#)', async (message, options) => {
  await expect(boot(options)).rejects.toThrow(message);
});

describe.each(['a configured key', 'a published key'])('with %s', (kind) => {
  const key = issuerKey(rsa);
  const valid = { iss: 'us', aud: 'api' };
  async function start(host?: (typeof HOSTS)[number]) {
    const issuer = await startIssuer();
    issuer.keys = [key.jwk, { kty: 'oct', kid: 'shared', k: encode(secret) }];
    const source = kind === 'a configured key' ? { publicKey: publicPem } : { jwksUri: issuer.jwksUri };
    const api = await startApi({ jwt: { ...source, issuer: 'us', audience: 'api' } }, host);
    expect(await api.status(key.sign(valid))).toBe(200);
    return api;
  }

  it('pitfall 27: takes no public key for an HMAC secret, and no unsigned token', async () => {
    const { status } = await start();
    const claims = { sub: 'ana', ...valid };
    const der = createPublicKey(publicPem).export({ type: 'spki', format: 'der' });
    for (const bytes of [Buffer.from(publicPem), der]) {
      expect(await status(mint(claims, { keyid: key.kid }, createSecretKey(bytes)))).toBe(401);
    }
    expect(await status(mint(claims, { keyid: 'shared' }))).toBe(401);
    const payload = key.sign(valid).split('.')[1];
    for (const alg of ['none', 'RS256']) {
      expect(await status(`${encode(JSON.stringify({ alg, kid: key.kid }))}.${payload}.`)).toBe(401);
    }
    for (const empty of [{ secret: '' }, { publicKey: '' }]) await expect(boot(empty)).rejects.toThrow('must be');
  });

  it('pitfall 28: refuses a wrong issuer, a wrong audience and a wrong algorithm', async () => {
    const { status } = await start();
    for (const claims of [{ iss: 'them' }, { iss: undefined }, { iss: ['us'] }, { aud: 'web' }, { aud: undefined }]) {
      expect(await status(key.sign({ ...valid, ...claims }))).toBe(401);
    }
    for (const alg of ['RS512', 'PS256']) expect(await status(key.sign(valid, { alg }))).toBe(401);
  });

  it('pitfall 29: needs an object with exp, and lets no option switch a check off', async () => {
    const { status } = await start();
    for (const payload of [{ sub: 'ana', ...valid }, 'ana']) {
      expect(await status(jwt.sign(payload, rsa.privateKey, { algorithm: 'RS256', keyid: key.kid }))).toBe(401);
    }
    for (const options of [{ issuer: '' }, { audience: '' }, { secret: 'x' }]) {
      await expect(boot({ secret, ...options })).rejects.toThrow('must be');
      await expect(boot({ issuers: { a: { secret, issuer: 'a', ...options } } })).rejects.toThrow('must be');
    }
  });

  it('pitfall 32: hands jsonwebtoken a key that was parsed once', async () => {
    const { status } = await start();
    const verify = vi.spyOn(jwt, 'verify');
    onTestFinished(() => verify.mockRestore());
    for (const sub of ['bo', 'cy']) expect(await status(key.sign({ ...valid, sub }))).toBe(200);
    const [first, second] = verify.mock.calls.map(([, used]) => used);
    expect(first).toBeInstanceOf(KeyObject);
    expect(second).toBe(first);
  });

  it.each(HOSTS)('pitfall 34: answers a broken token, or two words, with 401 on %s', async (host) => {
    const { call } = await start(host);
    const [header, payload, signature] = key.sign(valid).split('.');
    const headers = ['null', '[]', '{', '{"alg":7}', '{"alg":"RS256","kid":{}}', '{"alg":"constructor"}'];
    for (const token of [
      ...['{', 'null', '7', '[]'].map((text) => `${header}.${encode(text)}.${signature}`),
      ...headers.map((text) => `${encode(text)}.${payload}.${signature}`),
      `${key.sign(valid)} b`,
      'a b',
    ]) {
      const answer = await call('/who', token);
      expect(answer).toMatchObject({ status: 401, body: { code: 'invalid_token' } });
      expect(answer.headers.get('www-authenticate')).toContain('error="invalid_token"');
    }
  });
});

it.each(['900', 900, '900s', '15m'])('pitfall 31: reads expiresIn %j as 900 seconds', async (expiresIn) => {
  const { accessToken } = await (await withLogins({ secret, expiresIn })).login();
  const { iat, exp } = jwt.decode(accessToken) as jwt.JwtPayload;
  expect(exp! - iat!).toBe(900);
});

it('refuses a keyId that jsonwebtoken would write in Latin-1, where other verifiers read UTF-8', async () => {
  await expect(boot({ secret, keyId: 'clé' })).rejects.toThrow('jwt.keyId must be printable ASCII');
});

it.each(['900ms', '1500ms', '15M', '1.5h', 0.5, '', '-1', '1e3', null])(
  'pitfall 31: refuses expiresIn %j',
  async (expiresIn) => {
    await expect(boot({ secret, expiresIn })).rejects.toThrow('jwt.expiresIn must be whole seconds');
  },
);
