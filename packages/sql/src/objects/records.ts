import type { Class } from '../../../polar/src/index.js';
import type { Dialect } from '../database/dialects/dialect.js';
import type { Reader } from '../database/reader.js';
import { join, OUTER, sql, type Sql } from '../database/sql.js';
import { valueOf } from '../database/stored.js';
import { KINDS, type Field, type Table } from './tables.js';

/** The rows whose key passes a condition, as instances of a class. No constructor is run. */
export async function readRecords(reader: Reader, table: Table, cls: Class, condition: Sql): Promise<object[]> {
  const fields = [...table.fields.values()];
  const key = `record.${table.key.column}`;
  const columns = fields.map((field, i) => sql`${resultOf(field, reader.dialect)} as ${[`c${i}`]}`);
  const where = condition.map((piece) => (piece === OUTER ? key : piece));
  const rows = await reader.rows(
    sql`select ${join(columns)} from ${table.source.sql} as record where ${where} order by ${[key]}`,
  );

  return rows.map((row) => {
    const entries = fields.map(({ name, kind }, i): [string, unknown] => {
      const found = row[`c${i}`];
      if (found === null || kind === 'other') return [name, found];
      return [name, valueOf(KINDS[kind].type, reader.dialect.readWhole(found as string))];
    });
    return Object.setPrototypeOf(Object.fromEntries(entries), cls.prototype as object) as object;
  });
}

/** Values travel as text, so that every driver gives the same. */
function resultOf({ column, kind }: Field, dialect: Dialect): Sql {
  const stored = [`record.${column}`];
  if (kind === 'other') return stored;
  const value = dialect.valueOf(stored, kind);
  return sql`case when ${stored} is not null then ${dialect.wholeResult(kind === 'text' ? value : dialect.toText(value, kind))} end`;
}
