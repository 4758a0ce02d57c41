import { abandon } from '../../../polar/src/index.js';
import { sql } from '../database/sql.js';
import { IDS_PER_STATEMENT, type StoreDatabase } from './store-database.js';
import { STORE_TABLES } from './store-tables.js';

const INTERVAL_MS = 60_000;
/** A row that has only just expired may still be live to a process whose clock is behind. */
const LEEWAY_MS = 60_000;

/** Deletes expired rows. Only writes grow the tables, so they start it, and no timer is needed. */
export class Sweeper {
  #nextSweep = 0;

  constructor(private readonly db: StoreDatabase) {}

  /** No request waits for it. Nothing depends on it either, so after a failure the next one catches up. */
  startIfDue(): void {
    if (Date.now() < this.#nextSweep) return;
    this.#nextSweep = Date.now() + INTERVAL_MS;
    abandon(this.#sweep());
  }

  /** In batches, so that no statement holds many locks, or SQLite's one connection, for long. */
  async #sweep(): Promise<void> {
    const { db } = this;
    const hasExpired = sql`expires_at < ${db.integer(Date.now() - LEEWAY_MS)}`;
    for (const table of STORE_TABLES) {
      let ids: string[];
      do {
        ids = await db.idsIn(table, sql`${hasExpired} limit ${[String(IDS_PER_STATEMENT)]}`);
        await db.deleteFrom(table, ids, hasExpired);
      } while (ids.length === IDS_PER_STATEMENT);
    }
  }
}
