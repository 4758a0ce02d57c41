import { ConfigurationError } from '../../../polar/src/index.js';
import { InvalidInputError } from '../errors/input-errors.js';
import { Argon2Scheme, type Argon2Settings } from './argon2-scheme.js';
import { BcryptScheme, type BcryptSettings } from './bcrypt-scheme.js';
import type { HashScheme, StoredHash } from './hash-scheme.js';
import type { PasswordEncoder } from './password-encoder.js';

type HashSettings = BcryptSettings | Argon2Settings;

/** The algorithm and strength of the hashes that `StandardPasswordEncoder` writes. */
export type PasswordEncoderOptions = HashSettings & {
  /** The other strengths that stored hashes have, so that timing hides their users from the first login on. */
  readonly alsoStored?: readonly HashSettings[];
};

const PATH = 'StandardPasswordEncoder';
const MOST_SCHEMES_TO_LEARN = 8;

// bcrypt repeats its key with NULs between, and UTF-8 turns every lone surrogate into the same character.
const AMBIGUOUS = /[\0\p{Surrogate}]/u;

/**
 * Writes bcrypt or Argon2id, and verifies both, including imported `$2a$`, `$2y$`, `{bcrypt}` and `{argon2}` hashes.
 *
 * @example
 * new StandardPasswordEncoder({ algorithm: 'argon2', alsoStored: [{ algorithm: 'bcrypt', cost: 12 }] });
 */
export class StandardPasswordEncoder implements PasswordEncoder {
  readonly #scheme: HashScheme;
  /** Every scheme that is known to be in use, by name. */
  readonly #inUse: Map<string, HashScheme>;
  #hasWarned = false;

  constructor(options: PasswordEncoderOptions = {}) {
    if (typeof options !== 'object' || !options) throw new ConfigurationError(`${PATH} takes an object of options`);
    const { alsoStored = [], ...settings } = options;
    if (!Array.isArray(alsoStored)) throw new ConfigurationError(`${PATH}.alsoStored must be a list`);
    this.#scheme = schemeFrom(PATH, settings);
    const others = alsoStored.map((other: HashSettings, index) => schemeFrom(`${PATH}.alsoStored[${index}]`, other));
    this.#inUse = new Map([this.#scheme, ...others].map((scheme) => [scheme.name, scheme]));
  }

  async hash(password: string): Promise<string> {
    if (!isUsable(password)) throw new InvalidInputError('password', 'must be non-empty, well-formed text without NUL');
    return this.#scheme.hash(password);
  }

  /** A refusal costs one comparison in each scheme in use, so its time does not say which of them `hash` is in. */
  async matches(password: string, hash: string): Promise<boolean> {
    if (!isUsable(password)) return false;
    const stored = await this.#read(hash);
    if (stored) this.#learn(stored.scheme);
    if (await stored?.matches(password)) return true;
    for (const scheme of this.#inUse.values()) {
      if (scheme.name !== stored?.scheme.name) await scheme.pretend(password);
    }
    return false;
  }

  async upgrade(password: string, hash: string): Promise<string | undefined> {
    const stored = await this.#read(hash);
    // A typing mistake in the part that was never compared would otherwise become the password.
    if (!stored?.covers(password)) return undefined;
    try {
      return await this.#scheme.improveOn(stored)?.hash(password);
    } catch (error) {
      // Too long for bcrypt, so it keeps the hash that holds all of it.
      if (error instanceof InvalidInputError) return undefined;
      throw error;
    }
  }

  async #read(hash: string): Promise<StoredHash | undefined> {
    try {
      return BcryptScheme.read(hash) ?? (await Argon2Scheme.read(hash));
    } catch (missingPackage) {
      // An error in the answer would tell anyone that this user exists.
      if (!this.#hasWarned) process.emitWarning(missingPackage as Error);
      this.#hasWarned = true;
      return undefined;
    }
  }

  #learn(scheme: HashScheme): void {
    if (scheme.affordable && this.#inUse.size < MOST_SCHEMES_TO_LEARN) this.#inUse.set(scheme.name, scheme);
  }
}

function schemeFrom(path: string, settings: HashSettings): HashScheme {
  if (settings?.algorithm === 'argon2') return Argon2Scheme.from(path, settings);
  if ((settings?.algorithm ?? 'bcrypt') === 'bcrypt') return BcryptScheme.from(path, settings);
  throw new ConfigurationError(`${path}.algorithm must be 'bcrypt' or 'argon2'`);
}

function isUsable(password: unknown): boolean {
  return typeof password === 'string' && password !== '' && !AMBIGUOUS.test(password);
}
