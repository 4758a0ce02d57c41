import type * as OpenId from 'openid-client';
import { ConfigurationError, toTimeoutMs } from '../../../polar/src/index.js';
import type { EndpointRequest, EndpointResponse } from '../endpoints/endpoint.js';
import { AuthenticationError, InvalidTokenError } from '../errors/authentication-errors.js';
import { InvalidInputError } from '../errors/input-errors.js';
import { askInTime } from '../errors/outage.js';
import type { OAuthFailureEvent } from '../events/event-types.js';
import type { SecurityEvents } from '../events/security-events.js';
import { importPeer } from '../options/import-peer.js';
import type { Logins } from '../sessions/logins.js';
import type { Stores } from '../stores/stores.js';
import type { Tickets } from '../stores/tickets.js';
import { RANDOM_TEXT, randomText } from '../tokens/random-text.js';
import type { UserDetails } from '../users/user-details.js';
import type { UserDirectory } from '../users/user-directory.js';
import { BrowserMark } from './browser-mark.js';
import { checkOAuthOptions } from './check-oauth-options.js';
import { LoginCodes } from './login-codes.js';
import type { OAuthOptions, OutsideIdentity } from './oauth-options.js';
import { ProviderClient, type Checks } from './provider-client.js';
import { reasonOf } from './provider-failures.js';

/** A login that is waiting for the provider's answer. */
interface Attempt {
  readonly checks: Checks;
  readonly returnTo: string;
  /** The front end's own, for our code. Not in browser mode. */
  readonly challenge: string | undefined;
  /** The session in the browser's cookie. A Strict cookie does not come back from the provider's site. */
  readonly replaces: string | undefined;
}

interface Services {
  readonly users: UserDirectory;
  readonly logins: Logins;
  readonly stores: Stores;
  readonly events: SecurityEvents;
}

const ATTEMPT_SECONDS = 600;

/** Logins through outside providers. Between two requests, all is kept in the store, so any process can answer. */
export class OAuthLogins {
  readonly #clients = new Map<string, ProviderClient>();
  readonly #attempts: Tickets<Attempt>;
  readonly #codes: LoginCodes;
  readonly #timeoutMs: number;

  constructor(
    readonly options: OAuthOptions,
    private readonly services: Services,
  ) {
    checkOAuthOptions(options);
    this.#timeoutMs = toTimeoutMs('oauth.timeout', options.timeout ?? '5s');
    this.#attempts = services.stores.tickets('oauth');
    this.#codes = new LoginCodes(services.stores);
  }

  get usesCookie(): boolean {
    return this.services.logins.usesCookie;
  }

  async load(): Promise<void> {
    const library = await importPeer<typeof OpenId>('openid-client', 'oauth');
    for (const [name, provider] of Object.entries(this.options.providers)) {
      this.#clients.set(name, new ProviderClient(library, name, provider, this.#timeoutMs));
    }
  }

  /** Sends the browser to the provider. */
  async begin(provider: string, request: EndpointRequest): Promise<EndpointResponse> {
    const { returnUrls } = this.options;
    const { returnTo: wanted = returnUrls[0], codeChallenge } = request.query;
    const returnTo = returnUrls.find((url) => url === wanted);
    if (returnTo === undefined) throw new InvalidInputError('returnTo', 'is not an allowed address');
    const challenge = this.usesCookie ? undefined : readChallenge(codeChallenge);

    const checks = { state: randomText(), nonce: randomText(), verifier: randomText() };
    const { href } = await this.#clients.get(provider)!.authorizationUrl(checks);
    const marks = this.#marksOf(provider);
    const mark = marks.read(request) ?? randomText();
    const attempt = { checks, returnTo, challenge, replaces: this.services.logins.sessionInCookie(request) };
    const expiresAt = Date.now() + ATTEMPT_SECONDS * 1000;
    await this.#attempts.put(`${provider} ${mark} ${checks.state}`, attempt, expiresAt);
    return { headers: { Location: href }, cookies: [marks.cookie(mark, ATTEMPT_SECONDS)] };
  }

  /** Takes the provider's answer, and sends the browser back with a cookie, a code or an error. */
  async finish(provider: string, request: EndpointRequest): Promise<EndpointResponse> {
    const query = new URLSearchParams(request.url.replace(/^[^?]*/, ''));
    const mark = this.#marksOf(provider).read(request);
    // Another browser, or another provider's callback, neither finds the attempt nor spends it.
    const attempt = mark && (await this.#attempts.take(`${provider} ${mark} ${query.get('state')}`));
    if (!attempt) {
      this.services.events.publish('oauthFailure', { provider, cause: 'invalid_state', detail: undefined });
      throw new InvalidInputError('state', 'is not that of a login that this browser has under way');
    }

    const refuse = (cause: OAuthFailureEvent['cause'], detail?: string): EndpointResponse => {
      this.services.events.publish('oauthFailure', { provider, cause, detail });
      return backTo(attempt, { error: cause === 'declined' ? 'access_denied' : 'login_failed' });
    };
    if (query.get('error') === 'access_denied') return refuse('declined');
    const identity = await this.#clients
      .get(provider)!
      .identify(query, attempt.checks)
      .catch((error: unknown) => reasonOf(provider, error));
    if (typeof identity === 'string') return refuse('invalid_response', identity);
    const user = await this.#userOf(identity);
    if (!user) return refuse('no_user', identity.subject);

    const { challenge, replaces } = attempt;
    if (challenge) return backTo(attempt, { code: await this.#codes.issue(String(user.id), challenge) });
    try {
      const { cookies } = await this.services.logins.startInBrowser(user, request, replaces);
      return { ...backTo(attempt), cookies };
    } catch (error) {
      if (error instanceof AuthenticationError) return backTo(attempt, { error: 'login_failed' });
      throw error;
    }
  }

  /** Answers as a password login does. */
  async exchange(code: string, verifier: string, request: EndpointRequest): Promise<EndpointResponse> {
    const userId = await this.#codes.redeem(code, verifier);
    const user = userId && (await this.services.users.byId(userId));
    if (!user) throw new InvalidTokenError('The login code is not valid');
    return this.services.logins.start(user, request);
  }

  /** Roles and status come from `users`, as at any other login. */
  async #userOf(identity: OutsideIdentity): Promise<UserDetails | undefined> {
    const found = await askInTime('user store', () => this.options.findUser(identity));
    if (!found) return undefined;
    if (typeof found.id !== 'string' && typeof found.id !== 'number') {
      throw new ConfigurationError('oauth.findUser must return an object with an id, or nothing');
    }
    return this.services.users.byId(String(found.id));
  }

  #marksOf(provider: string): BrowserMark {
    return new BrowserMark(this.options.providers[provider]!.redirectUri);
  }
}

function readChallenge(value: unknown): string {
  if (typeof value === 'string' && RANDOM_TEXT.test(value)) return value;
  throw new InvalidInputError('codeChallenge', 'must be the SHA-256 of a random verifier, in base64url');
}

function backTo({ returnTo }: Attempt, outcome: { code?: string; error?: string } = {}): EndpointResponse {
  const url = new URL(returnTo);
  for (const [name, value] of Object.entries(outcome)) url.searchParams.set(name, value);
  return { headers: { Location: url.href, 'Referrer-Policy': 'no-referrer' } };
}
