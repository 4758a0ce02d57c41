import type { FactoryProvider, InjectionToken, ModuleMetadata } from '@nestjs/common';
import {
  AUTHENTICATION_OPTIONS,
  checkOptions,
  checkType,
  type Authentication,
  type AuthenticationOptions,
  type UserDetailsService,
} from '../../../authentication/src/index.js';
import {
  AUTHORIZATION_OPTIONS,
  type AuthorizationOptions,
  type ManagerOptions,
  type RouteRule,
} from '../../../authorization/src/index.js';
import { ConfigurationError, type Awaitable } from '../../../polar/src/index.js';

export const SECURITY_OPTIONS = Symbol('SecurityModuleOptions');

/** An instance, the class or token of a singleton provider in any module, or a class for Portcullis to create. */
export type UsersOption = UserDetailsService | InjectionToken<UserDetailsService>;

/** What `SecurityModule.forRoot` takes. A name that it does not know stops the start. */
export interface SecurityModuleOptions extends AuthenticationOptions<UsersOption>, AuthorizationOptions {
  /** Rules of the application's own, for the methods that a decorator or a pattern picks out. */
  readonly managers?: readonly ManagerOptions[];
  /** The first rule that matches a route decides. A route that none matches is denied, unless it is public. */
  readonly routes?: readonly RouteRule[];
  /** Refuses to start while any HTTP route has neither a rule nor `@Public()`. */
  readonly strict?: boolean;
  /** `false` leaves the documents of `@nestjs/swagger` as they are. */
  readonly openApi?: boolean;
  /** `false` leaves it to the application to put `JwtAuthGuard`, or a guard of its own, on routes. */
  readonly globalGuard?: boolean;

  /** With `globalGuard: false`, turns what another guard put on `request.user` into the caller's identity. */
  mapUser?(user: unknown): Awaitable<Authentication>;
}

/** What `SecurityModule.forRootAsync` takes: a factory for the options, and the providers that it needs. */
export interface SecurityModuleAsyncOptions
  extends Pick<ModuleMetadata, 'imports'>, Pick<FactoryProvider<SecurityModuleOptions>, 'inject' | 'useFactory'> {}

const OPTIONS = [
  ...AUTHENTICATION_OPTIONS,
  ...AUTHORIZATION_OPTIONS,
  ...(['managers', 'routes', 'strict', 'openApi', 'globalGuard', 'mapUser'] satisfies (keyof SecurityModuleOptions)[]),
];

/** Checks the top level; each part checks its own options. */
export function checkModuleOptions(options: SecurityModuleOptions): SecurityModuleOptions {
  checkOptions('SecurityModule', options, OPTIONS);
  const given: Record<string, unknown> = { ...options };
  const { globalGuard = true, mapUser, jwt, strategies, signatures } = given;
  for (const name of ['strict', 'openApi', 'globalGuard']) checkType(name, given[name], 'boolean');
  checkType('mapUser', mapUser, 'function');
  if (globalGuard && mapUser) throw new ConfigurationError('The `mapUser` option needs globalGuard: false');
  if (globalGuard && (jwt ?? strategies ?? signatures) === undefined) {
    throw new ConfigurationError('SecurityModule needs the `jwt` option, or globalGuard: false');
  }
  return options;
}
