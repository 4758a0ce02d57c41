import type { Awaitable } from '../../../polar/src/index.js';
import type { SessionEndEvent } from '../events/event-types.js';
import type { SecurityEvents } from '../events/security-events.js';
import { SESSION_FORMAT, type Session } from '../stores/session.js';
import type { StoredSessions } from '../stores/stored-sessions.js';
import { randomSalt, type RefreshToken } from './refresh-token.js';
import type { SessionSettings } from './session-options.js';

/** The next refresh token, or why there is none. */
type Rotation = RefreshToken | 'reused' | 'ended';
type Cause = SessionEndEvent['cause'];

const SESSION_ID = /^[0-9a-f]{32}$/;

/** The life of a login: its start, each rotation of its refresh token, and its end. */
export class Sessions {
  constructor(
    private readonly store: StoredSessions,
    private readonly settings: SessionSettings,
    private readonly events: SecurityEvents,
  ) {}

  async start(userId: string, token: RefreshToken, device: Pick<Session, 'userAgent' | 'address'>): Promise<Session> {
    const now = Date.now();
    const endsAt = now + this.settings.lifetime;
    const session: Session = {
      format: SESSION_FORMAT,
      id: token.sessionId,
      userId,
      tokenHash: token.hash,
      rotationSalt: randomSalt(),
      createdAt: now,
      endsAt,
      ...this.#refreshedAt(now, endsAt),
      ...device,
    };
    const displaced = await this.store.create(session, this.settings.maxPerUser);
    for (const sessionId of displaced) this.events.publish('sessionEnd', { userId, sessionId, cause: 'limit' });
    return session;
  }

  findLive(id: string): Awaitable<Session | undefined> {
    return this.store.find(id);
  }

  /** Oldest first. */
  list(userId: string): Promise<Session[]> {
    return this.store.list(userId);
  }

  /** The token that follows `presented`. One that was rotated before the grace period ends the session. */
  async rotate(session: Session, presented: RefreshToken): Promise<Rotation> {
    if (session.tokenHash !== presented.hash) return this.#answerReuse(session, presented);

    const rotationSalt = randomSalt();
    const successor = presented.successor(rotationSalt);
    const times = this.#refreshedAt(Date.now(), session.endsAt);
    const next = { ...session, ...times, tokenHash: successor.hash, rotationSalt };
    if (await this.store.swap(next, session.tokenHash)) return successor;

    const winner = await this.findLive(session.id);
    if (!winner) return 'ended';
    // A driver that has lost an answer may send the swap again, and report only that the second one failed.
    return winner.tokenHash === successor.hash ? successor : this.#answerReuse(winner, presented);
  }

  /** Whether `presented` is the successor in a rotation whose grace period still runs. */
  isJustRotatedTo(session: Session, presented: RefreshToken): boolean {
    return session.tokenHash === presented.hash && session.refreshedAt !== session.createdAt && this.#inGrace(session);
  }

  /** For callers that publish an event of their own. */
  end(id: string): Promise<void> {
    return this.store.delete(id);
  }

  /** False if the user has no such session. */
  async revoke(userId: string, sessionId: string, cause: Cause): Promise<boolean> {
    const session = SESSION_ID.test(sessionId) ? await this.findLive(sessionId) : undefined;
    if (session?.userId !== userId) return false;
    await this.end(sessionId);
    this.events.publish('sessionEnd', { userId, sessionId, cause });
    return true;
  }

  endAll(userId: string, exceptId?: string): Promise<void> {
    return this.store.deleteAll(userId, exceptId);
  }

  async revokeAll(userId: string, cause: Cause, exceptId?: string): Promise<void> {
    await this.endAll(userId, exceptId);
    this.events.publish('sessionEnd', { userId, sessionId: undefined, cause });
  }

  #refreshedAt(now: number, endsAt: number): Pick<Session, 'refreshedAt' | 'expiresAt'> {
    return { refreshedAt: now, expiresAt: Math.min(endsAt, now + this.settings.unrefreshedLifetime) };
  }

  async #answerReuse(session: Session, presented: RefreshToken): Promise<Rotation> {
    const successor = presented.successor(session.rotationSalt);
    if (this.#inGrace(session) && successor.hash === session.tokenHash) return successor;
    await this.end(session.id);
    return 'reused';
  }

  #inGrace({ refreshedAt }: Session): boolean {
    // The process that rotated may have a clock that is ahead of this one's.
    return Math.abs(Date.now() - refreshedAt) < this.settings.reuseGrace;
  }
}
