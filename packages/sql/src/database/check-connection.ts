import { ConfigurationError } from '../../../polar/src/index.js';
import type { Reader } from './reader.js';
import { bound, sql } from './sql.js';

const SAMPLE = '\\é😀';

/**
 * The database must answer, and take text as it is. MySQL turns what a connection's character set lacks into `?`,
 * which would be someone else's id, and some of its SQL modes change what a backslash or an empty string means.
 */
export async function checkConnection(reader: Reader): Promise<void> {
  const { dialect } = reader;
  if (dialect.name !== 'mysql') return void (await reader.rows(['select 1']));
  const text = sql`concat(${dialect.parameter(bound(SAMPLE), 'text')}, nullif(${bound('')}, 'x'))`;
  const [row] = await reader.rows(sql`select lower(hex(${text})) as sent, ${dialect.result(text)} as returned`);
  if (row?.sent === Buffer.from(SAMPLE).toString('hex') && row.returned === SAMPLE) return;
  throw new ConfigurationError(
    'The connection to the database alters text, so ids would not compare exactly. ' +
      'Its charset must be utf8mb4, and its sql_mode without NO_BACKSLASH_ESCAPES and EMPTY_STRING_IS_NULL',
  );
}
