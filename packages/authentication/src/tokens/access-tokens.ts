import { randomUUID } from 'node:crypto';
import { ConfigurationError } from '../../../polar/src/index.js';
import { clientActor } from '../issuers/actor-names.js';
import type { UserDetails } from '../users/user-details.js';
import { LONGEST_TOKEN } from './bearer-header.js';
import { claimsOf, OURS } from './our-claims.js';
import type { TokenSettings } from './token-settings.js';
import { tokenSigner, type TokenSigner } from './token-signer.js';

/** Signs access tokens for users who have logged in, and for service accounts. */
export class AccessTokenIssuer {
  readonly #signer: TokenSigner;

  constructor(readonly settings: TokenSettings) {
    const signer = tokenSigner(settings);
    if (!signer) {
      throw new ConfigurationError(
        'Issuing tokens needs jwt.privateKey or jwt.secret. ' +
          'An outside issuer then goes in jwt.issuers, which turns its ids from `sub` into `~name:sub`',
      );
    }
    this.#signer = signer;
  }

  issue(user: UserDetails, sessionId: string): string {
    return this.#sign({ ...claimsOf(user), [OURS]: { sid: sessionId, authorities: user.authorities } });
  }

  /** `sub` is qualified in the token itself, so that no other service that reads it takes the client for a user. */
  issueForClient(clientId: string, scopes: readonly string[]): string {
    const claims = { sub: clientActor(clientId), client_id: clientId, scope: scopes.join(' ') };
    return this.#sign({ ...claims, [OURS]: { client: clientId } });
  }

  #sign(claims: object): string {
    const token = this.#signer({ ...claims, jti: randomUUID() });
    if (token.length > LONGEST_TOKEN) {
      throw new ConfigurationError(`These roles and claims make a token of over ${LONGEST_TOKEN} characters`);
    }
    return token;
  }
}
