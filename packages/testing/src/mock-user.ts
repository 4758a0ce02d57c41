import {
  ANONYMOUS,
  checkOptions,
  createAuthentication,
  isRecord,
  type Authentication,
} from '../../authentication/src/index.js';
import { ConfigurationError } from '../../polar/src/index.js';
import { runAs, type OptionsAndWork } from './run-as.js';

/** Who `withMockUser` runs as. */
export interface MockUser {
  /** Becomes `authentication.name` and `principal.username`. Defaults to `user`. */
  readonly username?: string;
  /** Becomes `principal.id`. Defaults to the username. */
  readonly id?: string;
  /** Without the role prefix. Defaults to `['USER']`. */
  readonly roles?: readonly string[];
  /** Full names, in place of `roles`. */
  readonly authorities?: readonly string[];
  /** Further properties of `principal`. */
  readonly claims?: Readonly<Record<string, unknown>>;
}

/** Runs a function at once as a user who need not exist, and returns its result. */
export function withMockUser<T>(...args: OptionsAndWork<MockUser, T>): T {
  return runAs('withMockUser', args, mockUser);
}

/** Runs a function at once as a caller with no token, and returns its result. */
export function withAnonymousUser<T>(work: () => T): T {
  return runAs('withAnonymousUser', [work], () => ANONYMOUS);
}

function mockUser(user: MockUser = {}): Authentication {
  checkOptions('withMockUser', user, ['username', 'id', 'roles', 'authorities', 'claims']);
  if (user.roles && user.authorities) throw new ConfigurationError('withMockUser takes roles or authorities, not both');
  const { username = 'user', id, authorities, roles = authorities ? [] : ['USER'], claims = {} } = user;
  if (!isRecord(claims)) throw new ConfigurationError('claims must be an object');
  return createAuthentication({ name: username, id, roles, authorities, claims: { username, ...claims } });
}
