import { ConfigurationError, toSeconds } from '../../../polar/src/index.js';
import { checkIssuerName } from '../issuers/actor-names.js';
import { checkApart } from '../issuers/check-apart.js';
import { ISSUER_OPTIONS, issuerSettings, pathOf, type IssuerSettings } from '../issuers/issuer-settings.js';
import { checkOptions, isRecord } from '../options/check-options.js';
import { ROLE_PREFIX } from '../roles/role-prefix.js';
import { claimMapping, SCOPE_PREFIX, type ClaimMapping, type Prefixes } from './claim-mapper.js';
import type { JwtOptions } from './jwt-options.js';

/** The `jwt` options, checked and parsed. */
export interface TokenSettings {
  /** The issuer whose subjects are ids as they stand: this application, if it signs tokens. */
  readonly main: IssuerSettings | undefined;
  /** The main issuer included. */
  readonly issuers: readonly IssuerSettings[];
  /** In seconds. */
  readonly expiresIn: number;
  /** For the tokens that we issue, whose form `jwt.claims` has no say in. */
  readonly ourClaims: ClaimMapping;
}

const JWT_OPTIONS = [...ISSUER_OPTIONS, 'privateKey', 'expiresIn', 'issuers'] satisfies (keyof JwtOptions)[];
const SHARED_OPTIONS: readonly string[] = ['issuers', 'audience', 'clockTolerance', 'claims'];

export function tokenSettings(options: JwtOptions, rolePrefix = ROLE_PREFIX): TokenSettings {
  checkOptions('jwt', options, JWT_OPTIONS);
  const { expiresIn = '15m', claims } = options;
  const prefixes = { rolePrefix, scopePrefix: claims?.scopePrefix ?? SCOPE_PREFIX };
  const ourClaims = claimMapping('jwt.claims', { name: 'username', separator: ' ' }, prefixes);

  const named = namedIssuers(options, prefixes);
  // By name and not by value, so that `secret: process.env.UNSET` is an error and not one issuer fewer.
  const hasMain = named.length === 0 || Object.keys(options).some((option) => !SHARED_OPTIONS.includes(option));
  if (!hasMain && claims !== undefined) checkOptions('jwt.claims, with only named issuers,', claims, ['scopePrefix']);
  const main = hasMain ? issuerSettings(undefined, options, prefixes) : undefined;
  const issuers = main ? [main, ...named] : named;
  checkApart(issuers);
  return { main, issuers, expiresIn: toSeconds('jwt.expiresIn', expiresIn, 1), ourClaims };
}

function namedIssuers(shared: JwtOptions, prefixes: Prefixes): IssuerSettings[] {
  const { issuers = {} } = shared;
  if (!isRecord(issuers) || Symbol.iterator in issuers) {
    throw new ConfigurationError('jwt.issuers must be an object of issuers by name: { partner: { issuerUri } }');
  }
  return Object.entries(issuers).map(([name, options]) => {
    checkIssuerName(name);
    checkOptions(pathOf(name), options, ISSUER_OPTIONS);
    const { audience = shared.audience, clockTolerance = shared.clockTolerance } = options;
    return issuerSettings(name, { ...options, audience, clockTolerance }, prefixes);
  });
}
