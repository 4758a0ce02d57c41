import type { Duration } from '../../../polar/src/index.js';
import type { PasswordEncoder } from './password-encoder.js';
import type { PasswordPolicy } from './password-policy.js';

export interface PasswordOptions {
  /** Defaults to a `StandardPasswordEncoder`, which writes bcrypt. */
  readonly passwordEncoder?: PasswordEncoder;
  /** Replaces the rule that a new password has at least 8 characters. */
  readonly passwordPolicy?: PasswordPolicy;
  /** Turns on the endpoints that reset a forgotten password. */
  readonly passwordReset?: PasswordResetOptions;
}

/** How reset tokens reach their users. */
export interface PasswordResetOptions {
  /** Sends the token to its user. The request has been answered by then, so a failure is only logged. */
  deliver(reset: PasswordReset): unknown;
  /** Defaults to 30 minutes; 3 days at most. */
  readonly lifetime?: Duration;
}

/** A reset token, and whom to send it to. */
export interface PasswordReset {
  /** As stored. The address that was typed is left out, since it may only look like this user's. */
  readonly user: { readonly id: string; readonly username: string; readonly email: string };
  /** Safe in a URL. */
  readonly token: string;
  readonly expiresAt: Date;
}
