import type { Awaitable } from '../../../polar/src/index.js';

/** What login needs to know about a user. */
export interface UserDetails {
  /** Never changes and is never reused. Becomes `sub` and `principal.id`, as a string. */
  readonly id: string | number;
  /** Becomes `authentication.name`. */
  readonly username: string;
  /** From a `PasswordEncoder`. A user without one can neither log in with a password nor reset it. */
  readonly passwordHash: string | null;
  /** For the password policy and the delivery of reset tokens, which die when it changes. It is in no token. */
  readonly email?: string | null;
  /** Without the prefix: `ADMIN` becomes the authority `ROLE_ADMIN`. */
  readonly roles?: readonly string[];
  /** Further authorities, taken as they are. */
  readonly authorities?: readonly string[];
  /** Further claims for the access token, and so for `principal`. Whoever holds it can read them. `scope` gives `SCOPE_x`. */
  readonly claims?: Readonly<Record<string, unknown>>;
  /** Each of these three bars the account: its user cannot log in, refresh, or change or reset the password. */
  readonly disabled?: boolean;
  readonly locked?: boolean;
  readonly expired?: boolean;
}

/** A validated registration. Nothing else in the request's body gets this far. */
export interface NewUser {
  readonly username: string;
  readonly email: string;
  readonly passwordHash: string;
}

/** Replaces `previousHash` with `passwordHash` for the user `id`. */
export interface PasswordUpdate {
  readonly id: string;
  readonly passwordHash: string;
  readonly previousHash: string | null;
}

/** The application's users. Giving one as `users` turns on the /auth endpoints. */
export interface UserDetailsService {
  loadUserByUsername(username: string): Awaitable<UserDetails | null | undefined>;

  /** Called at each login and refresh. It must see every finished write, so no cache or lagging replica may answer. */
  loadUserById(id: string): Awaitable<UserDetails | null | undefined>;

  /** Needed for `passwordReset`. */
  loadUserByEmail?(email: string): Awaitable<UserDetails | null | undefined>;

  /**
   * Needed unless registration is switched off. Throws `DuplicateUserError` if the username or e-mail address is
   * taken: rely on a unique index for that, since two registrations can race.
   */
  createUser?(user: NewUser): Awaitable<UserDetails>;

  /**
   * Stores `passwordHash` only if the user's is still `previousHash`, in one statement, and says whether it did.
   * Needed to change or reset passwords. With it, hashes are also upgraded at login.
   */
  updatePassword?(update: PasswordUpdate): Awaitable<boolean>;
}

const BARS = ['disabled', 'locked', 'expired'] as const;

/** Why an account may not be used. */
export type AccountBar = (typeof BARS)[number];

/** Anything truthy counts, since a database may give 1 for true. */
export function barOn(user: UserDetails): AccountBar | undefined {
  return BARS.find((bar) => user[bar]);
}

/** How events name a user. */
export function about({ id, username }: UserDetails): { userId: string; username: string } {
  return { userId: String(id), username };
}
