import { ConfigurationError, toSeconds, type Duration } from '../../../polar/src/index.js';
import { checkInteger, checkOptions, checkType } from '../options/check-options.js';
import type { TokenSettings } from '../tokens/token-settings.js';

/** How long logins last, and how many a user may have. */
export interface SessionOptions {
  /** How long after login a session ends, however often it is refreshed. Defaults to 30 days. */
  readonly lifetime?: Duration;
  /** Ends a session that is not refreshed this long after its last access token has expired. Off by default. */
  readonly idleTimeout?: Duration;
  /** A login beyond this many ends the user's oldest session. No limit by default. */
  readonly maxPerUser?: number;
  /** How long a rotated refresh token still yields its one successor. Defaults to 10 seconds; 0 for never, 15 minutes at most. */
  readonly reuseGrace?: Duration;
  /** Loads the user on every request, for their present roles and status. Off by default. */
  readonly reloadUser?: boolean;
}

/** The `sessions` options, checked. Times are in milliseconds. */
export interface SessionSettings {
  readonly lifetime: number;
  /** How long a session lasts without a refresh. */
  readonly unrefreshedLifetime: number;
  readonly reuseGrace: number;
  readonly maxPerUser: number | undefined;
}

export function sessionSettings(tokens: TokenSettings, options: SessionOptions = {}): SessionSettings {
  checkOptions('sessions', options, ['lifetime', 'idleTimeout', 'maxPerUser', 'reuseGrace', 'reloadUser']);
  checkType('sessions.reloadUser', options.reloadUser, 'boolean');
  const { lifetime = '30d', idleTimeout, maxPerUser } = options;
  if (maxPerUser !== undefined) checkInteger('sessions.maxPerUser', maxPerUser, 1, 10_000);
  const reuseGrace = toSeconds('sessions.reuseGrace', options.reuseGrace ?? '10s', 0, '15m');
  const idle = idleTimeout === undefined ? Infinity : toSeconds('sessions.idleTimeout', idleTimeout, 1);
  if (idle < tokens.expiresIn) {
    throw new ConfigurationError(
      'sessions.idleTimeout must be at least jwt.expiresIn, as only a refresh shows activity',
    );
  }
  // Requests write nothing to the store, so a user counts as active for as long as one of their access tokens works.
  const presumedActive = reuseGrace + tokens.expiresIn + (tokens.main?.clockTolerance ?? 0);
  return {
    lifetime: toSeconds('sessions.lifetime', lifetime, 1) * 1000,
    unrefreshedLifetime: (presumedActive + idle) * 1000,
    reuseGrace: reuseGrace * 1000,
    maxPerUser,
  };
}
