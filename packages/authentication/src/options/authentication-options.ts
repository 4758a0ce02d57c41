import type { BrowserOptions } from '../browser/browser-options.js';
import type { ClientDetails } from '../clients/client-options.js';
import type { EndpointOptions } from '../endpoints/endpoint-options.js';
import type { EndpointLimitOptions } from '../limits/limit-options.js';
import type { OAuthOptions } from '../oauth/oauth-options.js';
import type { PasswordOptions } from '../passwords/password-options.js';
import type { SessionOptions } from '../sessions/session-options.js';
import type { SignatureOptions } from '../signatures/signature-options.js';
import type { StoreOptions } from '../stores/store-options.js';
import type { StrategyOptions } from '../strategies/strategy-options.js';
import type { JwtOptions } from '../tokens/jwt-options.js';
import type { UserDetailsService } from '../users/user-details.js';
import type { Registry } from './registry.js';

/** `Users` is how the framework names a `UserDetailsService`. */
export interface AuthenticationOptions<Users = UserDetailsService> extends StoreOptions, PasswordOptions {
  readonly jwt?: JwtOptions;
  /** What turns a role into an authority, in tokens and in rules alike. Defaults to `ROLE_`; may be empty. */
  readonly rolePrefix?: string;
  /** Turns on the /auth endpoints. */
  readonly users?: Users;
  readonly endpoints?: EndpointOptions;
  readonly sessions?: SessionOptions;
  readonly rateLimits?: EndpointLimitOptions;
  /** Keeps the refresh token in an HttpOnly cookie, and guards the routes that use it against CSRF. */
  readonly browser?: boolean | BrowserOptions;
  /** Login through OpenID Connect or OAuth 2. Needs `users`, and the `openid-client` package. */
  readonly oauth?: OAuthOptions;
  /** Service accounts by client id. Turns on the token endpoint. */
  readonly clients?: Registry<ClientDetails>;
  /** Passport strategies by name, tried in order on an HTTP request that has no bearer token. */
  readonly strategies?: Readonly<Record<string, StrategyOptions>>;
  /** For routes that require a signature. Needs the `http-message-signatures` package. */
  readonly signatures?: SignatureOptions;
}
