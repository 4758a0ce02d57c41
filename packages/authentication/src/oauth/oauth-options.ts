import type { Awaitable, Duration } from '../../../polar/src/index.js';

/** Who a provider says has logged in. Only `provider` and `subject` together identify a person. */
export interface OutsideIdentity {
  /** Its name in `oauth.providers`. */
  readonly provider: string;
  readonly subject: string;
  /** Present only if the provider says that it has verified the address. */
  readonly email: string | undefined;
  /** The rest of what the provider said, without any other e-mail address. */
  readonly claims: Readonly<Record<string, unknown>>;
}

interface ClientRegistration {
  readonly clientId: string;
  readonly clientSecret: string;
  /** The callback's public address, as it is registered with the provider. Ends in `/oauth/<name>/callback`. */
  readonly redirectUri: string;
  /** Defaults to `openid`, `email` and `profile` for OpenID Connect, and otherwise to none. */
  readonly scopes?: readonly string[];
  /** How the secret is sent. Defaults to `basic`. */
  readonly clientAuthentication?: 'basic' | 'post';
  /** Added to the authorization request, such as `{ prompt: 'select_account' }`. */
  readonly parameters?: Readonly<Record<string, string>>;
}

/** A provider of OpenID Connect, whose addresses are discovered. */
export interface OidcProvider extends ClientRegistration {
  readonly issuer: string;
  /** `false` makes do with the ID token's claims. */
  readonly userInfo?: boolean;
}

/** A provider of plain OAuth 2. */
export interface OAuth2Provider extends ClientRegistration {
  readonly authorizationUrl: string;
  readonly tokenUrl: string;
  /**
   * Finds out who the user is, in OpenID Connect's terms: `sub`, and perhaps `email` and `email_verified`.
   * `get` fetches JSON from the provider with the user's access token.
   */
  profile(get: (url: string) => Promise<unknown>): Awaitable<OAuth2Profile>;
}

/** Who the user of a plain OAuth 2 provider is. */
export interface OAuth2Profile {
  /** Must never change or pass to someone else, so not a username. */
  readonly sub: string | number;
  readonly email?: string | null;
  readonly email_verified?: boolean;
  readonly [claim: string]: unknown;
}

/** Login through outside providers. */
export interface OAuthOptions {
  /** By name, which appears in paths and in `OutsideIdentity.provider`. */
  readonly providers: Readonly<Record<string, OidcProvider | OAuth2Provider>>;
  /** Where the browser may be sent after a login, compared exactly. The first is the default. */
  readonly returnUrls: readonly string[];
  /** Finds or creates the user for an outside identity. Return nothing to refuse the login. */
  findUser(identity: OutsideIdentity): Awaitable<{ readonly id: string | number } | null | undefined>;
  /** How long to wait for each of a provider's answers. Defaults to 5 seconds. */
  readonly timeout?: Duration;
}
