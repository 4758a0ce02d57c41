import { ConfigurationError } from '../../../polar/src/index.js';
import type { Naming, Row, SqlConnection } from './connection.js';
import { drizzleConnection, isDrizzle, type DrizzleDatabase } from './libraries/drizzle.js';
import { isKysely, kyselyConnection, kyselyNaming, type KyselyOf } from './libraries/kysely.js';
import { isTypeOrm, typeOrmConnection, type TypeOrmDatabase } from './libraries/typeorm.js';
import { quoted } from './sql.js';

/** The application's database, or one of its transactions. Each library is known by its shape, and none is imported. */
export type Database<Tables = Record<string, Row>> =
  KyselyOf<Tables> | TypeOrmDatabase | DrizzleDatabase | SqlConnection;

export function connectionTo<Tables>(database: Database<Tables>): SqlConnection {
  const connection = typeof database === 'object' && database !== null ? recognize(database) : undefined;
  if (connection) return connection;
  throw new ConfigurationError(
    "A database is Kysely's, TypeORM's or Drizzle's, on PostgreSQL, SQLite, MySQL or MariaDB; " +
      "or else { dialect: 'postgres' | 'sqlite' | 'mysql', query }",
  );
}

export function namingOf<Tables>(database: Database<Tables>): Naming {
  if (isKysely<Tables>(database)) return kyselyNaming(database);
  const { dialect } = connectionTo(database);
  return { table: (name) => quoted(dialect, ...name.split('.')), column: (name) => quoted(dialect, name) };
}

function recognize<Tables>(database: Database<Tables>): SqlConnection | undefined {
  if (isKysely<Tables>(database)) return kyselyConnection(database);
  if (isTypeOrm(database)) return typeOrmConnection(database);
  if (isDrizzle(database)) return drizzleConnection(database);
  const isConnection =
    typeof database.query === 'function' && ['postgres', 'sqlite', 'mysql'].includes(database.dialect);
  return isConnection ? database : undefined;
}
