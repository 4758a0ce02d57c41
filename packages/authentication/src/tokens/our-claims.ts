import { ConfigurationError } from '../../../polar/src/index.js';
import { isQualified, isReservedName } from '../issuers/actor-names.js';
import type { UserDetails } from '../users/user-details.js';
import type { Claims } from './claim-mapper.js';

/** The private claim that marks a token as ours. A plain `sid` would not do: other issuers write one too. */
export const OURS = 'portcullis';

const RESERVED = ['sub', 'id', 'username', 'roles', 'client_id', 'iss', 'aud', 'exp', 'nbf', 'iat', 'jti', 'cnf', OURS];

/** What a token says of a user. It is a copy, since a principal is frozen and the application's objects must not be. */
export function claimsOf({ id, username, roles = [], claims = {} }: UserDetails): Claims {
  // jsonwebtoken looks each name up in a plain object, and trips over one such as `constructor`.
  const reserved = Object.keys(claims).find((claim) => RESERVED.includes(claim) || claim in Object.prototype);
  if (reserved) throw new ConfigurationError(`UserDetails.claims must not set \`${reserved}\``);
  const sub = String(id);
  if (isQualified(sub) || isReservedName(username)) {
    throw new ConfigurationError("A user's id and username must not start like `~name:`, which marks other callers");
  }
  try {
    return { ...(JSON.parse(JSON.stringify({ ...claims })) as object), sub, username, roles: [...roles] };
  } catch (cause) {
    throw new ConfigurationError('UserDetails.claims must be JSON, so without a bigint or a cycle', { cause });
  }
}
