import { ConfigurationError, StoreUnavailableError, toSeconds } from '../../../polar/src/index.js';
import { forLog } from '../errors/for-log.js';
import { InvalidInputError } from '../errors/input-errors.js';
import type { SecurityEvents } from '../events/security-events.js';
import { checkMethods, checkOptions } from '../options/check-options.js';
import { digestOf } from '../stores/encoding.js';
import type { Stores } from '../stores/stores.js';
import type { Tickets } from '../stores/tickets.js';
import { randomText } from '../tokens/random-text.js';
import { about, barOn, type UserDetails } from '../users/user-details.js';
import type { UserDirectory } from '../users/user-directory.js';
import type { PasswordResetOptions } from './password-options.js';
import type { Passwords } from './passwords.js';

const MOST_PENDING = 1000;

interface ResetTicket {
  readonly userId: string;
  readonly stamp: string;
  readonly expiresAt: number;
}

/** Lets whoever reads a user's mail choose their password. */
export class PasswordResets {
  readonly #tickets: Tickets<ResetTicket>;
  readonly #lifetimeMs: number;
  #pending = 0;

  constructor(
    private readonly options: PasswordResetOptions,
    private readonly users: UserDirectory,
    private readonly passwords: Passwords,
    stores: Stores,
    private readonly events: SecurityEvents,
  ) {
    checkOptions('passwordReset', options, ['deliver', 'lifetime']);
    checkMethods('passwordReset', options, ['deliver']);
    this.#lifetimeMs = toSeconds('passwordReset.lifetime', options.lifetime ?? '30m', 1, '3d') * 1000;
    this.#tickets = stores.tickets('reset');
  }

  /** Returns before anyone is looked up, so that neither the answer nor its timing can depend on who exists. */
  request(email: string): void {
    if (this.#pending >= MOST_PENDING) throw new StoreUnavailableError('delivery of reset tokens');
    this.#pending++;
    setImmediate(() => {
      this.#send(email)
        .catch((error: unknown) => this.events.report(forLog(error)))
        .finally(() => this.#pending--);
    });
  }

  async complete(token: string, password: string): Promise<void> {
    const ticket = await this.#tickets.take(token);
    try {
      if (ticket && (await this.#redeem(ticket, password))) return;
    } catch (error) {
      // A refused password or an outage does not cost the user their token. If the password did change, its stamp is stale.
      await this.#tickets.put(token, ticket!, ticket!.expiresAt);
      throw error;
    }
    this.events.publish('invalidToken', { kind: 'reset', reason: 'The reset token is unknown, spent or expired' });
    throw new InvalidInputError('token', 'is unknown, spent or expired');
  }

  async #send(email: string): Promise<void> {
    const user = await this.users.byEmail(email);
    // A password would give someone who logs in elsewhere a way around that provider.
    if (!user?.passwordHash || barOn(user)) return;
    if (!user.email) throw new ConfigurationError('loadUserByEmail must return a user with their `email`');

    const token = randomText();
    const expiresAt = Date.now() + this.#lifetimeMs;
    const { userId, username } = about(user);
    await this.#tickets.put(token, { userId, stamp: stampOf(user), expiresAt }, expiresAt);
    this.events.publish('passwordResetRequest', { userId, username });
    const recipient = { id: userId, username, email: user.email };
    await this.options.deliver({ user: recipient, token, expiresAt: new Date(expiresAt) });
  }

  async #redeem({ userId, stamp }: ResetTicket, password: string): Promise<boolean> {
    const user = await this.users.activeById(userId);
    if (!user || stampOf(user) !== stamp) return false;
    return this.passwords.replace(user, await this.passwords.hashNew(password, user), 'reset');
  }
}

/** Ties a token to the password and address that it was issued for, by whatever means those are changed. */
function stampOf({ passwordHash, email }: UserDetails): string {
  return digestOf(JSON.stringify([passwordHash, email]));
}
