import { closeSync, mkdirSync, openSync } from 'node:fs';
import { dirname } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import {
  CompiledQuery,
  SqliteAdapter,
  SqliteDialect,
  SqliteDriver,
  SqliteQueryCompiler,
  type DatabaseConnection,
  type Driver,
  type KyselyPlugin,
  type PluginTransformQueryArgs,
  type PluginTransformResultArgs,
  type QueryResult,
  type RootOperationNode,
  type SqliteDatabase,
  type SqliteDialectConfig,
  type SqliteStatement,
  type UnknownRow,
} from 'kysely';
import Libsql from 'libsql';
import { LRUCache } from 'lru-cache';

/** In characters of SQL. A prepared statement takes about ten bytes for each. */
const STATEMENT_CACHE_SIZE = 4_000_000;

/** SQLite, set up so that the rest of GitCloud can treat it as it would PostgreSQL. */
export class LibsqlDialect extends SqliteDialect {
  private readonly config: SqliteDialectConfig;

  constructor(file: string) {
    const config = { database: () => connect(file).then(reusingStatements) };
    super(config);
    this.config = config;
  }

  override createDriver(): Driver {
    return new ImmediateDriver(this.config);
  }

  override createAdapter(): SqliteAdapter {
    return new TransactionalDdlAdapter();
  }

  override createQueryCompiler(): SqliteQueryCompiler {
    return new BooleanBindingCompiler();
  }
}

async function connect(file: string): Promise<Libsql.Database> {
  // It holds password hashes and a signing secret. SQLite gives its side files the same mode.
  mkdirSync(dirname(file), { recursive: true, mode: 0o700 });
  closeSync(openSync(file, 'a', 0o600));
  const connection = new Libsql(file);
  // With `synchronous = full`, a commit is on the disk before the request is answered.
  connection.exec(`
    pragma busy_timeout = 5000;
    pragma synchronous = full;
    pragma foreign_keys = on;
  `);
  await useWriteAheadLog(connection);
  return connection;
}

/** Preparing one of the policy's long statements takes ten times as long as running it. */
function reusingStatements(connection: Libsql.Database): SqliteDatabase {
  const statements = new LRUCache<string, SqliteStatement>({
    maxSize: STATEMENT_CACHE_SIZE,
    sizeCalculation: (_statement, text) => text.length,
    memoMethod: (text) => connection.prepare(text),
  });
  return {
    prepare: (text) => statements.memo(text),
    close: () => void connection.close(),
    get inTransaction() {
      return connection.inTransaction;
    },
  };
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

/** Takes the write lock at `begin`, where SQLite waits for another process. Later on it would fail instead. */
class ImmediateDriver extends SqliteDriver {
  override async beginTransaction(connection: DatabaseConnection): Promise<void> {
    await connection.executeQuery(CompiledQuery.raw('begin immediate'));
  }
}

/** Has migrations run in a transaction, so that a crash cannot leave half of one behind. */
class TransactionalDdlAdapter extends SqliteAdapter {
  override get supportsTransactionalDdl(): boolean {
    return true;
  }
}

/** libsql aborts the process when it is given a boolean to bind. */
class BooleanBindingCompiler extends SqliteQueryCompiler {
  protected override addParameter(parameter: unknown): void {
    super.addParameter(typeof parameter === 'boolean' ? Number(parameter) : parameter);
  }
}

/** Turns the 0 and 1 that SQLite returns for these columns back into booleans. */
export class SqliteBooleansPlugin implements KyselyPlugin {
  constructor(private readonly columns: readonly string[]) {}

  transformQuery({ node }: PluginTransformQueryArgs): RootOperationNode {
    return node;
  }

  async transformResult({ result }: PluginTransformResultArgs): Promise<QueryResult<UnknownRow>> {
    for (const row of result.rows) {
      for (const column of this.columns) {
        if (typeof row[column] === 'number') row[column] = row[column] !== 0;
      }
    }
    return result;
  }
}
