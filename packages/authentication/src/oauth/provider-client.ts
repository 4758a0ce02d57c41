import type * as OpenId from 'openid-client';
import { ConfigurationError } from '../../../polar/src/index.js';
import { trustedUrl } from '../http/addresses.js';
import { isRecord } from '../options/check-options.js';
import type { OAuth2Provider, OidcProvider, OutsideIdentity } from './oauth-options.js';
import { outsideIdentity } from './outside-identity.js';
import { providerOutage } from './provider-failures.js';
import { providerFetch } from './provider-fetch.js';

/** The random values that tie a provider's answer to one request of ours. */
export interface Checks {
  readonly state: string;
  readonly nonce: string;
  readonly verifier: string;
}

type Claims = Readonly<Record<string, unknown>>;

const OIDC_SCOPES = ['openid', 'email', 'profile'];
const REDISCOVER_AFTER_MS = 3_600_000;

/** The code flow with one provider. */
export class ProviderClient {
  #known: { readonly configuration: Promise<OpenId.Configuration>; readonly until: number } | undefined;

  /** @internal Keeps the optional package out of our type declarations. */
  constructor(
    private readonly library: typeof OpenId,
    private readonly name: string,
    private readonly options: OidcProvider | OAuth2Provider,
    private readonly timeoutMs: number,
  ) {}

  async authorizationUrl({ state, nonce, verifier }: Checks): Promise<URL> {
    const isOidc = 'issuer' in this.options;
    const { redirectUri, parameters, scopes = isOidc ? OIDC_SCOPES : [] } = this.options;
    return this.library.buildAuthorizationUrl(await this.#configuration(), {
      ...parameters,
      ...(scopes.length > 0 && { scope: scopes.join(' ') }),
      ...(isOidc && { nonce }),
      redirect_uri: redirectUri,
      state,
      code_challenge: await this.library.calculatePKCECodeChallenge(verifier),
      code_challenge_method: 'S256',
    });
  }

  /** Spends the code in the callback's query. Rejects if the provider refuses, or if its answers do not check out. */
  async identify(query: URLSearchParams, checks: Checks): Promise<OutsideIdentity> {
    const { options } = this;
    const callback = new URL(`?${query.toString()}`, options.redirectUri);
    const sources = await ('issuer' in options
      ? this.#oidcClaims(options, callback, checks)
      : this.#profile(options, callback, checks));
    return outsideIdentity(this.name, sources);
  }

  async #oidcClaims({ userInfo = true }: OidcProvider, callback: URL, checks: Checks): Promise<Claims[]> {
    const configuration = await this.#configuration();
    const tokens = await this.library.authorizationCodeGrant(configuration, callback, {
      expectedState: checks.state,
      pkceCodeVerifier: checks.verifier,
      expectedNonce: checks.nonce,
      idTokenExpected: true,
    });
    const claims = tokens.claims()!;
    if (!userInfo || !configuration.serverMetadata().userinfo_endpoint) return [claims];
    return [claims, await this.library.fetchUserInfo(configuration, tokens.access_token, claims.sub)];
  }

  async #profile(provider: OAuth2Provider, callback: URL, checks: Checks): Promise<Claims[]> {
    const configuration = await this.#configuration();
    // There is no issuer to compare it with. The callback's own path says who is answering.
    callback.searchParams.delete('iss');
    const { access_token: token } = await this.library.authorizationCodeGrant(configuration, callback, {
      expectedState: checks.state,
      pkceCodeVerifier: checks.verifier,
    });
    const path = `oauth.providers.${this.name}.profile`;
    const profile = await provider.profile(async (text) => {
      const [url, headers] = [trustedUrl(`What ${path} gets`, text), new Headers({ accept: 'application/json' })];
      const response = await this.library.fetchProtectedResource(configuration, token, url, 'GET', null, headers);
      if (!response.ok) throw new Error(`${url.pathname} answered ${response.status}`);
      return response.json();
    });
    if (!isRecord(profile)) throw new ConfigurationError(`${path} must return an object with a \`sub\``);
    return [profile];
  }

  /** Found on first use, so that a provider's outage does not keep the application from starting. */
  #configuration(): Promise<OpenId.Configuration> {
    if (this.#known && Date.now() < this.#known.until) return this.#known.configuration;
    const configuration = this.#configure().catch((cause: unknown) => {
      this.#known = undefined;
      throw providerOutage(this.name, cause);
    });
    this.#known = { configuration, until: Date.now() + REDISCOVER_AFTER_MS };
    return configuration;
  }

  async #configure(): Promise<OpenId.Configuration> {
    const { library, options } = this;
    const { clientId, clientSecret, clientAuthentication } = options;
    const proof = (clientAuthentication === 'post' ? library.ClientSecretPost : library.ClientSecretBasic)(
      clientSecret,
    );
    const transport = { [library.customFetch]: providerFetch(this.name, this.timeoutMs) };
    // The options allow http on loopback only.
    const addresses = 'issuer' in options ? [options.issuer] : [options.authorizationUrl, options.tokenUrl];
    const isPlain = addresses.some((address) => new URL(address).protocol === 'http:');

    if ('issuer' in options) {
      // Left to itself, openid-client trusts TLS in place of the ID token's signature.
      const execute = [library.enableNonRepudiationChecks, ...(isPlain ? [library.allowInsecureRequests] : [])];
      return library.discovery(new URL(options.issuer), clientId, undefined, proof, { ...transport, execute });
    }
    const { authorizationUrl, tokenUrl } = options;
    const server = { issuer: authorizationUrl, authorization_endpoint: authorizationUrl, token_endpoint: tokenUrl };
    const configuration = Object.assign(new library.Configuration(server, clientId, undefined, proof), transport);
    if (isPlain) library.allowInsecureRequests(configuration);
    return configuration;
  }
}
