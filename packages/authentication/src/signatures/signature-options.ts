import { createSecretKey, type KeyObject } from 'node:crypto';
import { ConfigurationError, toSeconds, type Duration } from '../../../polar/src/index.js';
import { checkServiceAccount, serviceAccountOf } from '../clients/service-account.js';
import type { Authentication } from '../identity/authentication.js';
import { checkOptions } from '../options/check-options.js';
import { readRegistry, type Lookup, type Registry } from '../options/registry.js';

/** A secret shared with one program. To rotate it, give the same service account a second key. */
export interface SignatureKey {
  /** At least 32 random bytes. A string counts as its UTF-8 bytes. */
  readonly secret: string | Uint8Array;
  /** The id of the service account that a request signed with this key is from. */
  readonly serviceAccount: string;
  /** Each becomes the authority `SCOPE_x`. */
  readonly scopes?: readonly string[];
}

/** The keys and limits of signed requests. */
export interface SignatureOptions {
  /** By `keyid`. */
  readonly keys: Registry<SignatureKey>;
  /** How far a signature's `created` may be from now, either way. Defaults to 5 minutes; an hour at most. */
  readonly window?: Duration;
  /** Where clients send requests, such as `https://api.example.com`. With it, signatures must cover the authority. */
  readonly origin?: string;
}

export interface Signer {
  readonly key: KeyObject;
  readonly authentication: Authentication;
}

/** The options, checked and parsed. */
export interface SignatureSettings {
  readonly findSigner: Lookup<Signer>;
  /** In seconds. */
  readonly window: number;
  readonly origin: URL | undefined;
}

const SHORTEST_SECRET = 32;

export function signatureSettings(options: SignatureOptions, scopePrefix: string | undefined): SignatureSettings {
  checkOptions('signatures', options, ['keys', 'window', 'origin']);
  const { keys, window = '5m', origin } = options;
  return {
    findSigner: readRegistry('signatures.keys', keys, (path, entry) => parseKey(path, entry, scopePrefix)),
    window: toSeconds('signatures.window', window, 1, '1h'),
    origin: origin === undefined ? undefined : parseOrigin(origin),
  };
}

function parseKey(path: string, entry: SignatureKey, scopePrefix: string | undefined): Signer {
  checkOptions(path, entry, ['secret', 'serviceAccount', 'scopes']);
  const { secret, serviceAccount: id, scopes } = entry;
  const isBytes = typeof secret === 'string' || secret instanceof Uint8Array;
  if (!isBytes || Buffer.byteLength(secret) < SHORTEST_SECRET) {
    throw new ConfigurationError(
      `${path}.secret must be at least ${SHORTEST_SECRET} bytes; make one with \`openssl rand -base64 ${SHORTEST_SECRET}\``,
    );
  }
  checkServiceAccount(path, { id, scopes });
  return { key: createSecretKey(Buffer.from(secret)), authentication: serviceAccountOf({ id, scopes }, scopePrefix) };
}

function parseOrigin(origin: string): URL {
  const url = URL.canParse(origin) ? new URL(origin) : undefined;
  if (url && /^https?:$/.test(url.protocol) && url.href === `${url.origin}/`) return url;
  throw new ConfigurationError("signatures.origin must be a scheme and a host, such as 'https://api.example.com'");
}
