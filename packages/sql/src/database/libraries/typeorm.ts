import type { DialectName, Row, SqlConnection } from '../connection.js';
import { takingTurns } from './taking-turns.js';

interface DataSource {
  readonly options: { readonly type: string };
}

interface EntityManager {
  readonly '@instanceof': symbol;
  readonly dataSource?: DataSource;
  /** The same before TypeORM 1, which deprecates this name. */
  readonly connection?: DataSource;
  readonly queryRunner?: { readonly isTransactionActive: boolean };
  query(text: string, values: unknown[]): Promise<unknown>;
  transaction(work: (manager: EntityManager) => Promise<void>): Promise<unknown>;
}

/** An `EntityManager`, or what has one: a `DataSource` or a `QueryRunner`. */
export type TypeOrmDatabase = EntityManager | { readonly manager: EntityManager };

const DIALECTS: Readonly<Record<string, DialectName>> = {
  postgres: 'postgres',
  mysql: 'mysql',
  mariadb: 'mysql',
  sqlite: 'sqlite',
  'better-sqlite3': 'sqlite',
};

export function isTypeOrm(database: object): database is TypeOrmDatabase {
  return managerOf(database as TypeOrmDatabase)?.['@instanceof'] === Symbol.for('EntityManager');
}

export function typeOrmConnection(database: TypeOrmDatabase): SqlConnection | undefined {
  const manager = managerOf(database);
  const dialect = DIALECTS[(manager.dataSource ?? manager.connection)!.options.type];
  return dialect && takingTurns(connectionOver(manager, dialect));
}

function managerOf(database: TypeOrmDatabase): EntityManager {
  return 'manager' in database ? database.manager : database;
}

function connectionOver(manager: EntityManager, dialect: DialectName): Required<SqlConnection> {
  return {
    dialect,
    query: ({ text, values }) => manager.query(text, [...values]) as Promise<Row[]>,
    async transaction(work) {
      if (manager.queryRunner?.isTransactionActive) await work(this);
      else await manager.transaction((each) => work(connectionOver(each, dialect)));
    },
  };
}
