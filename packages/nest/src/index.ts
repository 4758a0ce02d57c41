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

// Nest only.
export { ABSTAIN } from '../../authorization/src/index.js';
export { CurrentUser } from './authentication/current-user.decorator.js';
export { JwtAuthGuard } from './authentication/jwt-auth.guard.js';
export { Public } from './authentication/public.decorator.js';
export { SignatureRequired } from './authentication/signature-required.decorator.js';
export { RateLimit } from './limits/rate-limit.decorator.js';
export {
  AuthorizeReturnObject,
  DenyAll,
  HandleAuthorizationDenied,
  P,
  PermitAll,
  PostAuthorize,
  PostFilter,
  PreAuthorize,
  PreFilter,
  RolesAllowed,
  Secured,
} from './method-security/decorators.js';
export { Securable } from './method-security/securable.decorator.js';
export { SecurityModule } from './module/security.module.js';
export { RouteTable } from './routes/route-table.js';
export type {
  AuthorizationManager,
  Fallback,
  ManagerContext,
  ManagerOptions,
  RouteParameters,
  RouteRule,
} from '../../authorization/src/index.js';
export type { ResultDecorator, RuleDecorator } from './method-security/rule-decorator.js';
export type { SecurityModuleAsyncOptions, SecurityModuleOptions } from './module/security-module-options.js';
export type { RouteEntry } from './routes/route-table.js';
