import { sql, type Kysely } from 'kysely';

type StoredRow = Record<string, unknown>;

/** Parents come before their children. Rate limits count refused requests too, so their table is left out. */
const TABLES = [
  ...['users', 'organizations', 'custom_roles', 'custom_role_permissions', 'organization_members'],
  ...['groups', 'group_members', 'subgroups', 'repositories', 'repository_members', 'repository_groups'],
  ...['issues', 'comments', 'jobs', 'portcullis_sessions'],
];

/** Remembers every row. The result puts them back, and says which tables had changed. */
export async function takeSnapshot(db: Kysely<Record<string, StoredRow>>, isPostgres: boolean) {
  async function read(table: string) {
    const rows = await db.selectFrom(table).selectAll().execute();
    return new Map(rows.map((row) => [JSON.stringify(row), row]));
  }
  const readAll = () => Promise.all(TABLES.map(read));
  const onlyIn = (rows: Map<string, StoredRow>, others: Map<string, StoredRow>) =>
    [...rows].filter(([key]) => !others.has(key)).map(([, row]) => row);

  const insert = (table: string, rows: StoredRow[]) => sql`
    insert into ${sql.table(table)} (${sql.join(Object.keys(rows[0]).map(sql.ref))})
    ${sql.raw(isPostgres ? 'overriding system value' : '')}
    values ${sql.join(rows.map((row) => sql`(${sql.join(Object.values(row))})`))}
  `;

  /** A row with an id is updated in place, since deleting it would take its children along. */
  async function repair(table: string, added: StoredRow[], lost: StoredRow[]) {
    for (const row of added) {
      const index = 'id' in row ? lost.findIndex(({ id }) => id === row.id) : -1;
      const key = Object.entries(row).filter(([, value]) => value !== null);
      if (index === -1) {
        await db
          .deleteFrom(table)
          .where((where) => where.and(Object.fromEntries(key)))
          .execute();
      } else {
        const [{ id, ...columns }] = lost.splice(index, 1);
        await db.updateTable(table).set(columns).where('id', '=', id).execute();
      }
    }
    if (lost.length > 0) await insert(table, lost).execute(db);
  }

  const before = await readAll();
  return async function restore() {
    const changed: string[] = [];
    for (const [index, now] of (await readAll()).entries()) {
      // Putting a membership back as it was has just taken its holder out of their groups.
      const rows =
        changed.includes('organization_members') && TABLES[index] === 'group_members' ? await read(TABLES[index]) : now;
      const [added, lost] = [onlyIn(rows, before[index]), onlyIn(before[index], rows)];
      if (added.length + lost.length === 0) continue;
      changed.push(TABLES[index]);
      await repair(TABLES[index], added, lost);
    }
    return changed;
  };
}
