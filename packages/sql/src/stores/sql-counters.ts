import type { CounterStore } from '../../../authentication/src/index.js';
import { ConfigurationError } from '../../../polar/src/index.js';
import { sql } from '../database/sql.js';
import type { AtomicWrites } from './atomic-writes.js';
import type { StoreDatabase } from './store-database.js';
import { COUNTERS } from './store-tables.js';
import type { Sweeper } from './sweeper.js';

export function sqlCounters(db: StoreDatabase, writes: AtomicWrites, sweeper: Sweeper): CounterStore {
  return {
    async add(key, amount, windowMs, deadline) {
      const now = Date.now();
      const fresh = { points: db.integer(Math.max(0, amount)), expires_at: db.integer(now + windowMs) };
      const hasEnded = sql`kept.expires_at <= ${db.integer(now)}`;
      const sum = sql`kept.points + ${db.integer(amount)}`;
      // MySQL assigns in order, so `expires_at` comes last.
      const set = {
        points: sql`case when ${hasEnded} then ${fresh.points} when ${sum} < 0 then 0 else ${sum} end`,
        expires_at: sql`case when ${hasEnded} then ${fresh.expires_at} else kept.expires_at end`,
      };
      const upsert = { table: db.table(COUNTERS), id: db.key(key), values: fresh, set, where: sql`true` };
      const row = await db.before(deadline, (isInTime) =>
        writes.upsert({ ...upsert, isInTime, returning: sql`points, expires_at` }),
      );
      if (!row) throw new ConfigurationError("SqlStore's connection must return the rows of a write with RETURNING");
      sweeper.startIfDue();
      return { count: Number(row.points), msLeft: Math.max(0, Number(row.expires_at) - Date.now()) };
    },
  };
}
