import type { Row, SqlConnection, Statement } from './connection.js';

/** A transaction of the caller's, for as long as `within` lends it to us. */
export class LentTransaction {
  /** From then on its connection may be back in the pool, and in someone else's transaction. */
  isReturned = false;
  /** How many of our reads in it have failed, or are still under way. */
  private doubts = 0;
  private readonly writes = new Set<Promise<void>>();
  private failedWrite: { readonly cause: unknown } | undefined;

  constructor(readonly connection: SqlConnection) {}

  async read(statement: Statement): Promise<readonly Row[]> {
    this.doubts++;
    const rows = await this.connection.query(statement);
    this.doubts--;
    return rows;
  }

  async write(work: (connection: SqlConnection) => Promise<void>): Promise<void> {
    // On the database itself, the write would outlive a rollback.
    if (this.isReturned) throw new Error('The work that was given to `within` has already ended');
    const writing = work(this.connection);
    this.writes.add(writing);
    try {
      await writing;
    } catch (cause) {
      this.failedWrite = { cause };
      throw cause;
    } finally {
      this.writes.delete(writing);
    }
  }

  /** Waits for the writes that are under way: after a rollback, their remaining statements would each be committed. */
  async giveBack(): Promise<void> {
    this.isReturned = true;
    await Promise.allSettled(this.writes);
  }

  /**
   * A failure may have been caught, or be that of a snapshot or a shadowed rule. But a failed write leaves half a batch,
   * and on PostgreSQL any failure aborts the transaction, whose COMMIT then rolls back without an error. A savepoint is
   * no cure: going back to it would undo whatever the caller has written meanwhile.
   */
  async requireFitToCommit(): Promise<void> {
    if (this.failedWrite) throw this.failedWrite.cause;
    if (this.doubts > 0 && this.connection.dialect === 'postgres')
      await this.connection.query({ text: 'select 1', values: [] });
  }
}
