import { closeSync, mkdirSync, openSync } from 'node:fs';
import { dirname } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import type { SqliteDatabase, SqliteStatement } from 'kysely';
import Libsql from 'libsql';
import { LRUCache } from 'lru-cache';

/** In characters of SQL. A prepared statement takes about ten bytes for each. */
const STATEMENT_CACHE_SIZE = 4_000_000;

export async function connect(file: string): Promise<SqliteDatabase> {
  // It holds password hashes and a signing secret. SQLite gives its side files the same mode.
  mkdirSync(dirname(file), { recursive: true, mode: 0o700 });
  closeSync(openSync(file, 'a', 0o600));
  const connection = open(file);
  await useWriteAheadLog(connection);
  return new LibsqlConnection(file, connection);
}

class LibsqlConnection implements SqliteDatabase {
  /** Preparing one of the policy's long statements takes ten times as long as running it. */
  private readonly statements = new LRUCache<string, SqliteStatement>({
    maxSize: STATEMENT_CACHE_SIZE,
    sizeCalculation: (_statement, text) => text.length,
    memoMethod: (text) => this.watched(this.connection.prepare(text)),
  });

  /**
   * libsql cannot reset a statement that found the file locked. While one is unfinished, its connection goes on reading
   * the data of that moment, revoked roles included, and cannot write. So that connection is replaced.
   */
  private isStuck = false;

  constructor(
    private readonly file: string,
    private connection: Libsql.Database,
  ) {}

  get inTransaction(): boolean {
    return this.connection.inTransaction;
  }

  prepare(text: string): SqliteStatement {
    if (this.isStuck && !this.inTransaction) this.reopen();
    return this.statements.memo(text);
  }

  close(): void {
    this.statements.clear();
    this.connection.close();
  }

  private reopen(): void {
    const fresh = open(this.file);
    this.close();
    this.connection = fresh;
    this.isStuck = false;
  }

  private watched(statement: Libsql.Statement): SqliteStatement {
    return {
      reader: statement.reader,
      all: (parameters) => this.watch(() => statement.all(parameters)),
      run: (parameters) => this.watch(() => statement.run(parameters)),
      iterate: (parameters) => statement.iterate(parameters),
    };
  }

  private watch<Result>(execute: () => Result): Result {
    try {
      return execute();
    } catch (error) {
      if (error instanceof Libsql.SqliteError && error.code.startsWith('SQLITE_BUSY')) this.isStuck = true;
      throw error;
    }
  }
}

function open(file: string): Libsql.Database {
  const connection = new Libsql(file);
  // With `synchronous = full`, a commit is on the disk before the request is answered.
  connection.exec(`
    pragma busy_timeout = 5000;
    pragma synchronous = full;
    pragma foreign_keys = on;
  `);
  return connection;
}

/** If two processes switch a new file at once, SQLite fails one of them without waiting for `busy_timeout`. */
async function useWriteAheadLog(connection: Libsql.Database, retries = 3): Promise<void> {
  try {
    connection.exec('pragma journal_mode = wal');
  } catch (error) {
    if (retries === 0) throw error;
    await setTimeout(100);
    await useWriteAheadLog(connection, retries - 1);
  }
}
