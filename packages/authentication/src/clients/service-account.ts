import { ConfigurationError } from '../../../polar/src/index.js';
import type { Authentication } from '../identity/authentication.js';
import { clientActor } from '../issuers/actor-names.js';
import { checkOptions } from '../options/check-options.js';
import { SCOPE_PREFIX } from '../tokens/claim-mapper.js';

/** What `createServiceAccount` takes. */
export interface ServiceAccountInit {
  /** Up to 128 letters, digits, `.`, `_` and `-`. */
  readonly id: string;
  /** Each becomes the authority `SCOPE_x`. */
  readonly scopes?: readonly string[];
}

const ID = /^[\w.-]{1,128}$/;
// RFC 6749, section 3.3.
const SCOPE = /^[!#-[\]-~]+$/;

/** The identity of a program. Its name and `principal.id` are `~client:<id>`, which no user's can be. */
export function createServiceAccount(init: ServiceAccountInit): Authentication {
  checkOptions('createServiceAccount', init, ['id', 'scopes']);
  checkServiceAccount('createServiceAccount', init);
  return serviceAccountOf(init);
}

export function serviceAccountOf({ id, scopes = [] }: ServiceAccountInit, scopePrefix = SCOPE_PREFIX): Authentication {
  const name = clientActor(id);
  return Object.freeze({
    name,
    principal: Object.freeze({ id: name, client_id: id }),
    authorities: Object.freeze([...new Set(scopes)].map((scope) => scopePrefix + scope)),
    authenticated: true,
    serviceAccount: id,
  });
}

export function isServiceAccountId(value: unknown): value is string {
  return typeof value === 'string' && ID.test(value);
}

export function checkServiceAccount(path: string, { id, scopes = [] }: ServiceAccountInit): void {
  if (!isServiceAccountId(id)) {
    throw new ConfigurationError(`${path}: a service account's id must be 1 to 128 letters, digits, ., _ or -`);
  }
  if (!Array.isArray(scopes) || !scopes.every((scope) => typeof scope === 'string' && SCOPE.test(scope))) {
    throw new ConfigurationError(`${path}: scopes must be a list of ASCII names without spaces, quotes or backslashes`);
  }
}
