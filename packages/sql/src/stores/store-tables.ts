import type { DialectName, Naming } from '../database/connection.js';
import type { Database } from '../database/database.js';
import { runDdl } from '../database/ddl.js';

export const SESSIONS = 'portcullis_sessions';
export const TICKETS = 'portcullis_tickets';
export const COUNTERS = 'portcullis_counters';
export const STORE_TABLES = [SESSIONS, TICKETS, COUNTERS] as const;

export type StoreTable = (typeof STORE_TABLES)[number];

const ID_AND_ARRIVAL: Readonly<Record<DialectName, string>> = {
  postgres: 'id text primary key, arrival bigint generated always as identity',
  sqlite: 'id text not null unique, arrival integer primary key',
  mysql: 'id varbinary(128) primary key, arrival bigint not null auto_increment unique',
};

/**
 * A record is in `data`, as JSON that carries its format. The other columns only find and order records, so a later
 * format needs no new ones, and an earlier release can still end a later one's sessions.
 */
function columnsOf(dialect: DialectName): Record<StoreTable, string> {
  const key = dialect === 'mysql' ? 'varbinary(128) not null' : 'text not null';
  const data = `data ${dialect === 'mysql' ? 'mediumtext character set utf8mb4' : 'text'} not null`;
  const expiry = 'expires_at bigint not null';
  return {
    [SESSIONS]: `${ID_AND_ARRIVAL[dialect]}, user_digest ${key}, token_hash ${key}, ${data}, ${expiry}`,
    [TICKETS]: `id ${key} primary key, ${data}, ${expiry}`,
    [COUNTERS]: `id ${key} primary key, points bigint not null, ${expiry}`,
  };
}

function creationOf(name: StoreTable, naming: Naming, dialect: DialectName): string[] {
  const [table, columns] = [naming.table(name), columnsOf(dialect)[name]];
  const indexed = name === SESSIONS ? ['expires_at', 'user_digest'] : ['expires_at'];
  // MySQL has no `create index if not exists`.
  if (dialect === 'mysql') {
    const indexes = indexed.map((column) => `index ${name}_${column} (${column})`);
    return [`create table if not exists ${table} (${[columns, ...indexes].join(', ')})`];
  }
  return [
    `create table if not exists ${table} (${columns})`,
    ...indexed.map((column) => `create index if not exists ${name}_${column} on ${table} (${column})`),
  ];
}

/** Creates the tables of `SqlStore` that are missing. List it among your Kysely migrations, or call `up(db)`. */
export const storeMigration = {
  async up<Tables>(database: Database<Tables>): Promise<void> {
    await runDdl(database, (naming, dialect) => STORE_TABLES.flatMap((name) => creationOf(name, naming, dialect)));
  },

  async down<Tables>(database: Database<Tables>): Promise<void> {
    await runDdl(database, (naming) => STORE_TABLES.map((name) => `drop table if exists ${naming.table(name)}`));
  },
};
