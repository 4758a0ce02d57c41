import type { Request, RequestHandler } from 'express';
import type { Accounts, RateLimitOptions, SecurityEvents } from '../../authentication/src/index.js';
import type {
  Denial,
  DenialHandler,
  FilterContext,
  ResultContext,
  Rule,
  RuleContext,
  ShadowOption,
} from '../../authorization/src/index.js';
import type { PolicyEngine } from '../../polar/src/index.js';
import type { ErrorMiddleware, Middleware } from './middleware.js';
import type { RequestArgs } from './rules/request-rule.js';

/** Answers a denial: what it returns is sent as the response. It may throw instead. */
export type RequestFallback<Result = unknown> =
  ((denial: Denial<Result, RequestArgs>) => unknown) | DenialHandler<Result, RequestArgs>;

/** One application's security. A method that takes a rule throws at once if the rule has a mistake. */
export interface Security {
  /** The policy behind `hasPermission`. Reading it without the `policy` option throws. */
  readonly engine: PolicyEngine;
  /** This instance's events, to listen to. */
  readonly events: SecurityEvents;
  /** What administrators do to accounts, such as ending a user's sessions. */
  readonly accounts: Accounts;

  /** Everything after this needs a valid token, unless it is declared `public`, and runs as the caller. */
  authenticate(): Middleware;

  /**
   * Lets callers without a token reach the route that it is on, or the one middleware or router that it is given.
   * Rules still run, and a route still answers a bad token with 401.
   *
   * @example
   * app.get('/health', security.public(), handler);
   * app.use('/assets', security.public(express.static('assets')));
   */
  public(...middleware: [] | [middleware: RequestHandler]): Middleware;

  /**
   * Passes on only requests signed with one of `signatures.keys` (RFC 9421), as the key's service account. On a route
   * it takes the place of a token. Only Express's parsers, rate limits and `public(middleware)` may precede it.
   *
   * @example
   * app.post('/hooks', express.json({ verify: keepRawBody }), security.signatureRequired(), handler);
   */
  signatureRequired(): Middleware;

  /**
   * Passes the request on only if `rule` grants. `#id` is the route parameter. A bare `permitAll` implies `public()`.
   *
   * @example
   * app.get('/repos/:id', security.preAuthorize("hasPermission(#id, 'Repository', 'read')"), handler);
   */
  preAuthorize(
    rule: Rule<RuleContext<RequestArgs>>,
    options?: { readonly fallback?: RequestFallback<undefined> } & ShadowOption,
  ): Middleware;

  /** Goes before the handler, and sends what that gives to `res.json` only if `rule` grants. */
  postAuthorize<Result = unknown>(
    rule: Rule<ResultContext<Result, RequestArgs>>,
    options?: { readonly fallback?: RequestFallback<Result> } & ShadowOption,
  ): Middleware;

  /** Goes before the handler, and sends only the elements that `rule` grants. `property` names them in a page. */
  postFilter<Item = unknown>(
    rule: Rule<FilterContext<Item, RequestArgs>>,
    options?: { readonly property?: string } & ShadowOption,
  ): Middleware;

  /**
   * Answers 429 beyond `limit` requests in each `window`, counted over all the routes that this middleware is on.
   *
   * @example
   * app.post('/reports', security.rateLimit({ limit: 10, window: '1m', key: 'user' }), handler);
   */
  rateLimit(options: RateLimitOptions<Request>): Middleware;

  /** The /auth endpoints, which parse their own bodies. Needs the `users` or `clients` option. */
  router(): Middleware;

  /** Goes after the routes. Answers security errors, and passes others on. */
  errorHandler(): ErrorMiddleware;
}
