import type { KeyObject } from 'node:crypto';
import jsonwebtoken, { type Jwt } from 'jsonwebtoken';
import passport from 'passport';
import passportJwt, { type VerifiedCallback } from 'passport-jwt';
import { andThen, type Awaitable } from '../../../polar/src/index.js';
import { InvalidTokenError } from '../errors/authentication-errors.js';
import type { IssuerSettings } from '../issuers/issuer-settings.js';
import { ASYMMETRIC, HMAC } from '../keys/algorithms.js';
import type { PinnedKey } from '../keys/key-source.js';
import { isRecord, isText } from '../options/check-options.js';
import { readClaim, type Claims } from './claim-mapper.js';
import type { JwtAlgorithm } from './jwt-options.js';

/** A token whose signature, times, issuer and audience are in order. */
export interface SignedToken {
  /** The header's `typ`. */
  readonly type: string;
  readonly claims: Claims & { readonly exp: number };
}

/** What Passport is given in place of a request, so that a token can arrive over any transport. */
interface TokenCarrier {
  readonly token: string;
  readonly key: KeyObject;
}

interface Outcome {
  readonly jwt?: Jwt | false;
  readonly cause?: unknown;
}

type Middleware = (request: TokenCarrier, response: undefined, next: (error: unknown) => void) => void;

/** jsonwebtoken's own messages would tell a stranger the expected issuer and audience. */
export const NOT_VALID = 'The token is not valid';

const ACCEPTED_TYPE = /^(application\/)?(at\+)?jwt$/i;

/** Checks one issuer's tokens with passport-jwt, on a Passport instance that nothing else uses. */
export class TokenVerifier {
  readonly #passport = new passport.Passport();

  constructor(private readonly settings: IssuerSettings) {
    // A strategy for each algorithm, so that the key decides which is used, and never the token.
    for (const algorithm of [...HMAC, ...ASYMMETRIC]) this.#passport.use(algorithm, strategyFor(algorithm, settings));
  }

  /** Fails with `InvalidTokenError`. */
  verify(token: string, keys: readonly PinnedKey[]): Awaitable<SignedToken> {
    return andThen(this.#tryEach(token, keys), (outcome) => {
      const signed = signedTokenIn(outcome);
      if (!namesAudience(signed.claims, this.settings)) throw new InvalidTokenError(NOT_VALID);
      return signed;
    });
  }

  #tryEach(token: string, [key, ...rest]: readonly PinnedKey[]): Awaitable<Outcome> {
    if (!key) return {};
    return andThen(this.#authenticate(token, key), (outcome) =>
      outcome.jwt || isUntimely(outcome.cause) || rest.length === 0 ? outcome : this.#tryEach(token, rest),
    );
  }

  /** With a key at hand Passport calls back at once, and a request is then spared several promises. */
  #authenticate(token: string, { key, algorithm }: PinnedKey): Awaitable<Outcome> {
    let outcome: Outcome | undefined;
    let settle = (settled: Outcome): void => void (outcome = settled);
    const done = (error: unknown, jwt?: Jwt | false, failure?: unknown): void =>
      settle({ jwt, cause: error ?? failure });
    try {
      (this.#passport.authenticate(algorithm, { session: false }, done) as Middleware)({ token, key }, undefined, done);
    } catch (error) {
      done(error);
    }
    return outcome ?? new Promise((resolve) => (settle = resolve));
  }
}

function strategyFor(algorithm: JwtAlgorithm, settings: IssuerSettings): passportJwt.Strategy {
  const { issuer, audience, clockTolerance, claims } = settings;
  return new passportJwt.Strategy(
    {
      jwtFromRequest: ({ token }: TokenCarrier) => token,
      // jsonwebtoken takes a KeyObject, which passport-jwt's types leave out, and would parse a string on every call.
      secretOrKeyProvider: ({ key }: TokenCarrier, _token, done) => done(null, key as unknown as Buffer),
      // passport-jwt overwrites these three if they are given in jsonWebTokenOptions.
      algorithms: [algorithm],
      issuer,
      audience: claims.audienceClaim === 'aud' ? audience : undefined,
      jsonWebTokenOptions: { clockTolerance, complete: true },
    },
    (jwt: Jwt, done: VerifiedCallback) => done(null, jwt),
  );
}

/** jsonwebtoken looks only in `aud`. */
function namesAudience(claims: Claims, { audience, claims: { audienceClaim } }: IssuerSettings): boolean {
  if (!audience || audienceClaim === 'aud') return true;
  const named: unknown[] = [readClaim(claims, audienceClaim)].flat();
  return audience.some((each) => named.includes(each));
}

function signedTokenIn({ jwt, cause }: Outcome): SignedToken {
  if (!jwt) throw new InvalidTokenError(reasonFor(cause), { cause });
  const { header, payload } = jwt;
  const type: unknown = header.typ ?? 'JWT';
  if (typeof type !== 'string' || !ACCEPTED_TYPE.test(type) || 'crit' in header) {
    throw new InvalidTokenError('The token is not of a type that is accepted');
  }
  if (!isRecord(payload) || !Number.isFinite(payload.exp) || !isText(payload.sub)) {
    throw new InvalidTokenError('The token must have an exp claim and a string sub claim');
  }
  // Whoever merely holds a token bound to a key (DPoP, mutual TLS) has not shown that it is theirs.
  if ('cnf' in payload) throw new InvalidTokenError('The token is bound to a key, so is not a bearer token');
  return { type, claims: payload as SignedToken['claims'] };
}

/** jsonwebtoken checks the times after the signature, so the key was right. */
function isUntimely(failure: unknown): boolean {
  return reasonFor(failure) !== NOT_VALID;
}

function reasonFor(failure: unknown): string {
  if (failure instanceof jsonwebtoken.TokenExpiredError) return 'The token has expired';
  if (failure instanceof jsonwebtoken.NotBeforeError) return 'The token is not valid yet';
  return NOT_VALID;
}
