import { andThen, type Awaitable } from '../../../polar/src/index.js';
import { SESSION_FORMAT, type Session } from './session.js';
import { unknownFormat, yesOrNo } from './store-answers.js';
import type { StoreCalls } from './store-calls.js';
import type { SessionStore } from './store.js';

const STORE = 'session store';

/** A `SessionStore` as the rest of the package uses it: with a time-out, and with only live sessions in it. */
export class StoredSessions {
  constructor(
    private readonly store: SessionStore,
    private readonly calls: StoreCalls,
  ) {}

  /** Resolves to the ids of the sessions that were ended to keep the user within `most`. */
  create(session: Session, most?: number): Promise<readonly string[]> {
    return this.calls.write(STORE, (deadline) => this.store.create(session, most, deadline));
  }

  /** Synchronous if the store is. */
  find(id: string): Awaitable<Session | undefined> {
    const found = this.calls.run(STORE, () => this.store.find(id));
    return andThen(found, ifLive);
  }

  swap(next: Session, expectedHash: string): Promise<boolean> {
    return this.calls.write(STORE, async (deadline) => yesOrNo(await this.store.swap(next, expectedHash, deadline)));
  }

  delete(id: string): Promise<void> {
    return this.calls.write(STORE, () => this.store.delete(id));
  }

  /** Oldest first. */
  async list(userId: string): Promise<Session[]> {
    const sessions = await this.calls.run(STORE, () => this.store.list(userId));
    return sessions.filter(ifLive).sort((a, b) => a.createdAt - b.createdAt);
  }

  deleteAll(userId: string, exceptId?: string): Promise<void> {
    return this.calls.write(STORE, (deadline) => this.store.deleteAll(userId, exceptId, deadline));
  }
}

function ifLive(session: Session | undefined): Session | undefined {
  if (!session) return undefined;
  if (session.format !== SESSION_FORMAT) throw unknownFormat('session', session.format, SESSION_FORMAT);
  return Date.now() < session.expiresAt ? session : undefined;
}
