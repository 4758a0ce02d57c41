export { AUTHENTICATION_OPTIONS, Authenticator } from './authenticator.js';
export { generateClientSecret } from './clients/client-secrets.js';
export { createServiceAccount } from './clients/service-account.js';
export {
  AccountBarredError,
  AuthenticationError,
  AuthenticationRequiredError,
  BadCredentialsError,
  InvalidTokenError,
} from './errors/authentication-errors.js';
export { CrossSiteRequestError } from './errors/cross-site-error.js';
export { forLog } from './errors/for-log.js';
export { DuplicateUserError, InvalidInputError } from './errors/input-errors.js';
export { RateLimitError } from './errors/rate-limit-error.js';
export { auditLog } from './events/audit-log.js';
export { SecurityEvents } from './events/security-events.js';
export { httpFailure } from './http/http-failure.js';
export { isPreflight } from './http/preflight.js';
export { ANONYMOUS, createAuthentication } from './identity/authentication.js';
export { ANONYMOUS_CALLER, requireAuthenticated } from './identity/caller.js';
export { readMappedUser } from './identity/mapped-user.js';
export { currentScope, runInScope, SecurityContext } from './identity/security-context.js';
export { checkIssuerName } from './issuers/actor-names.js';
export { identify } from './issuers/identify.js';
export { readRouteRate } from './limits/route-limit.js';
export { checkMethods, checkOptions, checkType, isRecord } from './options/check-options.js';
export { StandardPasswordEncoder } from './passwords/standard-password-encoder.js';
export { readRolePrefix, underRolePrefix } from './roles/role-prefix.js';
export { InvalidSignatureError } from './signatures/invalid-signature-error.js';
export { keepRawBody } from './signatures/signed-request.js';
export { asciiJson, digestOf } from './stores/encoding.js';
export { MemoryStore } from './stores/memory/memory-store.js';
export { requireInTime, ServerClock } from './stores/server-clock.js';
export { SESSION_FORMAT } from './stores/session.js';
export { claimMapping, SCOPE_PREFIX } from './tokens/claim-mapper.js';
export { tokenSettings } from './tokens/token-settings.js';
export { tokenSigner } from './tokens/token-signer.js';
export { Accounts } from './users/accounts.js';

export type { ClientDetails } from './clients/client-options.js';
export type { ServiceAccountInit } from './clients/service-account.js';
export type { AuthEndpoint, EndpointRequest, EndpointResponse } from './endpoints/endpoint.js';
export type { AuditOptions } from './events/audit-log.js';
export type { DeniedEvent, GrantedEvent, SecurityEvent, SecurityEventMap } from './events/event-types.js';
export type { FailureStatus } from './http/http-failure.js';
export type { Authentication, AuthenticationInit, Principal } from './identity/authentication.js';
export type { Caller } from './identity/caller.js';
export type { Scope } from './identity/security-context.js';
export type { RateLimitContext, RateLimitOptions } from './limits/limit-options.js';
export type { RouteLimit } from './limits/route-limit.js';
export type { AuthenticationOptions } from './options/authentication-options.js';
export type {
  OAuth2Profile,
  OAuth2Provider,
  OAuthOptions,
  OidcProvider,
  OutsideIdentity,
} from './oauth/oauth-options.js';
export type { SignatureKey } from './signatures/signature-options.js';
export type { Signatures } from './signatures/signatures.js';
export type { SignedRequest } from './signatures/signed-request.js';
export type { Strategies } from './strategies/strategies.js';
export type { StrategyOptions } from './strategies/strategy-options.js';
export type { PasswordEncoder } from './passwords/password-encoder.js';
export type { PasswordReset } from './passwords/password-options.js';
export type { PasswordOwner, PasswordPolicy } from './passwords/password-policy.js';
export type { PasswordEncoderOptions } from './passwords/standard-password-encoder.js';
export type { Session } from './stores/session.js';
export type { Count, CounterStore, Deadline, SessionStore, Store, TicketStore } from './stores/store.js';
export type { SessionDetails } from './sessions/session-details.js';
export type { TokenPair } from './sessions/logins.js';
export type { NewUser, PasswordUpdate, UserDetails, UserDetailsService } from './users/user-details.js';
export type { ClaimOptions, IssuerOptions, JwtOptions } from './tokens/jwt-options.js';
