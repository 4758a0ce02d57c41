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
  type SqliteDialectConfig,
  type UnknownRow,
} from 'kysely';
import { connect } from './libsql-connection.js';

/** SQLite, set up so that the rest of GitCloud can treat it as it would PostgreSQL. */
export class LibsqlDialect extends SqliteDialect {
  private readonly config: SqliteDialectConfig;

  constructor(file: string) {
    const config = { database: () => connect(file) };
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
