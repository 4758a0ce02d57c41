import {
  checkIssuerName,
  checkOptions,
  claimMapping,
  createAuthentication,
  identify,
  SCOPE_PREFIX,
  type Authentication,
  type ClaimOptions,
} from '../../authentication/src/index.js';
import { ConfigurationError } from '../../polar/src/index.js';
import { withDefaults, type Claims } from './default-claims.js';
import { runAs, type OptionsAndWork } from './run-as.js';

/** The token that `withMockJwt` pretends was sent. */
export interface MockJwt {
  /** Added to the defaults, `{ sub: 'user', scope: 'read' }`. */
  readonly claims?: Claims;
  /** Full names, in place of those that the claims give. */
  readonly authorities?: readonly string[];
  /** The application's `jwt.claims` option, if it has one. */
  readonly mapping?: ClaimOptions;
  /** The issuer's name in `jwt.issuers`, which makes the caller `~name:sub`. */
  readonly issuerName?: string;
}

// Stands in for the role prefix, which only the application that decides a rule knows.
const ROLE_MARK = '\0';

/** Runs a function at once as the bearer of a token with these claims, and returns its result. Nothing is signed. */
export function withMockJwt<T>(...args: OptionsAndWork<MockJwt, T>): T {
  return runAs('withMockJwt', args, mockJwt);
}

function mockJwt(options: MockJwt = {}): Authentication {
  checkOptions('withMockJwt', options, ['claims', 'authorities', 'mapping', 'issuerName']);
  const claims = withDefaults(options.claims);
  const { sub } = claims;
  if (typeof sub !== 'string' || sub === '') throw new ConfigurationError('claims.sub must be a non-empty string');
  const { issuerName } = options;
  if (issuerName !== undefined) checkIssuerName(issuerName);
  const mapping = claimMapping('mapping', options.mapping, { rolePrefix: ROLE_MARK, scopePrefix: SCOPE_PREFIX });
  const { authorities, ...identity } = identify({ ...claims, sub }, mapping, issuerName);
  if (options.authorities) return createAuthentication({ ...identity, authorities: options.authorities });
  return createAuthentication({
    ...identity,
    roles: authorities.filter((each) => each.startsWith(ROLE_MARK)).map((each) => each.slice(ROLE_MARK.length)),
    authorities: authorities.filter((each) => !each.startsWith(ROLE_MARK)),
  });
}
