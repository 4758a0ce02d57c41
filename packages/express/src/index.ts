// The same in both frameworks' entry points.
export {
  AccountBarredError,
  Accounts,
  auditLog,
  AuthenticationError,
  AuthenticationRequiredError,
  BadCredentialsError,
  createAuthentication,
  createServiceAccount,
  CrossSiteRequestError,
  DuplicateUserError,
  generateClientSecret,
  InvalidInputError,
  InvalidSignatureError,
  InvalidTokenError,
  MemoryStore,
  RateLimitError,
  SecurityContext,
  SecurityEvents,
  StandardPasswordEncoder,
} from '../../authentication/src/index.js';
export { AccessDeniedError, parityHandle, RuleError } from '../../authorization/src/index.js';
export {
  AuthorizationError,
  ConfigurationError,
  ForbiddenError,
  NotFoundError,
  PolicyEngine,
  PolicyError,
  PortcullisError,
  RequestError,
  StoreUnavailableError,
} from '../../polar/src/index.js';
export type {
  AuditOptions,
  Authentication,
  AuthenticationInit,
  ClaimOptions,
  ClientDetails,
  Count,
  CounterStore,
  Deadline,
  DeniedEvent,
  GrantedEvent,
  IssuerOptions,
  JwtOptions,
  NewUser,
  OAuth2Profile,
  OAuth2Provider,
  OAuthOptions,
  OidcProvider,
  OutsideIdentity,
  PasswordEncoder,
  PasswordEncoderOptions,
  PasswordOwner,
  PasswordPolicy,
  PasswordReset,
  PasswordUpdate,
  Principal,
  RateLimitContext,
  RateLimitOptions,
  SecurityEvent,
  SecurityEventMap,
  ServiceAccountInit,
  Session,
  SessionDetails,
  SessionStore,
  SignatureKey,
  Store,
  StrategyOptions,
  TicketStore,
  TokenPair,
  UserDetails,
  UserDetailsService,
} from '../../authentication/src/index.js';
export type {
  CallerContext,
  Decision,
  Denial,
  DenialHandler,
  FilterContext,
  Loader,
  PermissionEvaluator,
  ResourceLoader,
  ResultContext,
  Rule,
  RuleContext,
  RuleFunction,
} from '../../authorization/src/index.js';
export type { DecisionLogOptions, DecisionRecord, Duration, ErrorCode, ParityHandle } from '../../polar/src/index.js';

// Express only.
export { keepRawBody } from '../../authentication/src/index.js';
export { createSecurity } from './create-security.js';
export type { ErrorMiddleware, Middleware } from './middleware.js';
export type { RequestArgs } from './rules/request-rule.js';
export type { RequestFallback, Security } from './security.js';
export type { SecurityOptions } from './setup/security-options.js';
