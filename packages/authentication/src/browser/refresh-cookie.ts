import { parseCookie, stringifySetCookie } from 'cookie';
import { ConfigurationError } from '../../../polar/src/index.js';
import type { EndpointRequest } from '../endpoints/endpoint.js';
import { CrossSiteRequestError } from '../errors/cross-site-error.js';
import type { SecurityEvents } from '../events/security-events.js';
import { checkOptions, checkType } from '../options/check-options.js';
import type { BrowserOptions } from './browser-options.js';
import { isTrustworthy, readOrigins } from './cross-site.js';
import { isPlainLocalhost } from './localhost.js';

const SAME_SITE = ['strict', 'lax', 'none'];
const COOKIE_NAME = /^[A-Za-z][\w-]{0,63}$/;
// Browsers then take the cookie from this host alone, so a sibling subdomain cannot plant its own session.
const HOST_ONLY = '__Host-';

/** The cookie that holds the refresh token in browser mode. */
export class RefreshCookie {
  readonly sparesApiClients: boolean;
  readonly #origins: ReadonlySet<string>;
  readonly #sameSite: NonNullable<BrowserOptions['sameSite']>;
  readonly #name: string;

  constructor(
    options: BrowserOptions,
    private readonly events: SecurityEvents,
  ) {
    checkOptions('browser', options, ['origins', 'sameSite', 'cookieName', 'apiClients']);
    checkType('browser.apiClients', options.apiClients, 'boolean');
    const { origins = [], sameSite = 'strict', cookieName = 'refresh' } = options;
    this.#origins = readOrigins(origins);
    if (!SAME_SITE.includes(sameSite)) throw new ConfigurationError('browser.sameSite must be strict, lax or none');
    if (sameSite === 'none' && origins.length === 0) {
      throw new ConfigurationError("browser.sameSite: 'none' is for a front end on another site; list it in `origins`");
    }
    if (typeof cookieName !== 'string' || !COOKIE_NAME.test(cookieName)) {
      throw new ConfigurationError('browser.cookieName must be a letter, then up to 63 letters, digits, `_` or `-`');
    }
    this.#sameSite = sameSite;
    this.#name = cookieName;
    this.sparesApiClients = options.apiClients ?? false;
  }

  /** Whether the sender's refresh token belongs in the cookie. No script can make its page pass for an API client. */
  isFor(request: EndpointRequest): boolean {
    if (!this.sparesApiClients) return true;
    const { origin, 'sec-fetch-site': site } = request.headers;
    // The last keeps a cookie's token out of a body even behind a proxy that drops the two headers.
    return origin !== undefined || site !== undefined || this.read(request) !== undefined;
  }

  /** Comes before a route acts on the cookie or sets it. */
  refuseCrossSite({ headers }: EndpointRequest): void {
    if (isTrustworthy(headers, this.#origins)) return;
    this.events.publish('crossSiteRequest', { origin: headers.origin });
    throw new CrossSiteRequestError();
  }

  read({ headers }: EndpointRequest): string | undefined {
    const name = isPlainLocalhost(headers) ? this.#name : HOST_ONLY + this.#name;
    return parseCookie(headers.cookie ?? '')[name] || undefined;
  }

  /** A value for `Set-Cookie`. */
  write({ headers }: EndpointRequest, token: string, endsAt: number): string {
    const maxAge = Math.max(0, Math.ceil((endsAt - Date.now()) / 1000));
    const secure = !isPlainLocalhost(headers);
    // Browsers drop a cookie that has SameSite=None and is not Secure.
    const sameSite = !secure && this.#sameSite === 'none' ? 'lax' : this.#sameSite;
    const attributes = { httpOnly: true, path: '/', maxAge, secure, sameSite };
    return stringifySetCookie(secure ? HOST_ONLY + this.#name : this.#name, token, attributes);
  }

  clear(request: EndpointRequest): string {
    return this.write(request, '', 0);
  }
}
