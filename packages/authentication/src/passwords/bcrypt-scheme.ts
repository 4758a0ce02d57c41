import bcrypt from 'bcrypt';
import { InvalidInputError } from '../errors/input-errors.js';
import { checkInteger, checkOptions } from '../options/check-options.js';
import type { HashScheme, StoredHash } from './hash-scheme.js';

/** The default algorithm. */
export interface BcryptSettings {
  readonly algorithm?: 'bcrypt';
  /** Defaults to 10. Each step doubles the work. */
  readonly cost?: number;
}

const LONGEST_PASSWORD_BYTES = 72;
const DEAREST_AFFORDABLE_COST = 14;

// bcrypt reads 72 bytes, so the hash of a password of exactly that length also matches every longer one that starts
// with it. Imported hashes of long passwords depend on that; this mark says that one of ours does not.
const EXACT = '{bcrypt-exact}';
const STORED_HASH =
  /^(?<mark>\{bcrypt(?:-exact)?\})?\$2(?<variant>[aby])(?<rest>\$(?<cost>0[4-9]|[12]\d|3[01])\$[./A-Za-z0-9]{53})$/;

export class BcryptScheme implements HashScheme {
  readonly name: string;
  readonly affordable: boolean;

  private constructor(private readonly cost: number) {
    this.name = `$2b$${String(cost).padStart(2, '0')}$`;
    this.affordable = cost <= DEAREST_AFFORDABLE_COST;
  }

  static from(path: string, settings: BcryptSettings): BcryptScheme {
    checkOptions(path, settings, ['algorithm', 'cost']);
    const { cost = 10 } = settings;
    checkInteger(`${path}.cost`, cost, 4, 31);
    return new BcryptScheme(cost);
  }

  static read(hash: string): StoredHash | undefined {
    const { mark, variant, rest, cost } = STORED_HASH.exec(hash)?.groups ?? {};
    if (!rest) return undefined;
    return {
      scheme: new BcryptScheme(Number(cost)),
      native: variant === 'b' && mark !== '{bcrypt}',
      async matches(password) {
        // The three are one algorithm, but for `a` the library counts the length modulo 256, and so may read one byte.
        const matched = await bcrypt.compare(password, `$2b${rest}`);
        return matched && (mark !== EXACT || Buffer.byteLength(password) === LONGEST_PASSWORD_BYTES);
      },
      covers: (password) => mark === EXACT || Buffer.byteLength(password) < LONGEST_PASSWORD_BYTES,
    };
  }

  async hash(password: string): Promise<string> {
    const bytes = Buffer.byteLength(password);
    if (bytes > LONGEST_PASSWORD_BYTES) {
      throw new InvalidInputError('password', `must be at most ${LONGEST_PASSWORD_BYTES} bytes long`);
    }
    const hash = await bcrypt.hash(password, this.cost);
    return bytes === LONGEST_PASSWORD_BYTES ? EXACT + hash : hash;
  }

  pretend(password: string): Promise<unknown> {
    return bcrypt.compare(password, this.name + '.'.repeat(53));
  }

  improveOn({ scheme, native }: StoredHash): HashScheme | undefined {
    if (!(scheme instanceof BcryptScheme) || scheme.cost < this.cost) return this;
    return native ? undefined : scheme;
  }
}
