import { InvalidTokenError } from '../errors/authentication-errors.js';
import { createAuthentication, type Authentication } from '../identity/authentication.js';
import type { Caller } from '../identity/caller.js';
import { clientActor } from '../issuers/actor-names.js';
import { identify, type Identity } from '../issuers/identify.js';
import { isForAnotherPurpose } from '../issuers/token-purpose.js';
import type { VerifiedToken } from '../issuers/trusted-issuers.js';
import { isRecord, isText } from '../options/check-options.js';
import { namesIn, type ClaimMapping, type Claims } from './claim-mapper.js';
import { OURS } from './our-claims.js';

/** Who a verified token speaks for. Without `hasSessions`, a login's token is read like any other of its issuer. */
export function readCaller(token: VerifiedToken, ourClaims: ClaimMapping, hasSessions: boolean): Caller {
  const { issuer, claims } = token;
  // From any other issuer, our private claim is an imitation.
  const ours = issuer.name === undefined ? claims[OURS] : undefined;
  if (isRecord(ours) && 'client' in ours) return readClient(claims, ours.client, ourClaims);
  if (ours !== undefined && hasSessions) return readLogin(claims, ours, ourClaims);

  if (isForAnotherPurpose(token)) throw new InvalidTokenError('The token is not an access token');
  if (!issuer.claims.isComplete(claims)) throw new InvalidTokenError('The token lacks a required claim');
  return { authentication: authenticationOf(identify(claims, issuer.claims, issuer.name)) };
}

export function readLogin(claims: Claims, ours: unknown, mapping: ClaimMapping): Caller {
  if (!isRecord(ours) || !isText(ours.sid)) throw new InvalidTokenError('The token names no session');
  const identity = identify(claims, mapping);
  const authorities = [...identity.authorities, ...namesIn(ours.authorities)];
  return { authentication: authenticationOf({ ...identity, authorities }), sessionId: ours.sid };
}

function readClient(claims: Claims, clientId: unknown, mapping: ClaimMapping): Caller {
  if (!isText(clientId) || claims.sub !== clientActor(clientId)) {
    throw new InvalidTokenError('The token names no service account');
  }
  const identity = { id: claims.sub, name: claims.sub, authorities: mapping.authorities(claims), claims };
  return { authentication: Object.freeze({ ...authenticationOf(identity), serviceAccount: clientId }), clientId };
}

function authenticationOf({ claims = {}, ...identity }: Identity): Authentication {
  const { [OURS]: _ours, ...visible } = claims;
  return createAuthentication({ ...identity, claims: deepFreeze(visible) });
}

/** Every request with the same token shares one principal, so a handler must not be able to change it. */
function deepFreeze<T>(root: T): T {
  const pending: unknown[] = [root];
  for (const value of pending) {
    if (typeof value !== 'object' || value === null) continue;
    pending.push(...(Object.values(Object.freeze(value)) as unknown[]));
  }
  return root;
}
