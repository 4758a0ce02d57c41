import type { DialectName } from '../database/connection.js';
import type { Database } from '../database/database.js';
import { runDdl } from '../database/ddl.js';
import { quoted } from '../database/sql.js';

// Format 1 of the table of facts, which every later release must go on reading: see test/formats.

export const TABLE = 'portcullis_facts';
export const POSITIONS = [1, 2, 3, 4, 5];
export const MOST_BYTES = { name: 128, type: 64, value: 255 };

/** A fact is its name, then a value and a type for each argument; the positions that it does not use hold ''. */
export const COLUMNS = ['name', ...POSITIONS.flatMap((n) => [`value${n}`, `type${n}`])];

/** Besides the primary key, which serves lookups by the first argument. */
const INDEXES = [['value2', 'value1'], ['value3', 'value1'], ['value4'], ['value5']];

/** For the table of `SqlFactStore`. List it among your Kysely migrations, or call `up(db)` yourself. */
export const factsMigration = {
  /** Creates what is missing, and leaves stored facts alone. */
  async up<Tables>(database: Database<Tables>): Promise<void> {
    await runDdl(database, (naming, dialect) => creationOf(naming.table(TABLE), dialect));
  },

  /** Drops the table, and every fact in it. */
  async down<Tables>(database: Database<Tables>): Promise<void> {
    await runDdl(database, (naming) => [`drop table if exists ${naming.table(TABLE)}`]);
  },
};

function creationOf(table: string, dialect: DialectName): string[] {
  const list = (columns: readonly string[]): string => columns.map((each) => quoted(dialect, each)).join(', ');
  const columns = COLUMNS.map((each) => {
    const bytes = MOST_BYTES[each.replace(/\d$/, '') as keyof typeof MOST_BYTES];
    return `${list([each])} ${dialect === 'mysql' ? `varbinary(${bytes})` : 'text'} not null`;
  });
  const indexes = INDEXES.map((each) => ({ name: list([`${TABLE}_${each[0]}`]), key: list(['name', ...each]) }));
  const creation = (...more: string[]): string =>
    `create table if not exists ${table} (${[...columns, `primary key (${list(COLUMNS)})`, ...more].join(', ')})`;

  // MySQL has no `create index if not exists`.
  if (dialect === 'mysql') return [creation(...indexes.map(({ name, key }) => `index ${name} (${key})`))];
  return [creation(), ...indexes.map(({ name, key }) => `create index if not exists ${name} on ${table} (${key})`)];
}
