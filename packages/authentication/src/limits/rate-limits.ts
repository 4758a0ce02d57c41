import type { EndpointRequest } from '../endpoints/endpoint.js';
import type { SecurityEvents } from '../events/security-events.js';
import { checkInteger, checkOptions } from '../options/check-options.js';
import type { Stores } from '../stores/stores.js';
import { LIMITED_ENDPOINTS, readRates, type LimitedEndpoint } from './built-in-rates.js';
import type { RateLimitOptions, EndpointLimitOptions } from './limit-options.js';
import { Limiter } from './limiter.js';
import { LoginLimits } from './login-limits.js';
import { readRouteRate, subjectOf, type RouteLimit } from './route-limit.js';
import { accountOf, clientOf } from './subjects.js';

/** Counts one request to an endpoint, and rejects with `RateLimitError` if it is one too many. */
export type EndpointLimit = (request: EndpointRequest, email?: string) => Promise<void>;

/** One application's rate limits. */
export class RateLimits {
  readonly #ipv6Prefix: number;

  constructor(
    private readonly options: EndpointLimitOptions = {},
    private readonly stores: Stores,
    private readonly events: SecurityEvents,
  ) {
    checkOptions('rateLimits', options, [...LIMITED_ENDPOINTS, 'ipv6Prefix']);
    const { ipv6Prefix = 64 } = options;
    checkInteger('rateLimits.ipv6Prefix', ipv6Prefix, 16, 128);
    this.#ipv6Prefix = ipv6Prefix;
    for (const endpoint of LIMITED_ENDPOINTS) readRates(endpoint, options);
  }

  logins(): LoginLimits {
    return new LoginLimits(readRates('login', this.options), this.#ipv6Prefix, this.stores, this.events);
  }

  /** Nothing if all its limits are off. */
  endpoint(endpoint: Exclude<LimitedEndpoint, 'login'>): EndpointLimit | undefined {
    const limits = readRates(endpoint, this.options).map(([name, rate]) =>
      this.route<string>(`${endpoint}.${name}`, {
        ...rate,
        key: name === 'perEmail' ? ({ request: email }) => accountOf(email) : 'address',
      }),
    );
    if (limits.length === 0) return undefined;
    return async ({ caller, clientAddress }, email = '') => {
      for (const limit of limits) await limit(email, caller.authentication, clientAddress);
    };
  }

  /** `place` names the limit unless its options do, so it must be the same in every process. */
  route<Request>(place: string, options: RateLimitOptions<Request>): RouteLimit<Request> {
    const rate = readRouteRate(place, options);
    const { name = place } = options;
    const limiter = new Limiter(`route ${name}`, rate, this.stores.counters());

    return async (request, authentication, address) => {
      const context = { request, authentication, address: clientOf(address, this.#ipv6Prefix) };
      const { refusal } = await limiter.count(subjectOf(options, context));
      if (!refusal) return;
      const username = authentication.authenticated ? authentication.name : undefined;
      const details = { limit: name, username, retryAfter: refusal.retryAfter };
      this.events.publish('rateLimited', details, { clientAddress: () => address });
      throw refusal;
    };
  }
}
