import { randomUUID } from 'node:crypto';
import { join } from 'node:path';
import { Kysely, sql } from 'kysely';
import Libsql from 'libsql';
import { expect, it, onTestFinished } from 'vitest';
import { LibsqlDialect } from '../../../apps/gitcloud/src/database/sqlite.js';
import { scratchDirectory } from './fixtures.js';

const directory = scratchDirectory();

it.each([
  ['a write', (db) => sql`insert into admins values (${'refused'})`.execute(db)],
  ['a write that returns rows', (db) => sql`insert into admins values (${'refused'}) returning name`.execute(db)],
  ['a transaction', (db) => db.transaction().execute(async () => undefined)],
])('sees what another process revokes, and writes again, after %s has found the file locked', async (_, attempt) => {
  const file = join(directory, `${randomUUID()}.db`);
  const db = new Kysely<{ admins: { name: string } }>({ dialect: new LibsqlDialect(file) });
  onTestFinished(() => db.destroy());
  await sql`create table admins as select 'ana' as name`.execute(db);
  await sql`pragma busy_timeout = 0`.execute(db);
  const admins = () => db.selectFrom('admins').selectAll().execute();
  const other = new Libsql(file);
  onTestFinished(() => void other.close());

  other.exec('begin immediate; delete from admins');
  await expect(attempt(db)).rejects.toThrow('locked');
  expect(await admins()).toEqual([{ name: 'ana' }]);
  other.exec('commit');

  expect(await admins()).toEqual([]);
  expect((await sql`pragma foreign_keys`.execute(db)).rows).toEqual([{ foreign_keys: 1 }]);
  await db.insertInto('admins').values({ name: 'ben' }).execute();
  expect(other.prepare('select name from admins').all()).toEqual([{ name: 'ben' }]);
});
