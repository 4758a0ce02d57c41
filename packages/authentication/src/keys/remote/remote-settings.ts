import { ConfigurationError, toSeconds, toTimeoutMs } from '../../../../polar/src/index.js';
import { checkOptions } from '../../options/check-options.js';
import type { JwtAlgorithm, JwtOptions } from '../../tokens/jwt-options.js';
import { ASYMMETRIC } from '../algorithms.js';
import { trustedUrl } from '../../http/addresses.js';

/** Where an issuer's keys are fetched from, and how. */
export interface RemoteSettings {
  /** The key set itself, or with `issuerUri` the issuer. */
  readonly url: URL;
  readonly issuerUri: string | undefined;
  readonly algorithm: JwtAlgorithm | undefined;
  readonly maxAgeMs: number;
  readonly coolDownMs: number;
  readonly timeoutMs: number;
}

const KEYS = ['jwksUri', 'issuerUri', 'secret', 'publicKey', 'privateKey', 'otherKeys', 'keyId'] as const;

export function remoteSettings(path: string, options: JwtOptions): RemoteSettings {
  const { jwksUri, issuerUri, issuer, algorithm, keySet = {} } = options;
  const [source, rival] = KEYS.filter((name) => options[name] !== undefined);
  if (rival) {
    throw new ConfigurationError(`${path} takes ${source} or ${rival}, not both; further issuers go in jwt.issuers`);
  }
  const url = trustedUrl(`${path}.${source}`, jwksUri ?? issuerUri);
  if (issuerUri !== undefined) checkIssuerUri(path, issuerUri, issuer);
  if (algorithm !== undefined && !ASYMMETRIC.includes(algorithm)) {
    throw new ConfigurationError(`${path}.algorithm does not fit published keys, which allow ${ASYMMETRIC.join(', ')}`);
  }

  checkOptions(`${path}.keySet`, keySet, ['maxAge', 'coolDown', 'timeout']);
  const { maxAge = '10m', coolDown = '10s', timeout = '3s' } = keySet;
  return {
    url,
    issuerUri,
    algorithm,
    maxAgeMs: toSeconds(`${path}.keySet.maxAge`, maxAge, 1, '1d') * 1000,
    coolDownMs: toSeconds(`${path}.keySet.coolDown`, coolDown, 1, '1h') * 1000,
    timeoutMs: toTimeoutMs(`${path}.keySet.timeout`, timeout),
  };
}

function checkIssuerUri(path: string, issuerUri: string, issuer: string | undefined): void {
  if (/[?#]|\/\.well-known\//.test(issuerUri)) {
    throw new ConfigurationError(`${path}.issuerUri must be the issuer itself, with no /.well-known/ part, ? or #`);
  }
  if (issuer !== undefined && issuer !== issuerUri) {
    throw new ConfigurationError(`${path}.issuer differs from issuerUri; leave it out, or give it with jwksUri`);
  }
}
