import { andThen } from '../../../polar/src/index.js';
import { InvalidTokenError } from '../errors/authentication-errors.js';
import type { Caller } from '../identity/caller.js';
import type { CallerCheck } from '../tokens/bearer-authenticator.js';
import { claimsOf } from '../tokens/our-claims.js';
import { readLogin } from '../tokens/read-caller.js';
import type { TokenSettings } from '../tokens/token-settings.js';
import type { UserDetails } from '../users/user-details.js';
import type { UserDirectory } from '../users/user-directory.js';
import type { Sessions } from './sessions.js';

/** Admits the bearer of a login's token for as long as its session lasts. */
export function liveSession(sessions: Sessions): CallerCheck {
  return (caller) =>
    andThen(sessions.findLive(caller.sessionId!), (session) => {
      if (session && session.userId === caller.authentication.principal?.id) return caller;
      throw new InvalidTokenError('The session has ended');
    });
}

/** Like `liveSession`, but also loads the user, and goes on with them as they are now. */
export function reloadedUser(sessions: Sessions, users: UserDirectory, settings: TokenSettings): CallerCheck {
  const checkSession = liveSession(sessions);
  const reload: CallerCheck = (caller) => {
    const userId = caller.authentication.principal!.id;
    return andThen(users.activeById(userId), (user) => (user ? renewed(caller, user, settings) : shutOut(userId)));
  };
  const shutOut = async (userId: string): Promise<never> => {
    await sessions.revokeAll(userId, 'account');
    throw new InvalidTokenError('The session has ended');
  };
  return (caller) => andThen(checkSession(caller), reload);
}

/** The caller that a token would give if it were issued now, with the times of the one that they have. */
function renewed(caller: Caller, user: UserDetails, { ourClaims }: TokenSettings): Caller {
  const { iss, aud, iat, exp, jti } = caller.authentication.principal!;
  const kept = Object.entries({ iss, aud, iat, exp, jti }).filter(([, value]) => value !== undefined);
  const claims = { ...claimsOf(user), ...Object.fromEntries(kept) };
  const { authentication } = readLogin(claims, { sid: caller.sessionId, authorities: user.authorities }, ourClaims);
  return { ...caller, authentication };
}
