import { PortcullisError } from '../../../polar/src/index.js';
import type { AccountBar } from '../users/user-details.js';

/** The caller has not shown who they are. Over HTTP this is 401. */
export class AuthenticationError extends PortcullisError {}

/** The call needs a caller, and has none. */
export class AuthenticationRequiredError extends AuthenticationError {
  constructor() {
    super('authentication_required', 'Authentication is required');
  }
}

/** An access or refresh token is malformed, badly signed, expired or revoked. The caller is told `reason`. */
export class InvalidTokenError extends AuthenticationError {
  constructor(reason: string, options?: ErrorOptions) {
    super('invalid_token', reason, options);
  }
}

/** A login failed. It never says whether the user exists. */
export class BadCredentialsError extends AuthenticationError {
  constructor() {
    super('bad_credentials', 'The username or password is wrong');
  }
}

/** The password was right, but the account is barred. Only with `endpoints.revealAccountStatus`. */
export class AccountBarredError extends AuthenticationError {
  constructor(bar: AccountBar) {
    super(`account_${bar}`, `The account is ${bar}`);
  }
}
