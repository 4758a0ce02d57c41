import { join, sql, type Sql } from '../sql.js';
import type { Kind } from '../stored.js';
import type { Dialect } from './dialect.js';

const isText = (kind: Kind): boolean => kind === 'text' || kind === 'uuid';

function parameter(text: Sql, kind: Kind): Sql {
  return isText(kind) ? text : kind === 'integer' ? sql`cast(${text} as integer)` : sql`(${text} = 'true')`;
}

/** Any column can hold text, which is above every number: a date would never pass. Only a bad path can raise an error. */
function numberOrError(value: Sql): Sql {
  const error = sql`json_extract('0', 'a column that is mapped as integer holds ' || typeof(${value}))`;
  return sql`case when typeof(${value}) in ('integer', 'null') then ${value} else ${error} end`;
}

export const sqlite: Dialect = {
  name: 'sqlite',
  parameter,
  valueOf(column, kind) {
    // An expression has no collation, so it compares byte by byte.
    if (isText(kind)) return sql`(${column} || '')`;
    return kind === 'boolean' ? sql`(not not ${column})` : column;
  },
  indexed: (column, kind) => (isText(kind) ? sql`${column} collate binary` : column),
  looseMatch: ({ column, kind }, value) => (isText(kind) ? sql`${column} = ${value}` : undefined),
  isTrue: (column) => sql`(${column} > 0 or ${column} < 0) and ${column}`,
  toText(value, kind) {
    return kind === 'boolean' ? sql`case when ${value} then 'true' else 'false' end` : sql`(${value} || '')`;
  },
  fromText(text, kind) {
    const value = parameter(text, kind);
    return kind === 'integer' ? sql`case when ${value} || '' = ${text} then ${value} end` : value;
  },
  result: (text) => text,
  // libsql ends a string at its first NUL, and what is left would be someone else's id.
  wholeResult: (text) => sql`json_quote(${text})`,
  readWhole: (result) => JSON.parse(result) as string,
  holdsNul: true,
  ordered: (value, kind) => (kind === 'integer' ? numberOrError(value) : value),
  nothing: () => ['null'],
  list(json, kinds) {
    const columns = kinds.map((kind, i) => {
      const item = [`(value ->> ${i})`];
      return sql`${kind === 'boolean' ? item : parameter(item, kind)} as "c${[String(i)]}"`;
    });
    return sql`(select ${join(columns)} from json_each(${json}))`;
  },
  // Without statistics, SQLite would pick an order by guessing.
  joiner: ' cross join ',
  recursesOnce: false,
  // Before version 3.46, its parser has a stack of 100 entries, and the application's query takes some.
  mostDepth: 11,
  mostReads: 20_000,
  noTable: [],
  // The column as it is can use an index with its own collation, such as NOCASE.
  isAmong: ({ kind, column, value }, union) =>
    isText(kind) ? sql`(${column}, ${value}) in (select value, value from (${union}))` : sql`${column} in (${union})`,
  exists: (select) => sql`exists (${select})`,
  hashesOnlySets: false,
  describe: (column, from) =>
    sql`select typeof((select ${column} from ${from} where ${column} is not null limit 1)) as "found"`,
  suits: (found, kind) => found === 'null' || found === (isText(kind) ? 'text' : 'integer'),
  onDuplicate: sql`on conflict do nothing`,
};
