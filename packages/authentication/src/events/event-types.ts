import type { Authentication } from '../identity/authentication.js';
import type { AccountBar } from '../users/user-details.js';

interface Occurrence<Type extends string> {
  readonly type: Type;
  readonly time: Date;
  /** As the adapter reports it; `undefined` outside a request. */
  readonly clientAddress: string | undefined;
}

interface RuleOutcome<Type extends string> extends Occurrence<Type> {
  readonly authentication: Authentication;
  readonly decision: { readonly granted: boolean; readonly [detail: string]: unknown };
  /** Such as `OrdersService.cancel`. */
  readonly method: string;
  /** Such as `@PreAuthorize("hasRole('ADMIN')")`. */
  readonly rule: string;
  /** Empty when a route was decided before its arguments were read. */
  readonly args: readonly unknown[];
  /** What the method returned, if it ran. */
  readonly result: unknown;
}

interface SessionChange<Type extends string> extends Occurrence<Type> {
  readonly userId: string;
  readonly username: string;
}

/** A rule said no. Published before any fallback runs, so masked denials are seen too. */
export type DeniedEvent = RuleOutcome<'denied'>;

/** One rule said yes; another on the same method may still say no. */
export type GrantedEvent = RuleOutcome<'granted'>;

/** The caller is not told the cause, unless `revealAccountStatus` applies. */
export interface LoginFailureEvent extends Occurrence<'loginFailure'> {
  readonly cause: 'unknown_user' | 'wrong_password' | 'no_password' | AccountBar;
  /** As it was typed, so for an unknown user it may be a password typed in the wrong field. */
  readonly username: string;
  readonly userId: string | undefined;
}

/** An access, refresh or reset token was refused. The token itself is left out. */
export interface InvalidTokenEvent extends Occurrence<'invalidToken'> {
  readonly kind: 'access' | 'refresh' | 'reset';
  readonly reason: string;
}

/** A user ended their session. */
export interface LogoutEvent extends Occurrence<'logout'> {
  readonly userId: string;
  /** Unknown if only the cookie named the session. */
  readonly username: string | undefined;
}

/** Sessions were ended other than by a logout, a reused token or a new password, which have events of their own. */
export interface SessionEndEvent extends Occurrence<'sessionEnd'> {
  readonly userId: string;
  /** `undefined` for all of the user's, or all but the one that asked. */
  readonly sessionId: string | undefined;
  /** `limit` is `sessions.maxPerUser`; `account` is one that was found barred or gone. */
  readonly cause: 'user' | 'administrator' | 'limit' | 'account';
}

/** A user has a new password, and so loses their sessions. */
export interface PasswordChangeEvent extends SessionChange<'passwordChange'> {
  readonly by: 'user' | 'reset' | 'administrator';
}

/** Browser mode refused a request that another site's page may have sent. */
export interface CrossSiteRequestEvent extends Occurrence<'crossSiteRequest'> {
  readonly origin: string | undefined;
}

/** A login or a request was refused by a rate limit. */
export interface RateLimitedEvent extends Occurrence<'rateLimited'> {
  /** Such as `login.perAccount`, or the name of a route's limit. */
  readonly limit: string;
  /** The caller's; for a login, as it was typed, so it may be a password typed in the wrong field. */
  readonly username: string | undefined;
  /** In seconds. */
  readonly retryAfter: number;
}

/** An issuer's keys could not be fetched. Those at hand still serve until their `maxAge`. */
export interface KeySetFailureEvent extends Occurrence<'keySetFailure'> {
  /** The `jwksUri` or `issuerUri`. */
  readonly uri: string;
  readonly reason: string;
}

/** A login through an outside provider came back, and was refused. */
export interface OAuthFailureEvent extends Occurrence<'oauthFailure'> {
  readonly provider: string;
  readonly cause: 'invalid_state' | 'declined' | 'invalid_response' | 'no_user';
  /** What was wrong with the response, or the subject that has no user. */
  readonly detail: string | undefined;
}

/** A service account was given an access token. */
export interface ClientTokenEvent extends Occurrence<'clientToken'> {
  readonly clientId: string;
  readonly scopes: readonly string[];
}

/** The client is never told the cause. */
export interface ClientFailureEvent extends Occurrence<'clientFailure'> {
  readonly cause: 'unknown_client' | 'wrong_secret' | 'disabled';
  /** Left out if unknown, since it may be a secret in the wrong place. */
  readonly clientId: string | undefined;
}

/** A route that requires a signature refused a request. */
export interface InvalidSignatureEvent extends Occurrence<'invalidSignature'> {
  readonly reason: string;
}

/** Every event, by the name that `SecurityEvents.on` takes. */
export interface SecurityEventMap {
  denied: DeniedEvent;
  granted: GrantedEvent;
  registration: SessionChange<'registration'>;
  login: SessionChange<'login'>;
  loginFailure: LoginFailureEvent;
  refresh: SessionChange<'refresh'>;
  /** A spent refresh token came back, so it may have been stolen. Its session has been ended. */
  refreshTokenReuse: SessionChange<'refreshTokenReuse'>;
  logout: LogoutEvent;
  sessionEnd: SessionEndEvent;
  passwordChange: PasswordChangeEvent;
  /** Someone with the user's access token gave a wrong current password. */
  passwordChangeFailure: SessionChange<'passwordChangeFailure'>;
  passwordResetRequest: SessionChange<'passwordResetRequest'>;
  passwordUpgrade: SessionChange<'passwordUpgrade'>;
  crossSiteRequest: CrossSiteRequestEvent;
  invalidToken: InvalidTokenEvent;
  oauthFailure: OAuthFailureEvent;
  clientToken: ClientTokenEvent;
  clientFailure: ClientFailureEvent;
  invalidSignature: InvalidSignatureEvent;
  keySetFailure: KeySetFailureEvent;
  rateLimited: RateLimitedEvent;
}

export type EventType = keyof SecurityEventMap;

/** Any event; a `switch` on `type` narrows it. */
export type SecurityEvent = SecurityEventMap[EventType];

/** What a publisher supplies. */
export type EventDetails<Type extends EventType> = Omit<SecurityEventMap[Type], keyof Occurrence<Type>>;

export const EVENT_TYPES = [
  'denied',
  'granted',
  'registration',
  'login',
  'loginFailure',
  'refresh',
  'refreshTokenReuse',
  'logout',
  'sessionEnd',
  'passwordChange',
  'passwordChangeFailure',
  'passwordResetRequest',
  'passwordUpgrade',
  'crossSiteRequest',
  'invalidToken',
  'oauthFailure',
  'clientToken',
  'clientFailure',
  'invalidSignature',
  'keySetFailure',
  'rateLimited',
] as const satisfies readonly EventType[];
