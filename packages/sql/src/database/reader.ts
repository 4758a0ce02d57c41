import { AsyncLocalStorage } from 'node:async_hooks';
import { types } from 'node:util';
import { ConfigurationError, StoreUnavailableError, toTimeoutMs, type Duration } from '../../../polar/src/index.js';
import type { Row, SqlConnection, Statement } from './connection.js';
import type { Dialect } from './dialects/dialect.js';
import { DIALECTS } from './dialects/index.js';
import { toStatement, type Sql } from './sql.js';
import { LentTransaction } from './transaction.js';

/** Runs statements on a database, or on the caller's transaction. Any failure, or a long wait to read, is an outage. */
export class Reader {
  readonly dialect: Dialect;
  private readonly timeoutMs: number;
  private readonly transactions = new AsyncLocalStorage<LentTransaction>();

  constructor(
    private readonly database: SqlConnection,
    timeout: Duration = '10s',
  ) {
    this.timeoutMs = toTimeoutMs('timeout', timeout);
    this.dialect = DIALECTS[database.dialect];
  }

  within<Result>(connection: SqlConnection, work: () => Result): Result {
    if (connection.dialect !== this.dialect.name)
      throw new ConfigurationError('The transaction is on another database');
    const transaction = new LentTransaction(connection);
    const result = this.transactions.run(transaction, work);
    if (!types.isPromise(result)) return result;
    return result
      .finally(() => transaction.giveBack())
      .then((value) => transaction.requireFitToCommit().then(() => value, throwOutage)) as Result;
  }

  async rows(template: Sql, inputs?: readonly unknown[]): Promise<readonly Row[]> {
    const statement = toStatement(template, this.dialect.name, inputs);
    let timer: NodeJS.Timeout | undefined;
    const deadline = new Promise<never>((_, reject) => {
      timer = setTimeout(() => reject(new Error(`No answer in ${this.timeoutMs} ms`)), this.timeoutMs);
    });
    try {
      const rows: unknown = await Promise.race([this.read(statement), deadline]);
      if (Array.isArray(rows) && !rows.some(Array.isArray)) return rows as Row[];
      throw new TypeError("A connection's `query` must resolve to an array of row objects");
    } catch (cause) {
      return throwOutage(cause);
    } finally {
      clearTimeout(timer);
    }
  }

  /** All of the statements, or none. */
  async write(statements: readonly Statement[]): Promise<void> {
    const work = async (connection: SqlConnection): Promise<void> => {
      await connection.transaction!(async (each) => {
        for (const statement of statements) await each.query(statement);
      });
    };
    const transaction = this.transactions.getStore();
    if (!(transaction?.connection ?? this.database).transaction)
      throw new ConfigurationError('Writing facts needs a connection that has `transaction`');
    await (transaction ? transaction.write(work) : work(this.database)).catch(throwOutage);
  }

  private read(statement: Statement): Promise<readonly Row[]> {
    const transaction = this.transactions.getStore();
    return transaction && !transaction.isReturned ? transaction.read(statement) : this.database.query(statement);
  }
}

function throwOutage(cause: unknown): never {
  throw new StoreUnavailableError('fact database', { cause });
}
