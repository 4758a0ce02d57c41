import {
  andThen,
  ConfigurationError,
  isPromiseLike,
  toTimeoutMs,
  type Awaitable,
  type Duration,
} from '../../../polar/src/index.js';
import { askStore, HOOK_TIMEOUT_MS, isDeliberate } from '../errors/outage.js';
import { createAuthentication } from '../identity/authentication.js';
import { checkMethods, isText } from '../options/check-options.js';
import { StoreCalls } from '../stores/store-calls.js';
import { barOn, type NewUser, type UserDetails, type UserDetailsService } from './user-details.js';

const STORE = 'user store';
const LONGEST_ID = 255;

type OptionalMethod = 'createUser' | 'loadUserByEmail' | 'updatePassword';

/** The application's `UserDetailsService`, with its answers checked and its failures reported as outages. */
export class UserDirectory {
  readonly #reads: StoreCalls;
  #service: UserDetailsService | undefined;

  /** Only reads have a time-out, since a write that we gave up on could still happen. */
  constructor(timeout: Duration | undefined) {
    this.#reads = new StoreCalls(timeout === undefined ? HOOK_TIMEOUT_MS : toTimeoutMs('storeTimeout', timeout));
  }

  /** Apart from the constructor, since a framework may find the service only after it has mounted the endpoints. */
  use(service: UserDetailsService): void {
    checkMethods('users', service, ['loadUserByUsername', 'loadUserById']);
    this.#service = service;
  }

  has(method: OptionalMethod): boolean {
    return typeof this.service[method] === 'function';
  }

  /** `otherwise` says how to do without it. */
  require(method: OptionalMethod, otherwise: string): void {
    if (!this.has(method)) throw new ConfigurationError(`users has no ${method} method; add one, or ${otherwise}`);
  }

  byUsername(username: string): Awaitable<UserDetails | undefined> {
    return this.#load(() => this.service.loadUserByUsername(username));
  }

  byEmail(email: string): Awaitable<UserDetails | undefined> {
    return this.#load(() => this.service.loadUserByEmail?.(email));
  }

  byId(id: string): Awaitable<UserDetails | undefined> {
    const found = this.#load(() => this.service.loadUserById(id));
    return andThen(found, (user) => {
      if (user && String(user.id) !== id) throw new ConfigurationError('loadUserById returned a user with another id');
      return user;
    });
  }

  /** Nothing if the account is barred or gone. */
  activeById(id: string): Awaitable<UserDetails | undefined> {
    return andThen(this.byId(id), (user) => (user && !barOn(user) ? user : undefined));
  }

  async create(newUser: NewUser): Promise<UserDetails> {
    const user = await askStore(STORE, () => this.service.createUser?.(newUser));
    if (!user) throw new ConfigurationError('createUser must return the user that it created');
    return checked(user);
  }

  /** False if the hash has changed since `user` was read. */
  async replaceHash(user: UserDetails, passwordHash: string): Promise<boolean> {
    const update = { id: String(user.id), passwordHash, previousHash: user.passwordHash ?? null };
    const replaced = await askStore(STORE, () => this.service.updatePassword?.(update));
    if (typeof replaced !== 'boolean') throw new ConfigurationError('updatePassword must return true or false');
    return replaced;
  }

  private get service(): UserDetailsService {
    if (!this.#service) throw new ConfigurationError('Users were asked for before start-up had finished');
    return this.#service;
  }

  #load(load: () => Awaitable<UserDetails | null | undefined>): Awaitable<UserDetails | undefined> {
    return andThen(this.#read(load), (user) => (user ? checked(user) : undefined));
  }

  #read<T>(read: () => Awaitable<T>): Awaitable<T> {
    try {
      const answer = this.#reads.run(STORE, read);
      return isPromiseLike(answer) ? answer.then(undefined, passDeliberate) : answer;
    } catch (outage) {
      return passDeliberate(outage);
    }
  }
}

function passDeliberate(outage: unknown): never {
  const { cause } = outage as Error;
  throw isDeliberate(cause) ? cause : outage;
}

function checked(user: UserDetails): UserDetails {
  const { id, username, roles, authorities, claims, passwordHash, email, disabled, locked, expired } = user;
  // Without this, every user who lacks an id would share the id 'undefined'.
  if (!Number.isSafeInteger(id) && !(isText(id) && id.length <= LONGEST_ID)) {
    throw new ConfigurationError(`UserDetails.id must be an integer, or a string of 1 to ${LONGEST_ID} characters`);
  }
  // A user must be able to become an identity; this throws if they cannot.
  createAuthentication({ name: username, roles, authorities, claims });
  // A copy, since races are found by comparing two readings, and a service may hand out one object that it changes.
  return { id, username, roles, authorities, claims, passwordHash, email, disabled, locked, expired };
}
