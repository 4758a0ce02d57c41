import type { KeyObject } from 'node:crypto';
import type { Duration } from '../../../polar/src/index.js';

export type JwtAlgorithm = `${'HS' | 'RS' | 'PS' | 'ES'}${256 | 384 | 512}`;

/** A key that verifies tokens: `secret` or `publicKey`. */
export interface KeyOptions {
  /** At least 32 random bytes. */
  readonly secret?: string | Uint8Array;
  /** PEM or a `KeyObject`. */
  readonly publicKey?: string | Buffer | KeyObject;
  /** The only one accepted with this key. Defaults to HS256 for a secret, RS256 for RSA, and the curve's own for EC. */
  readonly algorithm?: JwtAlgorithm;
  /** The key's `kid`. Defaults to a fingerprint, on which all processes agree. */
  readonly keyId?: string;
}

/** Whose tokens are accepted. Give one of `secret`, `publicKey`, `jwksUri` and `issuerUri`. */
export interface IssuerOptions extends KeyOptions {
  /** Keys that verify and never sign: the next one before a rotation, the last one after it. */
  readonly otherKeys?: readonly KeyOptions[];
  /** Where the issuer publishes its keys. */
  readonly jwksUri?: string;
  /** The issuer's identifier, exactly as in `iss`. Its keys are found by discovery. */
  readonly issuerUri?: string;
  readonly keySet?: KeySetOptions;
  /** Required of every token, and written to ours. */
  readonly issuer?: string;
  /** Every token must name at least one. Written to ours. */
  readonly audience?: string | readonly string[];
  /** Leeway on `exp` and `nbf`. Defaults to none; 15 minutes at most. */
  readonly clockTolerance?: Duration;
  readonly claims?: ClaimOptions;
}

/** How access tokens are verified and signed. The main issuer is described here, and any others in `issuers`. */
export interface JwtOptions extends IssuerOptions {
  /** PEM or a `KeyObject`. Signs the tokens that this application issues. */
  readonly privateKey?: string | Buffer | KeyObject;
  /** How long an access token of ours lasts. Defaults to 15 minutes. */
  readonly expiresIn?: Duration;
  /**
   * Further issuers, each under a name that becomes part of its callers' ids: `~partner:42`.
   * `audience`, `clockTolerance` and `claims.scopePrefix` default to the main issuer's.
   */
  readonly issuers?: Readonly<Record<string, IssuerOptions>>;
}

/** How keys from `jwksUri` or `issuerUri` are fetched and kept. */
export interface KeySetOptions {
  /** How long fetched keys are trusted, and so how long a withdrawn one can still work. Defaults to 10 minutes. */
  readonly maxAge?: Duration;
  /** The least time between two fetches caused by an unknown `kid`. Defaults to 10 seconds. */
  readonly coolDown?: Duration;
  /** For one fetch, discovery included. Defaults to 3 seconds. */
  readonly timeout?: Duration;
}

/** Where an issuer's tokens keep things. A name may be a dotted path; a list of names gives what all of them hold. */
export interface ClaimOptions {
  /** Gives `authentication.name`. Defaults to `sub`. */
  readonly name?: string;
  /** Defaults to `roles`. With `[]`, the issuer can grant none. */
  readonly roles?: string | readonly string[];
  /** Defaults to `scope`, or else `scp`. */
  readonly scopes?: string | readonly string[];
  /** Defaults to the application's `rolePrefix`. Use `''` if the claim's values carry it already. */
  readonly rolePrefix?: string;
  /** Defaults to `SCOPE_`. */
  readonly scopePrefix?: string;
  /** What divides a string of names. Defaults to commas if it has any, and else to spaces. */
  readonly separator?: ' ' | ',';
  /** The claim that `audience` is looked for in. Defaults to `aud`; Cognito needs `client_id`. */
  readonly audience?: string;
  /** A token that lacks one of these is refused. Name a claim that the issuer's ID tokens never have. */
  readonly required?: string | readonly string[];
}
