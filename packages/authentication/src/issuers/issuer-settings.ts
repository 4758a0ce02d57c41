import { ConfigurationError, toSeconds } from '../../../polar/src/index.js';
import { KEY_OPTIONS, KeyRing } from '../keys/key-ring.js';
import { remoteSettings, type RemoteSettings } from '../keys/remote/remote-settings.js';
import { checkText, textList } from '../options/check-options.js';
import { claimMapping, type ClaimMapping, type Prefixes } from '../tokens/claim-mapper.js';
import type { IssuerOptions, JwtOptions } from '../tokens/jwt-options.js';

/** One issuer's options, checked and parsed. */
export interface IssuerSettings {
  /** Its name in `jwt.issuers`. The main issuer has none. */
  readonly name: string | undefined;
  readonly keys: KeyRing | RemoteSettings;
  readonly issuer: string | undefined;
  readonly audience: [string, ...string[]] | undefined;
  /** In seconds. */
  readonly clockTolerance: number;
  readonly claims: ClaimMapping;
}

export const ISSUER_OPTIONS = [
  ...KEY_OPTIONS,
  'otherKeys',
  'jwksUri',
  'issuerUri',
  'keySet',
  'issuer',
  'audience',
  'clockTolerance',
  'claims',
] satisfies (keyof IssuerOptions)[];

export function pathOf(name: string | undefined): string {
  return name === undefined ? 'jwt' : `jwt.issuers.${name}`;
}

export function issuerSettings(name: string | undefined, options: JwtOptions, prefixes: Prefixes): IssuerSettings {
  const path = pathOf(name);
  const keys = keysOf(path, options);
  const { issuer = options.issuerUri, audience, clockTolerance = 0, claims } = options;
  // jsonwebtoken takes an empty issuer or audience to mean "do not check".
  if (issuer !== undefined) checkText(`${path}.issuer`, issuer);
  if (claims?.audience !== undefined && audience === undefined) {
    throw new ConfigurationError(`${path}.claims.audience names a claim, and needs ${path}.audience to look for in it`);
  }
  return {
    name,
    keys,
    issuer,
    audience: audience === undefined ? undefined : textList(`${path}.audience`, audience),
    clockTolerance: toSeconds(`${path}.clockTolerance`, clockTolerance, 0, '15m'),
    claims: claimMapping(`${path}.claims`, claims, prefixes),
  };
}

function keysOf(path: string, options: JwtOptions): KeyRing | RemoteSettings {
  const { secret, publicKey, privateKey, jwksUri, issuerUri, keySet } = options;
  if (jwksUri !== undefined || issuerUri !== undefined) return remoteSettings(path, options);
  if ((secret ?? publicKey ?? privateKey) === undefined) {
    throw new ConfigurationError(
      `${path} needs a secret, a publicKey, a jwksUri or an issuerUri; is an environment variable unset?`,
    );
  }
  if (keySet !== undefined) throw new ConfigurationError(`${path}.keySet needs jwksUri or issuerUri`);
  return new KeyRing(path, options);
}
