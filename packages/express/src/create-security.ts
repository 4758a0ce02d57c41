import { Authenticator, SecurityEvents } from '../../authentication/src/index.js';
import { createEnvironment, loadPolicy, type Declaration } from '../../authorization/src/index.js';
import { ConfigurationError } from '../../polar/src/index.js';
import { authRouter } from './authentication/auth-router.js';
import { authenticate, publicMiddleware, publicRoute } from './authentication/authenticate.js';
import { Callers } from './authentication/callers.js';
import { signatureRequired } from './authentication/signature-required.js';
import type { Handler, Middleware } from './middleware.js';
import { errorHandler } from './responses/error-handler.js';
import { PublicRoutes } from './routing/public-routes.js';
import { postAuthorize, postFilter } from './rules/post-checks.js';
import { preAuthorize } from './rules/pre-authorize.js';
import { rateLimit } from './rules/rate-limit.js';
import { RequestRule } from './rules/request-rule.js';
import type { Security } from './security.js';
import { beanFinder } from './setup/beans.js';
import { checkSecurityOptions, type SecurityOptions } from './setup/security-options.js';

const LOG_PREFIX = '[Portcullis]';
const LOGGER = { warn: (message: string): void => console.warn(LOG_PREFIX, message), error: logError };

/**
 * Loads the keys and the policy of one Express application.
 *
 * @example
 * const security = await createSecurity({ jwt: { secret }, policy: { files: ['authorization.polar'] } });
 * app.use(security.authenticate());
 * app.get('/repos/:id', security.preAuthorize("hasPermission(#id, 'Repository', 'read')"), handler);
 * app.use(security.errorHandler());
 */
export async function createSecurity(options: SecurityOptions): Promise<Security> {
  checkSecurityOptions(options);
  const events = new SecurityEvents(logError);
  const authenticator = new Authenticator(options, events);
  if (options.users !== undefined) await authenticator.useUsers(options.users);
  await authenticator.loadPeers();
  for (const warning of await authenticator.loadKeys()) LOGGER.warn(warning);
  const engine = await loadPolicy(options, { logger: LOGGER });
  for (const { message } of engine?.warnings ?? []) LOGGER.warn(message);
  const environment = createEnvironment(options, engine, beanFinder(options.beans));

  const callers = new Callers(options.jwt && authenticator, authenticator.strategies, options.mapUser?.bind(options));
  const publicRoutes = new PublicRoutes();
  const compile = (kind: Declaration['kind'], rule: unknown, options: Declaration['options'] = {}): RequestRule =>
    new RequestRule({ kind, rule, options }, { environment, events, callers });

  let limitCount = 0;

  const security: Security = {
    events,
    accounts: authenticator.accounts,
    get engine() {
      if (!engine) throw new ConfigurationError('There is no engine without the `policy` option');
      return engine;
    },
    authenticate(...args: unknown[]) {
      // Also catches app.use(security.authenticate), which would leave every request hanging.
      if (args.length > 0) throw new ConfigurationError('authenticate() takes no arguments; open routes with public()');
      return exposed(authenticate(callers, publicRoutes));
    },
    public: (...args: unknown[]) =>
      exposed(
        args.length === 0
          ? publicRoute(callers, publicRoutes)
          : publicMiddleware(callers, publicRoutes, args[0] as Handler),
      ),
    signatureRequired(...args: unknown[]) {
      if (args.length > 0) throw new ConfigurationError('signatureRequired() takes no arguments');
      return exposed(signatureRequired(authenticator.signatures, callers, publicRoutes));
    },
    preAuthorize(rule, options) {
      const compiled = compile('PreAuthorize', rule, options);
      return exposed(compiled.open ? publicRoute(callers, publicRoutes) : preAuthorize(compiled));
    },
    postAuthorize: (rule, options) => exposed(postAuthorize(compile('PostAuthorize', rule, options))),
    postFilter: (rule, options) => exposed(postFilter(compile('PostFilter', rule, options))),
    rateLimit(options) {
      const limit = authenticator.limits.route(`rateLimit #${++limitCount}`, options);
      const isByAddress = (options.key ?? 'address') === 'address';
      return exposed(publicRoutes.open(rateLimit(limit, isByAddress ? undefined : callers)));
    },
    router() {
      if ((options.users ?? options.clients) === undefined) {
        throw new ConfigurationError('router() needs the `users` option, or `clients`');
      }
      return exposed(publicRoutes.open(authRouter(authenticator, callers)));
    },
    errorHandler: () => errorHandler(logError),
  };
  // Or spreading the object would throw when there is no policy.
  return Object.defineProperty(security, 'engine', { enumerable: false });
}

/** Express hands every middleware its own request and response. */
function exposed(handler: Handler): Middleware {
  return handler as Middleware;
}

function logError(error: unknown): void {
  console.error(LOG_PREFIX, error);
}
