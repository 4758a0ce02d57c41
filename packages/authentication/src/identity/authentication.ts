import { ConfigurationError } from '../../../polar/src/index.js';
import { checkOptions, checkText, isRecord, isText } from '../options/check-options.js';
import { rememberRoles, ROLE_PREFIX } from '../roles/role-prefix.js';

/** The caller's claims, with the stable `id` that policies know them by. */
export interface Principal {
  readonly id: string;
  readonly [claim: string]: unknown;
}

/** Who is calling. Immutable, so it can be shared between requests. */
export interface Authentication {
  readonly name: string;
  /** `undefined` for the anonymous caller, so that no rule can take them for the owner of anything. */
  readonly principal: Principal | undefined;
  /** Full names, such as `ROLE_ADMIN` or `SCOPE_read`, before any role hierarchy. */
  readonly authorities: readonly string[];
  readonly authenticated: boolean;
  /** The id of the service account, if the caller is a program and not a user. */
  readonly serviceAccount?: string;
}

/** What `createAuthentication` takes. */
export interface AuthenticationInit {
  readonly name: string;
  /** Becomes `principal.id`; defaults to `name`. */
  readonly id?: string;
  /** Each becomes the authority `ROLE_x`. */
  readonly roles?: readonly string[];
  readonly authorities?: readonly string[];
  readonly claims?: Readonly<Record<string, unknown>>;
}

/** The caller who has shown no token. */
export const ANONYMOUS: Authentication = rememberRoles(
  Object.freeze({
    name: 'anonymousUser',
    principal: undefined,
    authorities: Object.freeze(['ROLE_ANONYMOUS']),
    authenticated: false,
  }),
  ['ANONYMOUS'],
);

/** An identity for `SecurityContext.run` or `mapUser`. */
export function createAuthentication(init: AuthenticationInit): Authentication {
  checkOptions('createAuthentication', init, ['name', 'id', 'roles', 'authorities', 'claims']);
  const { name, id = name, roles = [], authorities = [], claims = {} } = init;
  checkText('name', name);
  checkText('id', id);
  checkNames('roles', roles);
  checkNames('authorities', authorities);
  if (!isRecord(claims)) throw new ConfigurationError('claims must be an object');
  const prefixed = roles.find((role) => role.startsWith(ROLE_PREFIX));
  if (prefixed !== undefined) {
    throw new ConfigurationError(`The role '${prefixed}' must not start with ${ROLE_PREFIX}, which is added for you`);
  }
  const authentication = Object.freeze({
    name,
    principal: Object.freeze({ ...claims, id }),
    authorities: Object.freeze([...new Set([...roles.map((role) => ROLE_PREFIX + role), ...authorities])]),
    authenticated: true,
  });
  return rememberRoles(authentication, roles, authorities);
}

/** `what` names the value for the error, should it not be an `Authentication`. */
export function checkAuthentication(what: string, value: unknown): Authentication {
  if (isAuthentication(value)) return value;
  throw new ConfigurationError(`${what} must be an Authentication; make one with createAuthentication({ name })`);
}

function isAuthentication(value: unknown): value is Authentication {
  if (!isRecord(value) || !isText(value.name) || !isNames(value.authorities)) return false;
  const { authenticated, principal } = value;
  if (authenticated === false) return principal === undefined;
  return authenticated === true && isRecord(principal) && isText(principal.id);
}

function checkNames(what: string, value: unknown): void {
  if (!isNames(value)) throw new ConfigurationError(`${what} must be a list of non-empty strings`);
}

function isNames(value: unknown): boolean {
  return Array.isArray(value) && value.every(isText);
}
