import { createHash, createHmac, createPublicKey, createSecretKey, type KeyObject } from 'node:crypto';
import { ConfigurationError } from '../../../polar/src/index.js';
import type { JwtAlgorithm, JwtOptions } from '../tokens/jwt-options.js';
import { algorithmsFor, HMAC, USABLE_KEYS } from './algorithms.js';
import type { PinnedKey } from './key-source.js';
import { isPem, parseKey } from './pem.js';

/** A key from the options, parsed once. */
export interface ConfiguredKey extends PinnedKey {
  readonly id: string;
  readonly signing: KeyObject | undefined;
}

type Material = Omit<ConfiguredKey, 'id'>;

// jsonwebtoken writes a token's header in Latin-1, and other verifiers read it as UTF-8.
const KEY_ID = /^ *[!-~][ -~]*$/;

export function configuredKey(path: string, options: JwtOptions): ConfiguredKey {
  const { secret, publicKey, privateKey, keyId } = options;
  const hasPair = publicKey !== undefined || privateKey !== undefined;
  if (secret !== undefined && hasPair) throw new ConfigurationError(`${path} takes a secret or a key pair, not both`);
  if (secret === undefined && !hasPair) {
    throw new ConfigurationError(`${path} needs a secret or a publicKey; is an environment variable unset?`);
  }
  if (keyId !== undefined && !(typeof keyId === 'string' && KEY_ID.test(keyId))) {
    throw new ConfigurationError(`${path}.keyId must be printable ASCII, and not blank`);
  }
  const material = hasPair ? parsePair(path, options) : parseSecret(path, options);
  return { ...material, id: keyId ?? fingerprint(material.key) };
}

function parseSecret(path: string, { secret, algorithm: wanted }: JwtOptions): Material {
  const algorithm = choose(path, wanted, HMAC);
  if (typeof secret !== 'string' && !(secret instanceof Uint8Array)) {
    throw new ConfigurationError(`${path}.secret must be a string or bytes`);
  }
  const bytes = Buffer.from(secret);
  if (isPem(bytes)) throw new ConfigurationError(`${path}.secret is a PEM key; give it as publicKey or privateKey`);
  const least = Number(algorithm.slice(2)) / 8;
  if (bytes.length < least) {
    throw new ConfigurationError(
      `${path}.secret must be at least ${least} bytes for ${algorithm}; make one with \`openssl rand -base64 ${least}\``,
    );
  }
  const key = createSecretKey(bytes);
  return { algorithm, key, signing: key };
}

function parsePair(path: string, { publicKey, privateKey, algorithm }: JwtOptions): Material {
  const signing = privateKey === undefined ? undefined : parseKey(`${path}.privateKey`, privateKey, 'private');
  const key = parseKey(`${path}.publicKey`, publicKey === undefined ? signing : publicKey, 'public');
  if (signing && !isSameKey(createPublicKey(signing), key)) {
    throw new ConfigurationError(`${path}.privateKey and ${path}.publicKey are not a pair`);
  }
  const possible = algorithmsFor(key);
  if (possible.length === 0) throw new ConfigurationError(`The key of ${path} must be ${USABLE_KEYS}`);
  return { algorithm: choose(path, algorithm, possible), key, signing };
}

/** Comparing keys of two kinds leaves an error behind in OpenSSL, which the next use of a key would report. */
export function isSameKey(one: KeyObject, other: KeyObject): boolean {
  return one.asymmetricKeyType === other.asymmetricKeyType && one.equals(other);
}

function choose(path: string, wanted: JwtAlgorithm | undefined, possible: readonly JwtAlgorithm[]): JwtAlgorithm {
  if (wanted === undefined) return possible[0]!;
  if (possible.includes(wanted)) return wanted;
  throw new ConfigurationError(`${path}.algorithm does not fit the key, which allows ${possible.join(', ')}`);
}

/** Of a secret, this tells no more than any signature made with it does. */
function fingerprint(key: KeyObject): string {
  const digest =
    key.type === 'secret'
      ? createHmac('sha256', key).update('key id')
      : createHash('sha256').update(key.export({ type: 'spki', format: 'der' }));
  return digest.digest('base64url').slice(0, 16);
}
